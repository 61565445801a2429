/* Where the sweeps find a factor's values. Shelf 0 has those that are not to be kept, and each other one a label. */
#include "tree.h"

enum { MOST_BYTES = 256 << 20 };

/* NULL if there is none. */
static Shelf *labelled(Factor *factor, int label)
{
    for (int k = 1; k < MOST_SHELVES && k * factor->column_count * sizeof(Shorts) <= MOST_BYTES; k++)
        if (factor->shelves[k].label == label) return factor->shelves + k;
    return NULL;
}

void choose_shelf(Factor *factor, Keeping keeping)
{
    const int label = keeping.is_rounded ? keeping.label : 0;
    Shelf *shelf = label ? labelled(factor, label) : NULL;
    if (label && !shelf) shelf = labelled(factor, 0);
    if (shelf) shelf->label = label;
    else shelf = factor->shelves;

    if (!shelf->scales) {
        shelf->scales = zeroed(factor->size, sizeof(double));
        shelf->inverses = new_lanes(factor->inverse_count);
    }
    if (keeping.is_rounded && !shelf->rounded) shelf->rounded = (Shorts *)new_lanes(factor->column_count / 2 + 1);
    factor->shelf = shelf;
    factor->is_rounded = keeping.is_rounded;
}

HOT void shelve(const Factor *factor, const Front *front)
{
    for (int s = 0; s < front->pivot_strips; s++)
        memcpy(inverse_block(factor, front, s), strip_of(front, s) + LANES * s, LANES * sizeof(Lanes));
    if (!factor->is_rounded) return;
    const float *values = (const float *)front->columns;
    int16_t *rounded = (int16_t *)(factor->shelf->rounded + (front->columns - factor->columns));
    const size_t count = LANES * strip_start(front, front->strips);
    for (size_t k = 0; k < count; k++) {
        const float within = values[k] < 1 ? (values[k] > -1 ? values[k] : -1) : 1;
        rounded[k] = (int)(within * UNIT + (UNIT + 0.5f)) - UNIT;
    }
}

int recall(Factor *factor, int label)
{
    Shelf *shelf = label ? labelled(factor, label) : NULL;
    if (shelf) factor->shelf = shelf, factor->is_rounded = 1;
    return shelf != NULL;
}

void discard(Factor *factor, int label)
{
    Shelf *shelf = labelled(factor, label);
    if (shelf) shelf->label = 0;
}
