/* Preconditioned conjugate gradients. */
#ifndef SOLDERLIFE_GRADIENTS_H
#define SOLDERLIFE_GRADIENTS_H

#include "../factor/factor.h"

typedef void Operator(void *context, const double *given, double *result);

typedef struct {
    int size;
    Operator *multiply, *precondition;
    void *context;
} Iteration;

/* Returns the iterations taken, or 0 as soon as it looks as if they would be more than `most`. For a Newton
 * correction, `largest` keeps the greatest energy of one so far; for any other solution it is NULL. */
int conjugate_gradients(const Iteration *iteration, double tolerance, double *largest, double most,
                        const double *load, double *x);

/* The log of how far the preconditioner's stiffness is off in the softest modes. Rounding spoils those first, and an
 * error in them would hardly show in a residual. */
double softest_modes_misfit(const Iteration *iteration, const double *diagonal);

double inner(int n, const double *a, const double *b);
void multiply_symmetric(const Symmetric *matrix, const double *x, double *y);

#endif
