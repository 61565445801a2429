/* Gives an element's traits to each of its points, whatever the material. */
#include <math.h>
#include "../tensors.h"
#include "bricks.h"
#include "expansion.h"
#include "points.h"
#include "traits.h"

enum { LINEAR_PREDICTION = -1, MOST_TRIALS = 40 };
enum { ACROSS = 2, FIRST_SHEAR_ACROSS = 4 }; /* components 33, and 13 and 23 */

static _Thread_local struct {
    const Pass *pass;
    double *displacement_gradient; /* ccx's vkl(0:3, 3), of the present point */
    double initial_temperature;
    int element, point;            /* the brick below, and its point whose forces are still to be added */
    Brick brick;
} now;

void begin_pass(const Pass *pass)
{
    now.pass = pass;
    now.displacement_gradient = NULL;
    now.element = now.point = -1;
}

double initial_temperature_of_point(void) { return now.initial_temperature; }

void __wrap_calctotstrain_(PARAMETERS(CALCTOTSTRAIN) int *iperturb)
{
    now.displacement_gradient = vkl;
    __real_calctotstrain_(NAMES(CALCTOTSTRAIN) iperturb);
}

/* A strain E becomes that of stretch * F, and is shifted. */
static void to_mean_strain(int point, double *E)
{
    double growth = (now.brick.stretch[point] * now.brick.stretch[point] - 1) / 2;
    for (int c = 0; c < 6; c++) E[c] += growth * (2 * E[c] + (c < 3)) + now.brick.shift[point][c];
}

static void take_mean_strains(int element, int point, double *mechanical, double *total)
{
    const Pass *pass = now.pass;
    if (element != now.element)
        deform_brick(&pass->mesh, element, pass->displacements, pass->large_rotations, &now.brick);
    now.element = element;
    now.point = point;

    /* ccx has just made an added element free of strain, and so it must stay. */
    int just_added = pass->initial_strains != NULL;
    for (int c = 0; c < 6; c++) just_added &= mechanical[c] == 0;
    to_mean_strain(point, total);
    to_mean_strain(point, mechanical);
    for (int c = 0; c < 6 && just_added; c++) {
        pass->initial_strains[6 * ((size_t)element * pass->mesh.mi[0] + point) + c] += mechanical[c];
        mechanical[c] = 0;
    }
}

static void add_pending_forces(const double *stress)
{
    if (now.pass && now.point >= 0 && now.pass->forces)
        add_brick_forces(&now.pass->mesh, now.element, &now.brick, now.point, stress, now.pass->forces);
    now.point = -1;
}

/* The search for the strain across the plane at which the stress across it vanishes. That stress rises with the
 * strain, so Newton's steps are kept within a bracket. Returns the next trial. */
typedef struct { double low, high; } Bracket;

static double next_trial(Bracket *bracket, double strain, double step)
{
    if (step > 0) bracket->low = strain; else bracket->high = strain;
    int inside = strain + step > bracket->low && strain + step < bracket->high;
    return inside ? strain + step : (bracket->low + bracket->high) / 2;
}

/* Takes the last Newton step along the tangent, and condenses the tangent. C33 stays, coupled to nothing: it holds
 * ccx's freedoms across the plane, which no force moves. */
static void condense(double C[6][6], double step, double *stress)
{
    for (int i = 0; i < 6; i++) {
        if (i == ACROSS) continue;
        stress[i] += C[i][ACROSS] * step;
        for (int j = 0; j < 6; j++)
            if (j != ACROSS) C[i][j] -= C[i][ACROSS] * C[ACROSS][j] / C[ACROSS][ACROSS];
    }
    for (int i = 0; i < 6; i++)
        if (i != ACROSS) C[i][ACROSS] = C[ACROSS][i] = 0;
    stress[ACROSS] = 0;
}

static void without_shear_across(double C[6][6], double *stress)
{
    for (int c = FIRST_SHEAR_ACROSS; c < 6; c++) {
        stress[c] = 0;
        for (int i = 0; i < 6; i++) C[i][c] = C[c][i] = 0;
    }
}

/* Moves the mechanical strain across the plane, and with it all else that ccx derives the stress from. */
static void set_strain_across(double strain, int large_rotations, double *emec, double *eloc, double *xkl, double *vj)
{
    if (large_rotations && now.displacement_gradient) {
        double *H33 = now.displacement_gradient + 11;
        double factor = sqrt((1 + 2 * strain) / (1 + 2 * emec[ACROSS]));
        *H33 = factor * (1 + *H33) - 1;
        eloc[ACROSS] = *H33 + *H33 * *H33 / 2;
        xkl[8] = 1 + *H33;
        *vj *= factor;
    } else {
        eloc[ACROSS] += strain - emec[ACROSS];
    }
    emec[ACROSS] = strain;
}

