/* Orders the equations and lays out the fronts. CHOLMOD does that on the graph of the nodes, which has a ninth of the
 * matrix's entries. */
#include <cholmod.h>
#include "tree.h"

typedef SuiteSparse_long Index;

/* Runs of equations whose columns have the same rows, as those of a node do. */
typedef struct {
    int count;
    int *of_equation, *starts;
    int *new_starts; /* the first pivot of each, in the new order */
} Groups;

/* A subtree with less than this share of the factor is one thread's work. */
enum { SHARES = 32 };

static Groups find_groups(const Symmetric *pattern)
{
    const int n = pattern->size, *rows = pattern->rows;
    Groups groups = {0, zeroed(n, sizeof(int)), zeroed(n + 1, sizeof(int)), zeroed(n + 1, sizeof(int))};
    for (int column = 0; column < n; rows += pattern->counts[column++]) {
        const int count = pattern->counts[column];
        const int follows = column && pattern->counts[column - 1] == count + 1 && rows[-count - 1] == column + 1 &&
                            !memcmp(rows - count, rows, count * sizeof(int));
        if (!follows) groups.starts[groups.count++] = column;
        groups.of_equation[column] = groups.count - 1;
    }
    groups.starts[groups.count] = n;
    return groups;
}

static cholmod_sparse *graph_of(const Symmetric *pattern, const Groups *groups, cholmod_common *common)
{
    size_t most = groups->count;
    for (int g = 0; g < groups->count; g++) most += pattern->counts[groups->starts[g]];
    cholmod_sparse *graph = cholmod_l_allocate_sparse(groups->count, groups->count, most, 0, 1, -1, CHOLMOD_PATTERN, common);
    if (!graph) return NULL;
    Index *starts = graph->p, *neighbours = graph->i, used = 0;
    int *listed_by = zeroed(groups->count, sizeof(int));
    const int *rows = pattern->rows;
    for (int column = 0; column < pattern->size; rows += pattern->counts[column++]) {
        const int g = groups->of_equation[column];
        if (column != groups->starts[g]) continue;
        for (int k = -1; k < pattern->counts[column]; k++) {
            const int other = k < 0 ? g : groups->of_equation[rows[k] - 1];
            if (listed_by[other] != g + 1) neighbours[used++] = other;
            listed_by[other] = g + 1;
        }
        starts[g + 1] = used;
    }
    free(listed_by);
    return graph;
}

static cholmod_factor *supernodes_of(const Symmetric *pattern, const Groups *groups, cholmod_common *common)
{
    common->print = 0;
    common->supernodal = CHOLMOD_SUPERNODAL;
    common->nmethods = 2;
    common->method[0].ordering = CHOLMOD_AMD;
    common->method[1].ordering = CHOLMOD_METIS;
    /* Zeros that merge two fronts are read in every sweep, so fewer are allowed than by default. */
    const size_t widths[3] = {1, 4, 16};
    const double zeros[3] = {0.3, 0.1, 0.03};
    memcpy(common->nrelax, widths, sizeof widths);
    memcpy(common->zrelax, zeros, sizeof zeros);
    cholmod_sparse *graph = graph_of(pattern, groups, common);
    cholmod_factor *supernodes = graph ? cholmod_l_analyze(graph, common) : NULL;
    cholmod_l_free_sparse(&graph, common);
    return supernodes;
}

static void order_equations(Factor *factor, Groups *groups, const Index *group_at)
{
    for (int rank = 0, next = 0; rank < groups->count; rank++) {
        const int g = group_at[rank];
        for (int equation = groups->starts[g]; equation < groups->starts[g + 1]; equation++)
            factor->order[next++] = equation;
        groups->new_starts[rank + 1] = next;
    }
}

/* Returns the other rows of all fronts, one front after the other, as pivots. */
static int *make_fronts(Factor *factor, const cholmod_factor *supernodes, const int *new_starts)
{
    const Index *first = supernodes->super, *lists = supernodes->pi, *ranks = supernodes->s;
    size_t total = 0;
    for (int f = 0; f < factor->front_count; f++)
        for (Index k = lists[f] + first[f + 1] - first[f]; k < lists[f + 1]; k++)
            total += new_starts[ranks[k] + 1] - new_starts[ranks[k]];
    int *rows = zeroed(total, sizeof(int)), *next = rows;
    for (int f = 0; f < factor->front_count; f++) {
        Front *front = factor->fronts + f;
        *front = (Front){.first = new_starts[first[f]], .parent = -1, .child = -1, .sibling = -1, .eldest = f,
                         .pivots = new_starts[first[f + 1]] - new_starts[first[f]], .rows_in_parent = next};
        for (Index k = lists[f] + first[f + 1] - first[f]; k < lists[f + 1]; k++)
            for (int row = new_starts[ranks[k]]; row < new_starts[ranks[k] + 1]; row++) *next++ = row;
        front->others = next - front->rows_in_parent;
        front->pivot_strips = strips_for(front->pivots);
        front->strips = front->pivot_strips + strips_for(front->others);
    }
    return rows;
}

