/* Points go four at a time. Where they differ in temperature, or their law is not a common one, the law alone is
 * called for each. */
#include "../elements/traits.h"
#include "solid.h"
#include "umat.h"

/* Tensors have tensor shears. */
typedef struct {
    int element, first_point;
    size_t at; /* in ccx's arrays of points */
    Quartet total_strain[6], strain[6], stress[6];
    Quartet stretch; /* thermal, under large rotations; else one */
} Points;

/* By differences, so that an even temperature is the same at every point to the last digit. */
INLINE Quartet interpolated(const Solid *solid, int quartet, const double *nodal)
{
    const Quartet *weights = solid->interpolation + MAX_NODES * quartet;
    const double first = nodal[solid->connectivity[0] - 1];
    Quartet change = {0};
    for (int a = 1; a < solid->true_nodes; a++) change += weights[a] * (nodal[solid->connectivity[a] - 1] - first);
    return first + change;
}

static void load_material(Worker *w, const Solid *solid, int element, double initial, double current)
{
    const Mechanics *c = w->ccx;
    int material = solid->material, law = solid->law, nonlinear = law < 0, number = element + 1, point = 1, no = 0, symmetry;
    double tangent[TANGENT_SIZE], zeros[3] = {0}, density;
    w->material = material;
    w->initial_temperature = initial;
    w->temperature = current;
    materialdata_me_(c->elcon, c->nelcon, c->rhcon, c->nrhcon, c->alcon, c->nalcon, &material,
                     c->matname + NAME_LENGTH * (material - 1), &no, zeros, c->orab, c->ntmat, tangent, &density, &number,
                     c->ithermal, c->alzero, &symmetry, &initial, &current, &nonlinear, &no, w->constants,
                     w->thermal_strain, &law, c->plicon, c->nplicon, c->plkcon, c->nplkcon, c->npmat, w->curves, c->mi,
                     c->dtime, &point, c->xstiff, c->ncmat, c->iperturb, NAME_LENGTH);
}

INLINE void need_material(Worker *w, const Solid *solid, int element, double initial, double current)
{
    if (solid->material != w->material || initial != w->initial_temperature || current != w->temperature)
        load_material(w, solid, element, initial, current);
}

/* Green's strain under large rotations. */
INLINE void find_strains(Quartet H[3][3], int large_rotations, Quartet strain[6])
{
    for (int c = 0; c < 6; c++) {
        const int i = FIRST_AXIS[c], k = SECOND_AXIS[c];
        strain[c] = (H[i][k] + H[k][i]) / 2;
        if (large_rotations) strain[c] += (H[0][i] * H[0][k] + H[1][i] * H[1][k] + H[2][i] * H[2][k]) / 2;
    }
}

/* Under large rotations the expansion is equal in all directions, and is divided out of the deformation gradient. */
INLINE void take_out_expansion(const Worker *w, Points *p)
{
    const double *thermal = w->thermal_strain, stretch = w->ccx->iperturb[1] ? 1 + thermal[0] : 1;
    const double growth = thermal[0] + thermal[0] * thermal[0] / 2;
    p->stretch = FOUR_TIMES(stretch);
    for (int c = 0; c < 6; c++)
        if (w->ccx->iperturb[1]) p->strain[c] = (p->total_strain[c] - (c < 3) * growth) / (stretch * stretch);
        else p->strain[c] = p->total_strain[c] - thermal[c];
}

INLINE void respond_elastically(const Worker *w, const Solid *solid, Points *p, double *tangents)
{
    const double *moduli = w->constants;
    if (solid->symmetry == ISOTROPIC) {
        const double twice_shear = moduli[0] / (1 + moduli[1]), lame = twice_shear * moduli[1] / (1 - 2 * moduli[1]);
        const Quartet pressure = lame * (p->strain[0] + p->strain[1] + p->strain[2]);
        for (int c = 0; c < 6; c++) p->stress[c] = twice_shear * p->strain[c] + (c < 3 ? pressure : FOUR_TIMES(0));
        for (int k = 0; k < QUARTET && tangents; k++) memcpy(tangents + STIFFNESS_STRIDE * k, moduli, 2 * sizeof *moduli);
        return;
    }
    double C[6][6];
    unpack_tangent(solid->symmetry, moduli, C);
    for (int c = 0; c < 6; c++) {
        p->stress[c] = FOUR_TIMES(0);
        for (int d = 0; d < 6; d++) p->stress[c] += (d < 3 ? 1 : 2) * C[c][d] * p->strain[d];
    }
    for (int k = 0; k < QUARTET && tangents; k++)
        memcpy(tangents + STIFFNESS_STRIDE * k, moduli, tangent_size(solid->symmetry) * sizeof *moduli);
}

