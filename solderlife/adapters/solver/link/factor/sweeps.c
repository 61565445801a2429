/* The two triangular solves. One reads the factor from its start to its end, and the other from its end to its start. */
#include "tree.h"

/* In vectors: how far ahead of its use the factor is fetched. */
enum { AHEAD = 48 };

typedef struct { const double *load; double *x; } Sweep;

/* vector -= sum over j of strip[j] x[j] */
INLINE void subtract_columns(Lanes *vector, const Lanes *strip, const float *x, int count)
{
    Lanes sums[4] = {0};
    int j = 0;
    for (; j + 4 <= count; j += 4) {
        fetch_ahead(strip + j + AHEAD, 4 * sizeof(Lanes));
        for (int k = 0; k < 4; k++) sums[k] += strip[j + k] * x[j + k];
    }
    for (; j < count; j++) sums[0] += strip[j] * x[j];
    *vector -= (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* sums[j] += strip[j] vector */
INLINE void add_products(Lanes *sums, const Lanes *strip, Lanes vector, int count)
{
    int j = count - 1;
    for (; j >= 1; j -= 2) {
        fetch_ahead(strip + j - AHEAD, sizeof(Lanes));
        sums[j] += strip[j] * vector;
        sums[j - 1] += strip[j - 1] * vector;
    }
    if (j == 0) sums[0] += strip[0] * vector;
}

HOT static void forward(Factor *factor, Front *front, void *context)
{
    const double *load = ((Sweep *)context)->load;
    const int *equations = factor->order + front->first;
    float *w = front->vector;
    Lanes *strips = (Lanes *)w;
    memset(w, 0, front->strips * sizeof(Lanes));
    for (int k = 0; k < front->pivots; k++) w[k] = factor->scales[equations[k]] * load[equations[k]];
    for (int f = front->child; f >= 0; f = factor->fronts[f].sibling) {
        const Front *child = factor->fronts + f;
        const float *left = child->vector + LANES * child->pivot_strips;
        for (int k = 0; k < child->others; k++) w[child->rows_in_parent[k]] += left[k];
    }
    const Lanes *strip = front->columns;
    for (int s = 0; s < front->pivot_strips; s++) {
        subtract_columns(strips + s, strip, w, LANES * s);
        Lanes terms[LANES];
        fetch_ahead(strip + LANES * s + AHEAD, LANES * sizeof(Lanes));
        for (int c = 0; c < LANES; c++) terms[c] = strip[LANES * s + c] * strips[s];
        sum_each(terms, strips + s);
        strip += LANES * (s + 1);
    }
    for (int s = front->pivot_strips; s < front->strips; s++, strip += front->pivots)
        subtract_columns(strips + s, strip, w, front->pivots);
}

HOT static void backward(Factor *factor, Front *front, void *context)
{
    const int pivots = front->pivots, padded = LANES * front->pivot_strips;
    float *w = front->vector;
    Lanes *strips = (Lanes *)w;
    for (int k = 0; k < front->others; k++) w[padded + k] = factor->fronts[front->parent].vector[front->rows_in_parent[k]];

    /* Each column's products with the rows that are known, not yet summed over the lanes. */
    Lanes known[padded] __attribute__((aligned(32)));
    memset(known, 0, sizeof known);
    for (int s = front->strips - 1; s >= front->pivot_strips; s--) add_products(known, strip_of(front, s), strips[s], pivots);

    for (int s = front->pivot_strips - 1; s >= 0; s--) {
        const Lanes *strip = strip_of(front, s);
        fetch_ahead(strip + LANES * s - AHEAD, LANES * sizeof(Lanes));
        Lanes sums, solved = {0};
        sum_each(known + LANES * s, &sums);
        const Lanes left = strips[s] - sums;
        for (int c = 0; c < LANES; c++) solved += strip[LANES * s + c] * left[c];
        strips[s] = solved;
        add_products(known, strip, solved, LANES * s);
    }
    const int *equations = factor->order + front->first;
    double *x = ((Sweep *)context)->x;
    for (int k = 0; k < pivots; k++) x[equations[k]] = factor->scales[equations[k]] * w[k];
}

void sweep(Factor *factor, const double *load, double *x)
{
    Sweep both = {load, x};
    climb(factor, forward, &both);
    descend(factor, backward, &both);
}
