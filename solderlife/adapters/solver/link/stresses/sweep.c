/* Takes the place of ccx's sweep over the elements for stresses and internal forces, in a nonlinear static or visco
 * step. Other elements and analyses go to ccx. */
#include "../elements/points.h"
#include "../elements/traits.h"
#include "../newton/newton.h"
#include "solid.h"
#include "umat.h"

static int is_ours(const Mechanics *ccx, const Solids *solids, int e)
{
    const Solid *solid = solids->elements + e;
    if (!solid->nodes) return 0;
    return !ccx->iperturb[1] || !(traits_of(e) || (ccx->ithermal[0] && expands_unequally(ccx->nalcon, solid->material)));
}

/* A brick with mean strains adds to the forces itself, so it is not shared among threads. */
static int is_shared(const Mechanics *ccx, const Solids *solids, int e) { return is_ours(ccx, solids, e) && !traits_of(e); }

static void report(Worker *to, double cutback, double creep_error)
{
    to->cutback = fmax(to->cutback, cutback);
    to->creep_error = fmax(to->creep_error, creep_error);
}

static void update_shared(Worker *all, const Solids *solids, const Pass *pass)
{
#pragma omp parallel num_threads(threads_for(3 * solids->count))
    {
        double constants[*all->ccx->ncmat + 1];
        Worker own = {all->ccx, .constants = constants, .cutback = -1};
        begin_pass(pass);
#pragma omp for schedule(dynamic, 64)
        for (int e = 0; e < solids->count; e++)
            if (is_shared(all->ccx, solids, e)) update_solid(&own, solids->elements + e, e);
#pragma omp critical
        report(all, own.cutback, own.creep_error);
    }
}

static void update_all(PARAMETERS(RESULTSMECH) double *physcon, const Solids *solids, const Pass *pass)
{
    const Mechanics ccx = {NAMES(RESULTSMECH) physcon};
    double constants[*ncmat + 1];
    Worker worker = {&ccx, .constants = constants, .cutback = -1};
    update_shared(&worker, solids, pass);
    int force_count = 0;
    for (int e = 0; e < solids->count; e++) {
        const Solid *solid = solids->elements + e;
        if (is_ours(&ccx, solids, e)) {
            if (!is_shared(&ccx, solids, e)) update_solid(&worker, solid, e);
            const double size = *calcul_fn ? add_forces(solid, mi[1] + 1, fn) : 0;
            if (*calcul_qa) qa[0] += size, force_count += 3 * solid->nodes;
            continue;
        }
        /* ccx takes the whole run of other elements that starts here. */
        int first = e + 1;
        while (e + 1 < solids->count && !is_ours(&ccx, solids, e + 1)) e++;
        int last = e + 1;
        nea = &first;
        neb = &last;
        __real_resultsmech_(NAMES(RESULTSMECH) physcon);
        worker.material = 0;
        force_count += *nal;
        report(&worker, qa[2], qa[3]);
    }
    *nal = force_count;
    qa[2] = worker.cutback;
    qa[3] = worker.creep_error;
    *enerscal = 0;
}

/* iout is -1 before a solve and 0 after it. An increment that is tried again is shorter. */
static int is_before_first_iteration(int iout, int step, double duration)
{
    static _Atomic int solved_step;
    static _Atomic double solved_duration;
    if (iout == 0) {
        solved_step = step;
        solved_duration = duration;
    }
    return iout == -1 && (step != solved_step || duration != solved_duration);
}

void __wrap_resultsmech_(PARAMETERS(RESULTSMECH) double *physcon)
{
    int predicts_linearly = iperturb[0] == -1, has_initial_strains = *iprestr == 2;
    Pass pass = {
        .mesh = MESH_OF_ARGUMENTS(lakon),
        .displacements = predicts_linearly ? vold : v,
        .forces = *calcul_fn ? fn : NULL,
        .initial_strains = has_initial_strains ? prestr : NULL,
        .large_rotations = iperturb[1],
        .opens_step = *iinc == 1 && abs(*nmethod) == 1 && is_before_first_iteration(*iout, *istep, *dtime) &&
                      !newton.has_guess,
    };
    int whole_mesh = *nea == 1 && *neb == *ne && *ne0 == *ne && !*list;
    int is_iteration = (*iout == 0 || *iout == -1) && *icmd != STRESS_ONLY && *calcul_fn && *calcul_qa;
    int is_output = *iout == 2 && *icmd == STRESS_ONLY && !*calcul_cauchy;
    int nonlinear_statics = iperturb[0] >= 2 && abs(*nmethod) == 1 && ithermal[0] <= 1 && !*ikin && !*intscheme;
    int plain_model = !*iprestr && !*norien && *mortar <= 1 && mi[1] >= 3;

    if (*nstate) expect_points((size_t)*ne0 * mi[0]);
    begin_pass(&pass);
    if (whole_mesh && (is_iteration || is_output) && nonlinear_statics && plain_model)
        update_all(NAMES(RESULTSMECH) physcon, solids_of(&pass.mesh, *ne), &pass);
    else
        __real_resultsmech_(NAMES(RESULTSMECH) physcon);
    begin_pass(NULL);
}