/* The law's arguments, as ccx would give them for one point. */
static LawCall call_for(Worker *w, const Solid *solid, int *element, int *point)
{
    static double no_initial_stress[6];
    const Mechanics *c = w->ccx;
    return (LawCall){.amat = c->matname + NAME_LENGTH * (solid->material - 1), .iel = element, .iint = point,
                     .elconloc = w->constants, .beta = no_initial_stress, .ithermal = c->ithermal, .t1l = &w->temperature,
                     .dtime = c->dtime, .time = c->time, .ttime = c->ttime, .icmd = c->icmd, .ielas = c->ielas, .mi = c->mi,
                     .nstate = c->nstate, .xstateini = c->xstateini, .xstate = c->xstate, .pnewdt = &w->cutback,
                     .istep = c->istep, .iinc = c->iinc, .nmethod = c->nmethod, .depvisc = &w->creep_error,
                     .initial_temperature = w->initial_temperature};
}

/* Of the point in lane k, by any law. */
static void respond_alone(Worker *w, const Solid *solid, Points *p, int k, double *stored)
{
    const Mechanics *c = w->ccx;
    int element = p->element + 1, point = p->first_point + k + 1, material = solid->material, law = solid->law, no = 0, symmetry;
    double strain[6], total_strain[6], stress[6], tangent[TANGENT_SIZE], zeros[9] = {0}, unused[9] = {0};
    for (int i = 0; i < 6; i++) strain[i] = p->strain[i][k], total_strain[i] = p->total_strain[i][k];
    memcpy(stress, c->stiini + 6 * (p->at + k), sizeof stress);
    if (law <= USER_MATERIAL && !traits_of(p->element)) {
        LawCall call = call_for(w, solid, &element, &point);
        call.emec = strain, call.stre = stress, call.stiff = stored;
        respond(&call);
    } else {
        mechmodel_(w->constants, tangent, strain, &law, zeros, c->ithermal, c->icmd, zeros, stress, unused, unused, unused,
                   unused, unused, w->curves, c->xstate, c->xstateini, c->ielas, c->matname + NAME_LENGTH * (material - 1),
                   &w->temperature, c->dtime, c->time, c->ttime, &element, &point, c->nstate, c->mi, &no, zeros, c->orab,
                   total_strain, &symmetry, &w->cutback, c->istep, c->iinc, c->ipkon, c->nmethod, c->iperturb,
                   &w->creep_error, &no, c->physcon, c->ncmat, c->nalcon, &material, NAME_LENGTH);
        if (stored) memcpy(stored, tangent, tangent_size(solid->symmetry) * sizeof *tangent);
    }
    /* A brick with mean strains has changed them. */
    for (int i = 0; i < 6; i++) p->stress[i][k] = stress[i], p->strain[i][k] = strain[i], p->total_strain[i][k] = total_strain[i];
}

INLINE void respond_together(Worker *w, const Solid *solid, Points *p, double *tangents)
{
    if (is_linear_elastic(solid)) return respond_elastically(w, solid, p, tangents);
    if (solid->law <= USER_MATERIAL) {
        int element = p->element + 1, point = p->first_point + 1;
        LawCall call = call_for(w, solid, &element, &point);
        call.stre = w->ccx->stiini + 6 * p->at, call.stiff = tangents;
        if (respond_at_four_points(&call, p->strain, p->stress)) return;
    }
    for (int k = 0; k < QUARTET; k++) respond_alone(w, solid, p, k, tangents ? tangents + STIFFNESS_STRIDE * k : NULL);
}

INLINE void find_stresses(Worker *w, const Solid *solid, Points *p, double *tangents)
{
    const Mechanics *c = w->ccx;
    const int quartet = p->first_point / QUARTET;
    const Quartet initial = c->ithermal[0] ? interpolated(solid, quartet, c->t0) : FOUR_TIMES(0);
    const Quartet current = c->ithermal[0] ? interpolated(solid, quartet, c->t1) : FOUR_TIMES(0);
    if (ALL_OF((initial == initial[0]) & (current == current[0])) && !traits_of(p->element)) {
        need_material(w, solid, p->element, initial[0], current[0]);
        take_out_expansion(w, p);
        return respond_together(w, solid, p, tangents);
    }
    Points alone = *p;
    for (int k = 0; k < QUARTET; k++) {
        need_material(w, solid, p->element, initial[k], current[k]);
        take_out_expansion(w, &alone);
        respond_alone(w, solid, &alone, k, tangents ? tangents + STIFFNESS_STRIDE * k : NULL);
        p->stretch[k] = alone.stretch[k];
        for (int i = 0; i < 6; i++)
            p->stress[i][k] = alone.stress[i][k], p->strain[i][k] = alone.strain[i][k], p->total_strain[i][k] = alone.total_strain[i][k];
    }
}

/* From the expanded body back to the initial one. Of an isotropic tangent, only the first number is a modulus. */
INLINE void pull_back(const Solid *solid, Points *p, double *tangents)
{
    const int count = solid->symmetry == ISOTROPIC ? 1 : tangent_size(solid->symmetry);
    for (int c = 0; c < 6; c++) p->stress[c] *= p->stretch;
    for (int k = 0; k < QUARTET && tangents; k++) {
        const double share = 1 / p->stretch[k];
        for (int i = 0; i < count; i++) tangents[STIFFNESS_STRIDE * k + i] *= share;
    }
}

