/* Without NLGEOM, ccx's own isotropic metal moves its back stress against the flow, so that kinematic hardening
 * softens from the second increment on. The stress within an increment is right, so only the state is corrected. */
#include "../ccx.h"

#define INCPLAS_LIN(I, R, C) \
    R(elconloc) R(plconloc) R(xstate) R(xstateini) R(stiff) R(emec) I(ithermal) I(icmd) R(beta) R(stre) R(vj) \
    I(kode) I(ielas) C(amat) R(t1l) R(dtime) R(time) R(ttime) I(iel) I(iint) I(nstate) I(mi) R(eloc) R(pgauss) \
    I(nmethod) R(pnewdt) R(depvisc)
void __real_incplas_lin_(PARAMETERS(INCPLAS_LIN) size_t name_length);

enum { BACK_STRESS = 7 }; /* after the equivalent plastic strain and its tensor */

void __wrap_incplas_lin_(PARAMETERS(INCPLAS_LIN) size_t name_length)
{
    const size_t at = ((size_t)(*iel - 1) * mi[0] + *iint - 1) * *nstate + BACK_STRESS;
    const double *before = xstateini + at;
    double *after = xstate + at;
    memcpy(after, before, 6 * sizeof *after); /* ccx leaves it unset when it gives up on the increment */
    __real_incplas_lin_(NAMES(INCPLAS_LIN) name_length);
    for (int i = 0; i < 6; i++) after[i] = before[i] - (after[i] - before[i]);
}
