/* A sparse Cholesky factor in single precision, to precondition with. It is made by the multifrontal method (Duff and
 * Reid 1983). Every sum has a fixed order, so the number of threads changes no digit. */
#ifndef SOLDERLIFE_FACTOR_H
#define SOLDERLIFE_FACTOR_H

#include <stddef.h>

/* A symmetric matrix as ccx keeps it: the diagonal, and the entries below it column by column. Rows count from one. */
typedef struct {
    int size;
    size_t entries;
    const int *counts, *rows;
    const double *diagonal, *below;
} Symmetric;

typedef struct Factor Factor;

/* Orders the equations, for all matrices of this pattern. NULL if that fails. */
Factor *new_factor(const Symmetric *pattern);
void free_factor(Factor *factor);

/* The sweeps are quicker if the values are rounded to 16 bits. Such values are kept under a label other than 0, if there
 * is room. */
typedef struct { int is_rounded, label; } Keeping;

/* Returns 0 if the matrix is not positive definite in single precision. */
int factorise(Factor *factor, const Symmetric *matrix, Keeping keeping);

/* Goes back to the values of that label. Returns 0 if there are none. */
int recall(Factor *factor, int label);

/* Frees the label. Values that are in use last until the next factorisation. */
void discard(Factor *factor, int label);

/* Solves L L' x = load. */
void sweep(Factor *factor, const double *load, double *x);

size_t factor_entries(const Factor *factor);

/* How many sweeps take as long as one factorisation. */
double sweeps_per_factorisation(const Factor *factor);

#endif