/* While `rows_in_parent` still holds pivots. */
static int row_in(const Front *front, int pivot)
{
    if (pivot < front->first + front->pivots) return pivot - front->first;
    const int *low = front->rows_in_parent;
    for (int count = front->others; count > 1; count -= count / 2)
        if (low[count / 2] <= pivot) low += count / 2;
    return LANES * front->pivot_strips + (low - front->rows_in_parent);
}

/* Returns 0 if the factor has more entries than `places` can count. */
static int make_room(Factor *factor)
{
    size_t strips = 0;
    for (const Front *front = factor->fronts; front < factor->fronts + factor->front_count; front++) {
        const double k = front->pivots, m = front->others;
        factor->operations += k * (k * k / 3 + k * m + m * m);
        factor->remainder_entries += m * m / 2;
        factor->column_count += strip_start(front, front->strips);
        strips += front->strips;
    }
    if (factor->column_count > UINT32_MAX / LANES) return 0;
    Lanes *columns = factor->columns = new_lanes(factor->column_count), *vector = factor->vectors = new_lanes(strips);
    for (Front *front = factor->fronts; front < factor->fronts + factor->front_count; front++) {
        front->columns = columns;
        front->vector = (float *)vector;
        columns += strip_start(front, front->strips);
        vector += front->strips;
        front->first_inverse = factor->inverse_count;
        factor->inverse_count += LANES * front->pivot_strips;
    }
    return 1;
}

static void place_entries(Factor *factor, const Symmetric *pattern, const int *front_of)
{
    int *pivot_of = zeroed(factor->size, sizeof(int));
    size_t *starts = zeroed(factor->size + 1, sizeof(size_t));
    for (int k = 0; k < factor->size; k++) {
        pivot_of[factor->order[k]] = k;
        starts[k + 1] = starts[k] + pattern->counts[k];
    }
    factor->places = zeroed(pattern->entries + factor->size, sizeof(uint32_t));
#pragma omp parallel for schedule(dynamic, 256) num_threads(threads_for(factor->size))
    for (int column = 0; column < factor->size; column++)
        for (int k = -1; k < pattern->counts[column]; k++) {
            const int a = pivot_of[column], b = k < 0 ? a : pivot_of[pattern->rows[starts[column] + k] - 1];
            const int earlier = a < b ? a : b, later = a < b ? b : a;
            const Front *front = factor->fronts + front_of[earlier];
            const int row = row_in(front, later);
            const size_t vector = strip_of(front, row / LANES) - factor->columns + earlier - front->first;
            factor->places[k < 0 ? pattern->entries + column : starts[column] + k] = LANES * vector + row % LANES;
        }
    free(pivot_of);
    free(starts);
}

static void link_fronts(Factor *factor, const int *front_of)
{
    for (int f = 0; f < factor->front_count; f++) {
        Front *front = factor->fronts + f;
        const size_t subtree = strip_of(front, front->strips) - factor->fronts[front->eldest].columns;
        front->is_shared = front->child >= 0 && subtree > factor->column_count / SHARES;
        if (!front->others) continue;
        front->parent = front_of[front->rows_in_parent[0]];
        Front *parent = factor->fronts + front->parent;
        front->sibling = parent->child;
        parent->child = f;
        if (front->eldest < parent->eldest) parent->eldest = front->eldest;
        for (int k = 0; k < front->others; k++) front->rows_in_parent[k] = row_in(parent, front->rows_in_parent[k]);
    }
}

static Factor *laid_out(const Symmetric *pattern, Groups *groups, const cholmod_factor *supernodes)
{
    const int n = pattern->size;
    Factor *factor = zeroed(1, sizeof(Factor));
    *factor = (Factor){.size = n, .front_count = supernodes->nsuper, .order = zeroed(n, sizeof(int)),
                       .fronts = zeroed(supernodes->nsuper, sizeof(Front))};
    order_equations(factor, groups, supernodes->Perm);
    factor->rows_in_parents = make_fronts(factor, supernodes, groups->new_starts);
    if (!make_room(factor)) {
        free_factor(factor);
        return NULL;
    }
    int *front_of = zeroed(n, sizeof(int));
    for (int f = 0; f < factor->front_count; f++)
        for (int k = 0; k < factor->fronts[f].pivots; k++) front_of[factor->fronts[f].first + k] = f;
    place_entries(factor, pattern, front_of);
    link_fronts(factor, front_of);
    free(front_of);
    return factor;
}

Factor *new_factor(const Symmetric *pattern)
{
    cholmod_common common;
    cholmod_l_start(&common);
    Groups groups = find_groups(pattern);
    cholmod_factor *supernodes = supernodes_of(pattern, &groups, &common);
    Factor *factor = supernodes ? laid_out(pattern, &groups, supernodes) : NULL;
    cholmod_l_free_factor(&supernodes, &common);
    cholmod_l_finish(&common);
    free(groups.of_equation), free(groups.starts), free(groups.new_starts);
    return factor;
}

void free_factor(Factor *factor)
{
    if (!factor) return;
    free(factor->fronts), free(factor->order), free(factor->places);
    for (Shelf *shelf = factor->shelves; shelf < factor->shelves + MOST_SHELVES; shelf++)
        free(shelf->scales), free(shelf->inverses), free(shelf->rounded);
    free(factor->columns), free(factor->vectors), free(factor->rows_in_parents);
    free(factor);
}
