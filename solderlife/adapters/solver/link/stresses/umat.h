/* Our laws at ccx's points, under ccx's own names. */
#ifndef SOLDERLIFE_UMAT_H
#define SOLDERLIFE_UMAT_H

#include "../../laws/quartets.h"
#include "../ccx.h"

#define OUR_LAW(I, R, C) \
    C(amat) I(iel) I(iint) R(elconloc) R(emec) R(beta) I(ithermal) R(t1l) R(dtime) R(time) R(ttime) I(icmd) I(ielas) \
    I(mi) I(nstate) R(xstateini) R(xstate) R(stre) R(stiff) R(pnewdt) I(istep) I(iinc) I(nmethod) R(depvisc)
typedef struct { FIELDS(OUR_LAW) double initial_temperature; } LawCall;

void respond(const LawCall *call);

/* For the call's point and the next three, at one temperature and without initial stress. `stre` and `stiff` lie in ccx's
 * arrays of all points, and `stre` is only read. Returns 0 if each point must be called for alone. */
int respond_at_four_points(const LawCall *call, const Quartet strain[6], Quartet stress[6]);

/* Makes room for what this many points remember between iterations. Call from one thread only. */
void expect_points(size_t count);

#endif