/* The work done on each point, by the trapezoidal rule. */
INLINE void count_work(const Mechanics *c, const Points *p)
{
    Quartet start_strain[6], start_stress[6], work = {0};
    from_rows(c->emeini + 6 * p->at, 6, 6, start_strain);
    from_rows(c->stiini + 6 * p->at, 6, 6, start_stress);
    for (int i = 0; i < 6; i++) work += (p->strain[i] - start_strain[i]) * (p->stress[i] + start_stress[i]) * (i < 3 ? 0.5 : 1);
    for (int k = 0; k < QUARTET; k++) c->ener[2 * (p->at + k)] = c->enerini[2 * (p->at + k)] + work[k];
}

/* As ccx does: all for its output, and at every iteration what a user material or the energy needs. */
INLINE void store(const Mechanics *c, const Solid *solid, const Points *p)
{
    to_rows(p->stress, 6, c->stx + 6 * p->at, 6);
    if (*c->iout > 0) to_rows(p->total_strain, 6, c->eei + 6 * p->at, 6);
    if (*c->iout > 0 || solid->law <= USER_MATERIAL || (*c->iout == 0 && *c->nener)) {
        if (*c->nener) count_work(c, p);
        to_rows(p->strain, 6, c->eme + 6 * p->at, 6);
    }
}

/* The nominal stress P = F S, times the volume. */
INLINE void weigh(const Quartet stress[6], Quartet H[3][3], int large_rotations, Quartet volume, Quartet P[3][3])
{
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++) {
            P[i][k] = stress[VOIGT[i][k]];
            for (int m = 0; m < 3 && large_rotations; m++) P[i][k] += H[i][m] * stress[VOIGT[m][k]];
            P[i][k] *= volume;
        }
}

/* Lanes 1 to 3 of the result are the sums of the three. */
INLINE Quartet sum_each_of_three(const Quartet terms[3])
{
    const Truths even = {0, 4, 2, 6}, odd = {1, 5, 3, 7}, lower = {0, 1, 4, 5}, upper = {2, 3, 6, 7};
    const Quartet none = {0};
    const Quartet x = __builtin_shuffle(none, terms[0], even) + __builtin_shuffle(none, terms[0], odd);
    const Quartet yz = __builtin_shuffle(terms[1], terms[2], even) + __builtin_shuffle(terms[1], terms[2], odd);
    return __builtin_shuffle(x, yz, lower) + __builtin_shuffle(x, yz, upper);
}

INLINE void find_forces(const Solid *solid, int quartet, Quartet P[3][3], Quartet *forces)
{
    const Quartet *g = gradients_of(solid, quartet);
    for (int a = 0; a < solid->nodes; a++, g += 3) {
        Quartet terms[3];
        for (int i = 0; i < 3; i++) terms[i] = P[i][0] * g[0] + P[i][1] * g[1] + P[i][2] * g[2];
        forces[a] = sum_each_of_three(terms) + (quartet ? forces[a] : FOUR_TIMES(0));
    }
}

INLINE void fetch_points(const Mechanics *c, const Solid *solid, size_t at)
{
    const size_t bytes = solid->points * sizeof(double); /* of one number at each point */
    fetch_ahead(solid->gradients, 3 * solid->nodes * bytes);
    fetch_ahead(c->stx + 6 * at, 6 * bytes);
    if (is_linear_elastic(solid)) return;
    fetch_ahead(c->stiini + 6 * at, 6 * bytes);
    fetch_ahead(c->xstateini + *c->nstate * at, *c->nstate * bytes);
    fetch_ahead(c->xstate + *c->nstate * at, *c->nstate * bytes);
    fetch_ahead(c->xstiff + STIFFNESS_STRIDE * at, STIFFNESS_STRIDE * bytes);
}

HOT void update_solid(Worker *w, const Solid *solid, int element, Quartet *forces)
{
    const Mechanics *c = w->ccx;
    const int large_rotations = c->iperturb[1];
    fetch_points(c, solid, (size_t)element * c->mi[0]);
    for (int quartet = 0; quartet < solid->points / QUARTET; quartet++) {
        Points p;
        p.element = element;
        p.first_point = QUARTET * quartet;
        p.at = (size_t)element * c->mi[0] + p.first_point;
        double *tangents = *c->icmd == STRESS_ONLY ? NULL : c->xstiff + STIFFNESS_STRIDE * p.at;
        Quartet H[3][3], P[3][3];
        displacement_gradients(solid, quartet, c->v, c->mi[1] + 1, H);
        find_strains(H, large_rotations, p.total_strain);
        find_stresses(w, solid, &p, tangents);
        if (large_rotations) pull_back(solid, &p, tangents);
        store(c, solid, &p);
        weigh(p.stress, H, large_rotations, ((const Quartet *)solid->volume)[quartet], P);
        find_forces(solid, quartet, P, forces);
    }
}

HOT double add_forces(const Solid *solid, const Quartet *forces, int freedoms, double *fn)
{
    Quartet total = {0};
    for (int a = 0; a < solid->nodes; a++) {
        *(Quartet *)(fn + (size_t)(solid->connectivity[a] - 1) * freedoms) += forces[a];
        total += sizes(forces[a]);
    }
    return total[1] + total[2] + total[3];
}
