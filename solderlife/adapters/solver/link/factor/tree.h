/* The factor as a tree of fronts. A front is a small dense matrix. Its first equations, the pivots, are eliminated in
 * it, and what they leave on the others, its remainder, is added to its parent.
 *
 * A front's lower triangle is kept in strips of eight rows, each column of a strip being one vector. The pivots are
 * padded to whole strips. */
#ifndef SOLDERLIFE_TREE_H
#define SOLDERLIFE_TREE_H

#include <stdint.h>
#include "../lanes.h"
#include "factor.h"

typedef struct {
    int first, pivots, others; /* its first pivot in the new order, and how many rows of either kind it has */
    int pivot_strips, strips;
    int parent, child, sibling; /* -1 if there is none */
    int eldest;                 /* its descendants are the fronts from this one up to itself */
    int is_shared;              /* whether several threads may work below it */
    int waits_for;              /* children, during a climb */
    int *rows_in_parent;        /* of the others */
    Lanes *columns;             /* of the factor */
    size_t first_inverse;       /* its place among those of a shelf */
    Lanes *remainder;           /* from its elimination until its parent's */
    float *vector;              /* its part of a sweep */
} Front;

/* With a diagonal of ones, no entry of the factor is larger than one. Rounded, it counts in parts of that. */
enum { UNIT = 32767 };
typedef struct { int16_t lanes[LANES]; } Shorts;

/* What the sweeps need of one factorisation. */
typedef struct {
    int label;
    double *scales;  /* which bring the diagonal to one */
    Lanes *inverses; /* of the diagonal blocks */
    Shorts *rounded; /* laid out as the columns */
} Shelf;
enum { MOST_SHELVES = 32 };

struct Factor {
    int size, front_count;
    Front *fronts;      /* children before parents */
    int *order;         /* the equation of each pivot */
    uint32_t *places;   /* among the floats of `columns`: of each entry below the diagonal, then of the diagonal */
    Lanes *columns, *vectors;
    size_t column_count, inverse_count;
    Shelf shelves[MOST_SHELVES], *shelf; /* the one in use */
    int is_rounded;
    int *rows_in_parents;
    double operations, remainder_entries;
};

static inline int strips_for(int rows) { return (rows + LANES - 1) / LANES; }

/* The vectors in the first strips of a triangle. */
static inline size_t triangle(int strips) { return (size_t)LANES * strips * (strips + 1) / 2; }

/* Where a strip starts among a front's columns. Below the pivots, strips have no padding columns. */
static inline size_t strip_start(const Front *front, int strip)
{
    if (strip < front->pivot_strips) return triangle(strip);
    return triangle(front->pivot_strips) + (size_t)(strip - front->pivot_strips) * front->pivots;
}

static inline Lanes *strip_of(const Front *front, int strip) { return front->columns + strip_start(front, strip); }

/* Strips and columns count from the first of the others. */
static inline Lanes *remainder_strip(const Front *front, int strip) { return front->remainder + triangle(strip); }

static inline Lanes *inverse_block(const Factor *factor, const Front *front, int strip)
{
    return factor->shelf->inverses + front->first_inverse + LANES * strip;
}

/* Before a factorisation, and after each front's part of it. */
void choose_shelf(Factor *factor, Keeping keeping);
void shelve(const Factor *factor, const Front *front);

/* Visits every front: after its children, or before them. */
typedef void Visit(Factor *factor, Front *front, void *context);
void climb(Factor *factor, Visit *visit, void *context);
void descend(Factor *factor, Visit *visit, void *context);

/* Returns 0 if a pivot is not positive. Each diagonal block is left inverted: its vector c is row c of the inverse. */
int eliminate(const Front *front);

#endif
