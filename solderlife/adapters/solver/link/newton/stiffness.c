/* Takes the place of ccx's assembly in a Newton iteration. Other elements and analyses go to ccx. */
#include "../elements/traits.h"
#include "../matrix/heat.h"
#include "newton.h"
#include "tangent.h"

#define MAFILLSMMAIN(I, R, C) \
    R(co) I(nk) I(kon) I(ipkon) C(lakon) I(ne) I(nodeboun) I(ndirboun) R(xboun) I(nboun) I(ipompc) I(nodempc) \
    R(coefmpc) I(nmpc) I(nodeforc) I(ndirforc) R(xforc) I(nforc) I(nelemload) C(sideload) R(xload) I(nload) R(xbody) \
    I(ipobody) I(nbody) R(cgr) R(ad) R(au) R(fext) I(nactdof) I(icol) I(jq) I(irow) I(neq) I(nzl) I(nmethod) \
    I(ikmpc) I(ilmpc) I(ikboun) I(ilboun) R(elcon) I(nelcon) R(rhcon) I(nrhcon) R(alcon) I(nalcon) R(alzero) \
    I(ielmat) I(ielorien) I(norien) R(orab) I(ntmat) R(t0) R(t1) I(ithermal) R(prestr) I(iprestr) R(vold) \
    I(iperturb) R(sti) I(nzs) R(stx) R(adb) R(aub) I(iexpl) R(plicon) I(nplicon) R(plkcon) I(nplkcon) R(xstiff) \
    I(npmat) R(dtime) C(matname) I(mi) I(ncmat) I(mass) I(stiffness) I(buckling) I(rhsi) I(intscheme) R(physcon) \
    R(shcon) I(nshcon) R(cocon) I(ncocon) R(ttime) R(time) I(istep) I(iinc) I(coriolis) I(ibody) R(xloadold) \
    R(reltime) R(veold) R(springarea) I(nstate) R(xstateini) R(xstate) R(thicke) I(integerglob) R(doubleglob) \
    C(tieset) I(istartset) I(iendset) I(ialset) I(ntie) I(nasym) R(pslavsurf) R(pmastsurf) I(mortar) R(clearini) \
    I(ielprop) R(prop) I(ne0) R(fnext) I(kscale) I(iponoeln) I(inoeln) I(network) I(ntrans) I(inotr) R(trab) \
    R(smscale) I(mscalmethod) C(set) I(nset) I(islavquadel) R(aut) I(irowt) I(jqt)
void __real_mafillsmmain(PARAMETERS(MAFILLSMMAIN) int *mortartrafoflag);

Newton newton;
static int has_heat_matrices;

/* Whether the elements alone can multiply by the tangent. */
static int needs_no_matrix(const Solids *solids, const Mesh *mesh)
{
    for (int e = 0; e < solids->count; e++)
        if (mesh->ipkon[e] >= 0 && (is_left_to_ccx(e) || traits_of(e) & MEAN_STRAINS)) return 0;
    return 1;
}

void __wrap_mafillsmmain(PARAMETERS(MAFILLSMMAIN) int *mortartrafoflag)
{
    static Pattern pattern;
    static State state;
    int newton_tangent = iperturb[0] >= 2 && *stiffness && !mass[0] && !*buckling && !*coriolis && !*intscheme;
    int plain_model = *ne0 == *ne && ithermal[0] <= 1 && !*nbody && !*norien && !*nasym && *mortar <= 1;
    int no_entries[3] = {nzs[0], nzs[1], 0};
    newton.has_tangent = newton_tangent && plain_model;
    newton.is_put_off = 0;
    if (newton.has_tangent) {
        state = (State){MESH_OF_ARGUMENTS(lakon), xstiff, sti, vold, .large_rotations = iperturb[1]};
        pattern = (Pattern){nactdof, jq, irow, *nk, .freedoms = mi[1] + 1, .equations = neq[0],
                            .entries = jq[neq[0]] - 1, ipompc, nodempc, coefmpc, *nmpc};
        const Solids *solids = solids_of(&state.mesh, *ne);
        plan_tangent(solids, &pattern, &state, nelemload, *nload);
        int is_solved_as_it_is = newton.is_direct && abs(*nmethod) == 1;
        /* An uncoupled step solves for the stress with its temperatures still among the equations. */
        int has_only_displacements = neq[0] == neq[1] && mi[1] >= 3;
        newton.is_put_off = is_solved_as_it_is && has_only_displacements && neq[0] >= FEWEST_TO_ITERATE &&
                            needs_no_matrix(solids, &state.mesh);
        if (newton.is_put_off) {
            prepare_tangent(solids, &pattern, &state);
            /* ccx then only gathers the nodal loads. */
            nzs = no_entries;
        }
    }
    int only_heat = ithermal[0] == 2 && neq[0] == 0 && neq[1] > 0 && iperturb[0] >= 2 && *stiffness && *ne0 == *ne;
    only_heat = only_heat && !*norien && !*nasym && *mortar <= 0;
    Pattern of_heat = {nactdof, jq, irow, *nk, .freedoms = mi[1] + 1, .equations = neq[1], .entries = nzs[1],
                       ipompc, nodempc, coefmpc, *nmpc};
    HeatStep step = {MESH_OF_ARGUMENTS(lakon), *ne, *nload, ncocon, nshcon, nrhcon, nelemload, sideload, xload,
                     .with_capacity = mass[1], .scheme = *intscheme};
    has_heat_matrices = only_heat && heat_matrices_are_kept(&step, &of_heat);
    __real_mafillsmmain(NAMES(MAFILLSMMAIN) mortartrafoflag);
    if (only_heat) exchange_heat_matrices(&of_heat, ad, au, adb, aub);
}

void __wrap_mafillsm_(PARAMETERS(MAFILLSM) int *mortartrafoflag)
{
    if (newton.is_put_off) return;
    if (has_heat_matrices) {
        /* ccx then only integrates the loads. They are sorted by element. */
        for (int k = 0, first = *nea, last = *neb; k < *nload; k++) {
            int element = nelemload[2 * k];
            if (element < first || element > last || (k && element == nelemload[2 * k - 2])) continue;
            nea = neb = &element;
            __real_mafillsm_(NAMES(MAFILLSM) mortartrafoflag);
        }
        return;
    }
    if (!newton.has_tangent) {
        __real_mafillsm_(NAMES(MAFILLSM) mortartrafoflag);
        return;
    }
    /* ccx hands over zeroed arrays, and none for a matrix without such entries. */
    const double *values = assembled_tangent();
    const size_t entries = jq[neq[0]] - 1;
    if (entries) memcpy(au, values, entries * sizeof(double));
    if (neq[0]) memcpy(ad, values + entries, neq[0] * sizeof(double));

    /* ccx adds each run of the other elements. */
    for (int e = 0; e < *ne; e++) {
        if (!is_left_to_ccx(e)) continue;
        int first = e + 1;
        while (e + 1 < *ne && is_left_to_ccx(e + 1)) e++;
        int last = e + 1;
        nea = &first;
        neb = &last;
        __real_mafillsm_(NAMES(MAFILLSM) mortartrafoflag);
    }
}