static void plane_stress_response(PARAMETERS(MECHMODEL) double C[6][6])
{
    /* Each trial starts from what the law was given. */
    double *state = xstate + ((size_t)(*iel - 1) * mi[0] + *iint - 1) * *nstate;
    double given_state[*nstate + 1], given_stress[6], given_cutback = *pnewdt, given_creep_error = *depvisc;
    if (*nstate) memcpy(given_state, state, *nstate * sizeof *state);
    memcpy(given_stress, stre, sizeof given_stress);
    int with_tangent = 0;
    icmd = &with_tangent;

    /* Heated and not yet free to expand, a point in plane stress would flow, and its soft tangent would send Newton's
     * method astray. A solid is spared that, as its stress is then only a pressure. */
    int elastic = 1;
    if (now.pass && now.pass->opens_step) ielas = &elastic;

    /* The first trial lies between an elastic contraction and one that keeps the volume. */
    int knows_start = *kode <= USER_MATERIAL;
    double in_plane = emec[0] + emec[1] - (knows_start ? emec0[0] + emec0[1] : 0);
    double strain = fmax(-0.3, (knows_start ? emec0[ACROSS] : 0) - 0.7 * in_plane);
    Bracket bracket = {iperturb[1] ? -0.5 : -INFINITY, INFINITY};

    for (int trial = 1;; trial++) {
        set_strain_across(strain, iperturb[1], emec, eloc, xkl, vj);
        __real_mechmodel_(NAMES(MECHMODEL) NAME_LENGTH);
        unpack_tangent(*mattyp, stiff, C);
        double step = -stre[ACROSS] / C[ACROSS][ACROSS];
        double size = fabs(emec[0]) + fabs(emec[1]) + fabs(emec[3]) + fabs(strain);
        int found = fabs(step) <= 1e-7 * size + 1e-15;
        if (found || trial == MOST_TRIALS || !isfinite(step)) {
            if (!(fabs(step) <= 1e-4 * size + 1e-15)) *pnewdt = 0.25;
            condense(C, step, stre);
            return;
        }
        strain = next_trial(&bracket, strain, step);
        if (*nstate) memcpy(state, given_state, *nstate * sizeof *state);
        memcpy(stre, given_stress, sizeof given_stress);
        *pnewdt = given_cutback;
        *depvisc = given_creep_error;
    }
}

void __wrap_mechmodel_(PARAMETERS(MECHMODEL) size_t name_length)
{
    /* ccx's elasticity copies as many constants as the largest material has into room for 21, and stores a wrong
     * tangent if the expansion is not isotropic. It is told of neither. */
    int few_constants = *ncmat < TANGENT_SIZE ? *ncmat : TANGENT_SIZE, isotropic_expansion[2] = {1, 1}, first = 1;
    ncmat = &few_constants;
    nalcon = isotropic_expansion;
    imat = &first;

    int traits = traits_of(*iel - 1);
    if (!traits) {
        __real_mechmodel_(NAMES(MECHMODEL) name_length);
        return;
    }
    double mean_F[9], mean_J, C[6][6];
    if (traits & MEAN_STRAINS && now.pass) take_mean_strains(*iel - 1, *iint - 1, emec, eloc);
    if (traits & MEAN_VOLUME && now.pass && iperturb[1]) {
        double stretch = now.brick.stretch[*iint - 1];
        for (int k = 0; k < 9; k++) mean_F[k] = stretch * xkl[k];
        mean_J = stretch * stretch * stretch * *vj;
        xkl = mean_F;
        vj = &mean_J;
    }
    /* The bounding planes of generalised plane strain tilt, but do not shear. */
    for (int c = FIRST_SHEAR_ACROSS; c < 6 && traits & GENERALISED_PLANE; c++) emec[c] = eloc[c] = 0;

    if (traits & PLANE_STRESS) {
        plane_stress_response(NAMES(MECHMODEL) C);
    } else {
        __real_mechmodel_(NAMES(MECHMODEL) name_length);
        if (traits & FULL_TANGENT) unpack_tangent(*mattyp, stiff, C);
    }
    if (traits & GENERALISED_PLANE) without_shear_across(C, stre);
    if (traits & FULL_TANGENT) {
        pack_tangent(C, stiff);
        *mattyp = ANISOTROPIC;
    }
    /* ccx replaces a prediction's stress. With both heat and NLGEOM, the stress is final only further below. */
    if (iperturb[0] == LINEAR_PREDICTION) now.point = -1;
    if (!(ithermal[0] && iperturb[1])) add_pending_forces(stre);
}

void __wrap_modifystressstiff_(PARAMETERS(MODIFYSTRESSSTIFF) double *vthj)
{
    pull_back_from_expansion(NAMES(MODIFYSTRESSSTIFF) vthj);
    add_pending_forces(stre);
}

/* With istiff, ccx reads back a stored tangent, and must be told which form it has. */
void __wrap_materialdata_me_(PARAMETERS(MATERIALDATA_ME) size_t name_length)
{
    __real_materialdata_me_(NAMES(MATERIALDATA_ME) name_length);
    now.initial_temperature = ithermal[0] ? *t0l : 0;
    if (*istiff == 1 && traits_of(*iel - 1) & FULL_TANGENT) *mattyp = ANISOTROPIC;
}
