/* Shortens a Newton correction that overshoots (a line search: Crisfield 1991, section 9.2).
 *
 * A cold solder flows at a nearly constant stress. Where it unloads, its soft tangent sends the correction far too
 * far. ccx would go on diverging for eight iterations, and then cut the increment into pieces. */
#include "control.h"
#include "gradients.h"
#include "newton.h"

/* A correction is kept if the residual then pulls back along it by less than this share of its first pull. */
static const double MOST_RECOIL = 0.5;
/* Of the last trial. */
static const double LEAST_SHARE = 0.2;
enum { MOST_TRIALS = 6 };

void __wrap_results(PARAMETERS(RESULTS) int *iponoel)
{
    const double first_pull = *iout == 0 ? newton.pull : 0;
    newton.pull = 0;
    if (!(first_pull > 0)) return __real_results(NAMES(RESULTS) iponoel);

    /* The loads stay as they are, so the pull changes only with the internal forces. */
    const double first_work = inner(*neq, f, b);
    __real_results(NAMES(RESULTS) iponoel);

    /* cam keeps the largest correction, so ccx still judges convergence by the whole one. */
    double share = 1;
    for (int trial = 0; trial < MOST_TRIALS; trial++) {
        const double pull = first_pull - (inner(*neq, f, b) / share - first_work);
        if (!(pull < -MOST_RECOIL * first_pull)) break;
        const double factor = greater(first_pull / (first_pull - pull), LEAST_SHARE);
        share *= factor;
        for (int k = 0; k < *neq; k++) b[k] *= factor;
        copy_in_shares(v, vold, (size_t)*nk * (mi[1] + 1));
        __real_results(NAMES(RESULTS) iponoel);
    }
}
