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

/* ccx scales its residuals by the mean size of these forces. */
static void count_forces(const Mechanics *ccx, const Solid *solid, const Quartet *forces, int *force_count)
{
    const double size = *ccx->calcul_fn ? add_forces(solid, forces, ccx->mi[1] + 1, ccx->fn) : 0;
    if (!*ccx->calcul_qa) return;
    ccx->qa[0] += size;
    *force_count += 3 * solid->nodes;
}

static void update_shared(Worker *all, const Solids *solids, const Pass *pass, int *force_count)
{
    const Mechanics *ccx = all->ccx;
#pragma omp parallel num_threads(threads_for(3 * solids->count))
    {
        double constants[*ccx->ncmat + 1];
        Worker own = {ccx, .constants = constants, .cutback = -1};
        Quartet forces[RUN][MAX_NODES];
        begin_pass(pass);
#pragma omp for ordered schedule(static, 1)
        for (int first = 0; first < solids->count; first += RUN) {
            for (int e = first; e < end_of_run(solids, first); e++)
                if (is_shared(ccx, solids, e)) update_solid(&own, solids->elements + e, e, forces[e - first]);
#pragma omp ordered
            for (int e = first; e < end_of_run(solids, first); e++)
                if (is_shared(ccx, solids, e)) count_forces(ccx, solids->elements + e, forces[e - first], force_count);
        }
#pragma omp critical
        report(all, own.cutback, own.creep_error);
    }
}

static void update_all(PARAMETERS(RESULTSMECH) double *physcon, const Solids *solids, const Pass *pass)
{
    const Mechanics ccx = {NAMES(RESULTSMECH) physcon};
    double constants[*ncmat + 1];
    Worker worker = {&ccx, .constants = constants, .cutback = -1};
    int force_count = 0;
    update_shared(&worker, solids, pass, &force_count);
    for (int e = 0; e < solids->count; e++) {
        if (is_shared(&ccx, solids, e)) continue;
        if (is_ours(&ccx, solids, e)) {
            Quartet forces[MAX_NODES];
            update_solid(&worker, solids->elements + e, e, forces);
            count_forces(&ccx, solids->elements + e, forces, &force_count);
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

/* iout is -1 before a solve and 0 after it. An increment that is tried again is shorter, or had a guess. */
static int is_before_first_iteration(int iout, int step, double duration)
{
    static _Atomic int solved_step;
    static _Atomic double solved_duration;
    if (iout == 0 && !newton.has_guess) {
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
