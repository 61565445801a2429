/* Newton's method, whose steps are shortened where they overshoot. */
#include <string.h>
#include "../laws/tensors.h"
#include "relax.h"

enum { MOST_ITERATIONS = 200, MOST_HALVINGS = 60 };

typedef struct {
    FlowRule *rule;
    void *context;
    const double *trial;
    double compliance[SIZE];
} Equation;

INLINE double inner(const double a[SIZE], const double b[SIZE]) { return dot(a, b) + a[SHRINKAGE] * b[SHRINKAGE]; }

/* An entry of a symmetric matrix that is kept as its lower triangle. */
INLINE double *entry(double matrix[SIZE][SIZE], int i, int j) { return i > j ? &matrix[i][j] : &matrix[j][i]; }

/* Inverts the flow's slope plus the springs' compliance. Gauss-Jordan elimination in its symmetric form, the sweep
 * operator, leaves minus the inverse. Gives 1 if the matrix is not positive definite. */
INLINE int invert(const Equation *equation, const Flow *flow, double inverse[SIZE][SIZE])
{
    double A[SIZE][SIZE];
    UNROLLED for (int i = 0; i < SIZE; i++) {
        UNROLLED for (int j = 0; j < i; j++) A[i][j] = flow->slope[i][j];
        A[i][i] = flow->slope[i][i] + equation->compliance[i];
    }
    UNROLLED for (int k = 0; k < SIZE; k++) {
        if (!(A[k][k] > 0)) return 1;
        const double per_pivot = 1 / A[k][k];
        double column[SIZE];
        UNROLLED for (int i = 0; i < SIZE; i++) column[i] = *entry(A, i, k);
        UNROLLED for (int i = 0; i < SIZE; i++)
            UNROLLED for (int j = 0; j <= i; j++) A[i][j] -= column[i] * per_pivot * column[j];
        UNROLLED for (int i = 0; i < SIZE; i++) *entry(A, i, k) = column[i] * per_pivot;
        A[k][k] = -per_pivot;
    }
    UNROLLED for (int i = 0; i < SIZE; i++)
        UNROLLED for (int j = 0; j < SIZE; j++) inverse[i][j] = -*entry(A, i, j);
    return 0;
}

INLINE int flow_at(const Equation *equation, const double shift[SIZE], Flow *flow)
{
    UNROLLED for (int i = 0; i < SIZE; i++) {
        flow->amount[i] = 0;
        UNROLLED for (int j = 0; j <= i; j++) flow->slope[i][j] = 0;
    }
    flow->reach = INFINITY;
    return equation->rule(equation->context, shift, flow);
}

/* The strain that the springs give up, less the strain that flows. */
INLINE void find_misfit(const Equation *equation, const double shift[SIZE], const double flow[SIZE], double misfit[SIZE])
{
    for (int i = 0; i < SIZE; i++) misfit[i] = (equation->trial[i] - shift[i]) * equation->compliance[i] - flow[i];
}

/* Shortens Newton's step until it no longer overshoots the least of the convex function along it by much. */
INLINE int take_step(const Equation *equation, const double step[SIZE], double first_pull, double shift[SIZE], Flow *flow)
{
    double start[SIZE], misfit[SIZE], share = 1;
    memcpy(start, shift, sizeof start);
    for (int halving = 0; halving < MOST_HALVINGS; halving++, share /= 2) {
        for (int i = 0; i < SIZE; i++) shift[i] = start[i] + share * step[i];
        if (flow_at(equation, shift, flow)) continue;
        find_misfit(equation, shift, flow->amount, misfit);
        if (inner(misfit, step) >= -0.3 * first_pull) return 0;
    }
    return 1;
}

HOT int relax(FlowRule *rule, void *context, const Springs *springs, double tolerance, Relaxation *relaxation)
{
    Equation equation = {rule, context, springs->trial};
    for (int i = 0; i < SIZE; i++) equation.compliance[i] = 1 / springs->stiffness[i];
    Line *line = &relaxation->line;
    Flow flow;
    int has_new_flow = !relaxation->is_linearised;
    relaxation->is_linearised = 0;
    if (has_new_flow) {
        memcpy(line->shift, relaxation->shift, sizeof line->shift);
        if (flow_at(&equation, line->shift, &flow)) return 1;
    }

    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++, has_new_flow = 1) {
        if (has_new_flow) {
            if (invert(&equation, &flow, line->stiffness)) return 1;
            memcpy(line->flow, flow.amount, sizeof line->flow);
            line->reach = greater(flow.reach, tolerance);
        }
        double misfit[SIZE], step[SIZE];
        find_misfit(&equation, line->shift, line->flow, misfit);
        for (int i = 0; i < SIZE; i++) step[i] = inner(line->stiffness[i], misfit);
        if (inner(step, step) < line->reach * line->reach) {
            /* The flow is taken from the springs, since a steep rule would magnify what is left of the error. */
            for (int i = 0; i < SIZE; i++) {
                relaxation->shift[i] = line->shift[i] + step[i];
                relaxation->flow[i] = (springs->trial[i] - relaxation->shift[i]) * equation.compliance[i];
            }
            relaxation->is_linearised = 1;
            return 0;
        }
        if (take_step(&equation, step, inner(misfit, step), line->shift, &flow)) return 1;
    }
    return 1;
}
