/* The two triangular solves. One reads the factor from its start to its end, and the other from its end to its start.
 * Their time is that of reading it, which is why it is rounded where that does no harm. */
#include "tree.h"

/* In vectors: how far ahead of its use the factor is fetched. */
enum { AHEAD = 64 };

typedef struct { const double *load; double *x; } Sweep;

/* A strip in either form. `is_rounded` is a constant in each loop that is compiled. */
typedef struct { const void *start; int is_rounded; } Strip;

INLINE Strip strip_in(const Factor *factor, const Front *front, int strip, int is_rounded)
{
    const size_t at = strip_of(front, strip) - factor->columns;
    return is_rounded ? (Strip){factor->shelf->rounded + at, 1} : (Strip){factor->columns + at, 0};
}

/* To be multiplied by the strip's unit. */
INLINE Lanes column_of(Strip strip, int j)
{
    if (!strip.is_rounded) return ((const Lanes *)strip.start)[j];
    const int16_t *s = (const int16_t *)((const Shorts *)strip.start + j);
    return __builtin_convertvector((LaneOrder){s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7]}, Lanes);
}

INLINE float unit_of(Strip strip) { return strip.is_rounded ? 1.0f / UNIT : 1; }

INLINE void fetch_columns(Strip strip, int first, int count)
{
    const ptrdiff_t bytes = strip.is_rounded ? sizeof(Shorts) : sizeof(Lanes);
    fetch_ahead((const char *)strip.start + first * bytes, count * bytes);
}

/* vector -= sum over j of strip[j] x[j] */
INLINE void subtract_columns(Lanes *vector, Strip strip, const float *x, int count)
{
    Lanes sums[4] = {0};
    int j = 0;
    for (; j + 4 <= count; j += 4) {
        fetch_columns(strip, j + AHEAD, 4);
        for (int k = 0; k < 4; k++) sums[k] += column_of(strip, j + k) * x[j + k];
    }
    for (; j < count; j++) sums[0] += column_of(strip, j) * x[j];
    *vector -= unit_of(strip) * ((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

/* sums[j] += strip[j] vector */
INLINE void add_products(Lanes *sums, Strip strip, Lanes vector, int count)
{
    vector *= unit_of(strip);
    int j = count;
    for (; j >= 4; j -= 4) {
        fetch_columns(strip, j - AHEAD, 4);
        for (int k = 1; k <= 4; k++) sums[j - k] += column_of(strip, j - k) * vector;
    }
    while (j--) sums[j] += column_of(strip, j) * vector;
}

INLINE void solve_forward(const Factor *factor, const Front *front, int is_rounded)
{
    Lanes *strips = (Lanes *)front->vector;
    for (int s = 0; s < front->pivot_strips; s++) {
        subtract_columns(strips + s, strip_in(factor, front, s, is_rounded), front->vector, LANES * s);
        const Lanes *inverse = inverse_block(factor, front, s);
        Lanes terms[LANES];
        fetch_ahead(inverse + 4 * LANES, LANES * sizeof(Lanes));
        for (int c = 0; c < LANES; c++) terms[c] = inverse[c] * strips[s];
        sum_each(terms, strips + s);
    }
    for (int s = front->pivot_strips; s < front->strips; s++)
        subtract_columns(strips + s, strip_in(factor, front, s, is_rounded), front->vector, front->pivots);
}

/* `known` holds each column's products with the rows that are solved, not yet summed over the lanes. */
INLINE void solve_backward(const Factor *factor, const Front *front, int is_rounded, Lanes *known)
{
    Lanes *strips = (Lanes *)front->vector;
    for (int s = front->strips - 1; s >= front->pivot_strips; s--)
        add_products(known, strip_in(factor, front, s, is_rounded), strips[s], front->pivots);

    for (int s = front->pivot_strips - 1; s >= 0; s--) {
        const Lanes *inverse = inverse_block(factor, front, s);
        Lanes sums, solved = {0};
        fetch_ahead(inverse - 4 * LANES, LANES * sizeof(Lanes));
        sum_each(known + LANES * s, &sums);
        const Lanes left = strips[s] - sums;
        for (int c = 0; c < LANES; c++) solved += inverse[c] * left[c];
        strips[s] = solved;
        add_products(known, strip_in(factor, front, s, is_rounded), solved, LANES * s);
    }
}

HOT static void forward(Factor *factor, Front *front, void *context)
{
    const double *load = ((Sweep *)context)->load, *scales = factor->shelf->scales;
    const int *equations = factor->order + front->first;
    float *w = front->vector;
    memset(w, 0, front->strips * sizeof(Lanes));
    for (int k = 0; k < front->pivots; k++) w[k] = scales[equations[k]] * load[equations[k]];
    for (int f = front->child; f >= 0; f = factor->fronts[f].sibling) {
        const Front *child = factor->fronts + f;
        const float *left = child->vector + LANES * child->pivot_strips;
        for (int k = 0; k < child->others; k++) w[child->rows_in_parent[k]] += left[k];
    }
    if (factor->is_rounded) solve_forward(factor, front, 1);
    else solve_forward(factor, front, 0);
}

HOT static void backward(Factor *factor, Front *front, void *context)
{
    const int padded = LANES * front->pivot_strips;
    float *w = front->vector;
    for (int k = 0; k < front->others; k++) w[padded + k] = factor->fronts[front->parent].vector[front->rows_in_parent[k]];

    Lanes known[padded] __attribute__((aligned(32)));
    memset(known, 0, sizeof known);
    if (factor->is_rounded) solve_backward(factor, front, 1, known);
    else solve_backward(factor, front, 0, known);

    const int *equations = factor->order + front->first;
    double *x = ((Sweep *)context)->x;
    for (int k = 0; k < front->pivots; k++) x[equations[k]] = factor->shelf->scales[equations[k]] * w[k];
}

void sweep(Factor *factor, const double *load, double *x)
{
    Sweep both = {load, x};
    climb(factor, forward, &both);
    descend(factor, backward, &both);
}
