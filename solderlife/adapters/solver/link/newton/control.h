/* The argument lists of the routines with which ccx starts and ends an increment. */
#ifndef SOLDERLIFE_CONTROL_H
#define SOLDERLIFE_CONTROL_H

#include "../ccx.h"

/* The loads at the end of the increment. */
#define TEMPLOAD(I, R, C) \
    R(xforcold) R(xforc) R(xforcact) I(iamforc) I(nforc) R(xloadold) R(xload) R(xloadact) I(iamload) I(nload) \
    I(ibody) R(xbody) I(nbody) R(xbodyold) R(xbodyact) R(t1old) R(t1) R(t1act) I(iamt1) I(nk) R(amta) I(namta) \
    I(nam) R(ampli) R(time) R(reltime) R(ttime) R(dtime) I(ithermal) I(nmethod) R(xbounold) R(xboun) R(xbounact) \
    I(iamboun) I(nboun) I(nodeboun) I(ndirboun) I(nodeforc) I(ndirforc) I(istep) I(iinc) R(co) R(vold) I(itg) I(ntg) \
    C(amname) I(ikboun) I(ilboun) I(nelemload) C(sideload) I(mi) I(ntrans) R(trab) I(inotr) R(veold) I(integerglob) \
    R(doubleglob) C(tieset) I(istartset) I(iendset) I(ialset) I(ntie) I(nmpc) I(ipompc) I(ikmpc) I(ilmpc) I(nodempc) \
    R(coefmpc) I(ipobody) I(iponoeln) I(inoeln) I(ipkon) I(kon) I(ielprop) R(prop) I(ielmat) R(shcon) I(nshcon) \
    R(rhcon) I(nrhcon) R(cocon) I(ncocon) I(ntmat) C(lakon) C(set) I(nset)
#define TEMPLOAD_LENGTHS \
    size_t amname_length, size_t sideload_length, size_t tieset_length, size_t lakon_length, size_t set_length
void __real_tempload_(PARAMETERS(TEMPLOAD) TEMPLOAD_LENGTHS);

/* The displacements v from which Newton's method starts. */
#define PREDICTION(I, R, C) \
    R(uam) I(nmethod) R(bet) R(gam) R(dtime) I(ithermal) I(nk) R(veold) R(accold) R(v) I(iinc) I(idiscon) R(vold) \
    I(nactdof) I(mi)
void __real_prediction(PARAMETERS(PREDICTION) int *num_cpus);

/* With iout = 0, adds the correction b to the displacements v, and finds the internal forces f. */
#define RESULTS(I, R, C) \
    R(co) I(nk) I(kon) I(ipkon) C(lakon) I(ne) R(v) R(stn) I(inum) R(stx) R(elcon) I(nelcon) R(rhcon) I(nrhcon) \
    R(alcon) I(nalcon) R(alzero) I(ielmat) I(ielorien) I(norien) R(orab) I(ntmat) R(t0) R(t1) I(ithermal) R(prestr) \
    I(iprestr) C(filab) R(eme) R(emn) R(een) I(iperturb) R(f) R(fn) I(nactdof) I(iout) R(qa) R(vold) R(b) I(nodeboun) \
    I(ndirboun) R(xboun) I(nboun) I(ipompc) I(nodempc) R(coefmpc) C(labmpc) I(nmpc) I(nmethod) R(cam) I(neq) R(veold) \
    R(accold) R(bet) R(gam) R(dtime) R(time) R(ttime) R(plicon) I(nplicon) R(plkcon) I(nplkcon) R(xstateini) R(xstiff) \
    R(xstate) I(npmat) R(epn) C(matname) I(mi) I(ielas) I(icmd) I(ncmat) I(nstate) R(stiini) R(vini) I(ikboun) \
    I(ilboun) R(ener) R(enern) R(emeini) R(xstaten) R(eei) R(enerini) R(cocon) I(ncocon) C(set) I(nset) I(istartset) \
    I(iendset) I(ialset) I(nprint) C(prlab) C(prset) R(qfx) R(qfn) R(trab) I(inotr) I(ntrans) R(fmpc) I(nelemload) \
    I(nload) I(ikmpc) I(ilmpc) I(istep) I(iinc) R(springarea) R(reltime) I(ne0) R(thicke) R(shcon) I(nshcon) \
    C(sideload) R(xload) R(xloadold) I(icfd) I(inomat) R(pslavsurf) R(pmastsurf) I(mortar) I(islavact) R(cdn) \
    I(islavnode) I(nslavnode) I(ntie) R(clearini) I(islavsurf) I(ielprop) R(prop) R(energyini) R(energy) I(kscale) \
    I(iponoeln) I(inoeln) I(nener) C(orname) I(network) I(ipobody) R(xbody) I(ibody) C(typeboun) I(itiefac) C(tieset) \
    R(smscale) I(mscalmethod) I(nbody) R(t0g) R(t1g) I(islavquadel) R(aut) I(irowt) I(jqt) I(mortartrafoflag) \
    I(intscheme) R(physcon) R(dam) R(damn)
void __real_results(PARAMETERS(RESULTS) int *iponoel);

/* Sets icntrl when an attempt ends, and icutb if it has failed. */
#define CHECKCONVERGENCE(I, R, C) \
    R(co) I(nk) I(kon) I(ipkon) C(lakon) I(ne) R(stn) I(nmethod) I(kode) C(filab) R(een) R(t1act) R(time) R(epn) \
    I(ielmat) C(matname) R(enern) R(xstaten) I(nstate) I(istep) I(iinc) I(iperturb) R(ener) I(mi) C(output) \
    I(ithermal) R(qfn) I(mode) I(noddiam) R(trab) I(inotr) I(ntrans) R(orab) I(ielorien) I(norien) C(description) \
    R(sti) I(icutb) I(iit) R(dtime) R(qa) R(vold) R(qam) R(ram1) R(ram2) R(ram) R(cam) R(uam) I(ntg) R(ttime) \
    I(icntrl) R(theta) R(dtheta) R(veold) R(vini) I(idrct) R(tper) I(istab) R(tmax) I(nactdof) R(b) R(tmin) R(ctrl) \
    R(amta) I(namta) I(itpamp) I(inext) R(dthetaref) I(itp) I(jprint) I(jout) I(uncoupled) R(t1) I(iitterm) \
    I(nelemload) I(nload) I(nodeboun) I(nboun) I(itg) I(ndirboun) R(deltmx) I(iflagact) C(set) I(nset) I(istartset) \
    I(iendset) I(ialset) R(emn) R(thicke) C(jobnamec) I(mortar) I(nmat) I(ielprop) R(prop) I(ialeatoric) I(kscale) \
    R(energy) R(allwk) R(energyref) R(emax) R(r_abs) R(enetoll) R(energyini) R(allwkini) R(temax) R(sizemaxinc) \
    I(ne0) I(neini) R(dampwk) R(dampwkini)
void __real_checkconvergence(PARAMETERS(CHECKCONVERGENCE) double *energystartstep);

/* A row of the status file, with l iterations. */
#define WRITESTA(I, R, C) I(istep) I(j) I(icutb) I(l) R(ttime) R(time)
void __real_writesta_(PARAMETERS(WRITESTA) double *dtime);

#endif
