/* What in a step rules out a guess, or stopping after one iteration. */
#ifndef SOLDERLIFE_STEP_H
#define SOLDERLIFE_STEP_H

#include "../ccx.h"

/* ccx looks for contact at the start of an increment, and not again before the second iteration. */
static inline int has_contact(const char *tieset, int ties)
{
    enum { TIE_LENGTH = 3 * 81, KIND = 80 };
    for (int k = 0; k < ties; k++)
        if (tieset[TIE_LENGTH * (size_t)k + KIND] == 'C') return 1;
    return 0;
}

/* ccx makes an added element free of strain in the shape from which the step's first iteration starts. */
static inline int adds_strain_free(const int *ielmat, size_t count)
{
    for (size_t k = 0; k < count; k++)
        if (ielmat[k] < 0) return 1;
    return 0;
}

/* A rigid body, a shell's knot or an *MPC. In the first iteration ccx takes it as linear about the increment's start,
 * and its test of equilibrium does not see that error. Plain equations and ties have no label. */
static inline int has_nonlinear_constraints(const char *labmpc, int constraints)
{
    enum { CONSTRAINT_LABEL_LENGTH = 20 };
    for (int k = 0; k < constraints; k++)
        if (labmpc[CONSTRAINT_LABEL_LENGTH * (size_t)k] != ' ') return 1;
    return 0;
}

#endif
