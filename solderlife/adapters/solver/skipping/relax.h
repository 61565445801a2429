/* Springs in series with a flow: the one equation that a jump solves at a point,
 *
 *     shift + stiffness * flow(shift) = trial. */
#ifndef SOLDERLIFE_RELAX_H
#define SOLDERLIFE_RELAX_H

#include "../laws/vectors.h"

/* A shift is a deviatoric stress, followed by how much the yield surface has shrunk. Its flow is a strain, followed by
 * the accumulated plastic strain. */
enum { SHRINKAGE = 6, SIZE = 7 };

/* What a rule's reach may leave of the error, as a share of the tolerance. */
static const double SHARE_OF_TOLERANCE = 0.1;

/* So that a small matrix stays in registers. */
#define UNROLLED _Pragma("GCC unroll 7")

typedef struct { double stiffness[SIZE], trial[SIZE]; } Springs;

typedef struct {
    double amount[SIZE];
    double slope[SIZE][SIZE]; /* symmetric: only its lower triangle is filled */
    double reach;             /* how far the shift may move along that slope, and stay well within the tolerance */
} Flow;

/* Adds to `flow`, and lessens its reach. It must be the gradient of a convex function of the shift.
 * Gives 1 if it fails. */
typedef int FlowRule(void *context, const double shift[SIZE], Flow *flow);

/* The equation, linearised where the rule was last evaluated. */
typedef struct {
    double shift[SIZE], flow[SIZE], reach;
    double stiffness[SIZE][SIZE]; /* the inverse of the flow's slope plus the springs' compliance */
} Line;

/* A solution. That for another trial goes on from its line, and often needs nothing more. */
typedef struct {
    double shift[SIZE], flow[SIZE];
    Line line;
    int is_linearised; /* clear this when the rule or a stiffness changes: the search then starts from `shift` */
} Relaxation;

/* Solves to within `tolerance` in stress. Gives 1 if it fails. */
int relax(FlowRule *rule, void *context, const Springs *springs, double tolerance, Relaxation *relaxation);

/* The slope of the solution's strain by the trial's stress. */
INLINE void find_slope(const Springs *springs, const Relaxation *relaxation, double slope[6][6])
{
    double compliance[6];
    for (int i = 0; i < 6; i++) compliance[i] = 1 / springs->stiffness[i];
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++)
            slope[i][j] = compliance[i] * ((i == j) - relaxation->line.stiffness[i][j] * compliance[j]);
}

#endif
