/* Gathers each front from the matrix and from its children, and eliminates it. */
#include <math.h>
#include "tree.h"

/* Adds the columns `from` to `to` of a strip to the rows that start at `targets`. */
INLINE void add_rows(float *const *targets, int rows, const Lanes *strip, const int *columns, int from, int to)
{
    const int is_whole_strip = rows == LANES && targets[LANES - 1] == targets[0] + LANES - 1;
    for (int c = from; c < to; c++) {
        const size_t at = (size_t)LANES * columns[c];
        if (is_whole_strip) *(Lanes *)(targets[0] + at) += strip[c];
        else for (int r = 0; r < rows; r++) targets[r][at] += strip[c][r];
    }
}

/* `columns` are the child's rows in the parent: among its pivots for the first `pivots`, then in its remainder. */
HOT static void add_strip(const Front *parent, const Front *child, int strip, const int *columns, int pivots)
{
    const int first = LANES * strip, rows = child->others - first < LANES ? child->others - first : LANES;
    const Lanes *values = remainder_strip(child, strip);
    float *in_factor[LANES], *in_remainder[LANES];
    for (int r = 0; r < rows; r++) {
        const int row = child->rows_in_parent[first + r], below = row / LANES - parent->pivot_strips;
        in_factor[r] = (float *)strip_of(parent, row / LANES) + row % LANES;
        in_remainder[r] = below < 0 ? NULL : (float *)remainder_strip(parent, below) + row % LANES;
    }
    const int split = pivots < first ? pivots : first;
    if (rows == LANES) {
        add_rows(in_factor, LANES, values, columns, 0, split);
        if (split < first) add_rows(in_remainder, LANES, values, columns, split, first);
    } else {
        add_rows(in_factor, rows, values, columns, 0, split);
        if (split < first) add_rows(in_remainder, rows, values, columns, split, first);
    }
    for (int c = first; c < first + rows; c++)
        for (int r = c - first; r < rows; r++)
            (c < pivots ? in_factor : in_remainder)[r][(size_t)LANES * columns[c]] += values[c][r];
}

static void add_remainder(const Front *parent, Front *child)
{
    const int padded = LANES * parent->pivot_strips, strips = child->strips - child->pivot_strips;
    int columns[child->others], pivots = 0;
    for (int c = 0; c < child->others; c++) {
        const int row = child->rows_in_parent[c];
        pivots += row < padded;
        columns[c] = row < padded ? row : row - padded;
    }
    if (child->is_shared) {
#pragma omp taskloop num_tasks(16) shared(columns)
        for (int strip = 0; strip < strips; strip++) {
            const unsigned mode = flush_tiny_numbers();
            add_strip(parent, child, strip, columns, pivots);
            restore_tiny_numbers(mode);
        }
    } else {
        for (int strip = 0; strip < strips; strip++) add_strip(parent, child, strip, columns, pivots);
    }
    free(child->remainder);
}

static void factorise_front(Factor *factor, Front *front, void *has_failed)
{
    const size_t size = triangle(front->strips - front->pivot_strips);
    front->remainder = memset(new_lanes(size), 0, size * sizeof(Lanes));
    for (int child = front->child; child >= 0; child = factor->fronts[child].sibling)
        add_remainder(front, factor->fronts + child);
    if (!*(_Atomic int *)has_failed && !eliminate(front)) *(_Atomic int *)has_failed = 1;
    shelve(factor, front);
    if (front->parent < 0) free(front->remainder);
}

static void enter_matrix(Factor *factor, const Symmetric *matrix)
{
    float *values = (float *)factor->columns;
    const double *scales = factor->shelf->scales;
    size_t *starts = zeroed(matrix->size + 1, sizeof(size_t));
    for (int column = 0; column < matrix->size; column++) starts[column + 1] = starts[column] + matrix->counts[column];
#pragma omp parallel num_threads(threads_for(factor->size))
    {
#pragma omp for schedule(dynamic, 64)
        for (int f = 0; f < factor->front_count; f++) {
            const Front *front = factor->fronts + f;
            memset(front->columns, 0, strip_start(front, front->strips) * sizeof(Lanes));
        }
#pragma omp for schedule(dynamic, 1024)
        for (int column = 0; column < matrix->size; column++) {
            values[factor->places[matrix->entries + column]] = 1;
            for (size_t k = starts[column]; k < starts[column + 1]; k++)
                values[factor->places[k]] = scales[column] * matrix->below[k] * scales[matrix->rows[k] - 1];
        }
    }
    free(starts);
}

int factorise(Factor *factor, const Symmetric *matrix, Keeping keeping)
{
    choose_shelf(factor, keeping);
    for (int k = 0; k < matrix->size; k++) {
        if (!(matrix->diagonal[k] > 0)) return 0;
        factor->shelf->scales[k] = 1 / sqrt(matrix->diagonal[k]);
    }
    _Atomic int has_failed = 0;
    enter_matrix(factor, matrix);
    climb(factor, factorise_front, (void *)&has_failed);
    return !has_failed;
}

size_t factor_entries(const Factor *factor) { return LANES * factor->column_count; }

/* The weights are relative times, from profiles. */
double sweeps_per_factorisation(const Factor *factor)
{
    const double entries = factor_entries(factor);
    return (factor->operations / 35 + 1.5 * factor->remainder_entries + 2 * entries) / entries;
}
