/* The points of an element are the lanes of one vector. */
#include "../lanes.h"
#include "tangent.h"

_Static_assert((int)MAX_POINTS == (int)LANES, "a lane for each point");

/* With large rotations, the moduli are followed by the deformation gradient and the stress. */
enum { DEFORMATION = TANGENT_SIZE, STRESS = DEFORMATION + 9, MODULI_WITH_ROTATIONS = STRESS + 6 };

typedef struct {
    Lanes *gradients; /* [node][direction] */
    Lanes *moduli;    /* times the volume; Lame's two constants alone if it is isotropic */
    float *forces;    /* [node][direction], from the second node on */
} Element;

static struct {
    const Solids *solids;
    const Pattern *pattern;
    int generation, large_rotations;
    Element *elements;
    Lanes *storage;
    double *nodal; /* laid out as ccx's displacements */
} tangent;

static int moduli_count(const Solid *solid)
{
    return tangent.large_rotations ? MODULI_WITH_ROTATIONS : solid->symmetry == ISOTROPIC ? 2 : TANGENT_SIZE;
}

static int force_strips(const Solid *solid) { return (3 * solid->nodes + LANES - 1) / LANES; }

static void lay_out(const Solids *solids)
{
    size_t total = 0, forces = 0;
    for (const Solid *solid = solids->elements; solid < solids->elements + solids->count; solid++) {
        total += solid->nodes ? 3 * solid->nodes + moduli_count(solid) : 0;
        forces += force_strips(solid);
    }
    free(tangent.storage), free(tangent.elements);
    tangent.elements = zeroed(solids->count, sizeof(Element));
    Lanes *next = tangent.storage = memset(new_lanes(total + forces), 0, (total + forces) * sizeof(Lanes));
    Lanes *next_forces = next + total;
    for (int e = 0; e < solids->count; e++) {
        const Solid *solid = solids->elements + e;
        if (!solid->nodes) continue;
        tangent.elements[e] = (Element){next, next + 3 * solid->nodes, (float *)next_forces};
        for (int p = 0; p < solid->points; p++)
            for (int a = 0; a < solid->nodes; a++)
                for (int k = 0; k < 3; k++) next[3 * a + k][p] = gradients_of(solid, p / QUARTET)[3 * a + k][p % QUARTET];
        next += 3 * solid->nodes + moduli_count(solid);
        next_forces += force_strips(solid);
    }
}

HOT static void take_moduli(const Solid *solid, const State *state, size_t element, Lanes *moduli)
{
    Quartet H[3][3];
    for (int p = 0; p < solid->points; p++) {
        if (state->large_rotations && p % QUARTET == 0)
            displacement_gradients(solid, p / QUARTET, state->displacements, state->mesh.mi[1] + 1, H);
        const size_t at = element * state->mesh.mi[0] + p;
        const double *stored = state->moduli + STIFFNESS_STRIDE * at, volume = solid->volume[p];
        if (moduli_count(solid) == 2) {
            const double shear = stored[0] / (2 * (1 + stored[1]));
            moduli[0][p] = volume * 2 * shear * stored[1] / (1 - 2 * stored[1]);
            moduli[1][p] = volume * shear;
            continue;
        }
        double C[6][6], packed[TANGENT_SIZE];
        if (solid->symmetry != ANISOTROPIC) {
            unpack_tangent(solid->symmetry, stored, C);
            pack_tangent(C, packed);
            stored = packed;
        }
        for (int k = 0; k < TANGENT_SIZE; k++) moduli[k][p] = volume * stored[k];
        if (!state->large_rotations) continue;
        for (int k = 0; k < 9; k++) moduli[DEFORMATION + k][p] = H[k / 3][k % 3][p % QUARTET] + (k % 4 == 0);
        for (int c = 0; c < 6; c++) moduli[STRESS + c][p] = volume * state->stresses[6 * at + c];
    }
}

void prepare_tangent(const Solids *solids, const Pattern *pattern, const State *state)
{
    const int is_stale = tangent.generation != solids->generation || tangent.large_rotations != state->large_rotations;
    tangent.solids = solids;
    tangent.pattern = pattern;
    tangent.generation = solids->generation;
    tangent.large_rotations = state->large_rotations;
    if (is_stale) lay_out(solids);
    free(tangent.nodal);
    tangent.nodal = zeroed((size_t)pattern->nodes * pattern->freedoms, sizeof(double));
#pragma omp parallel for schedule(dynamic, 256) num_threads(threads_for(pattern->equations))
    for (int e = 0; e < solids->count; e++)
        if (solids->elements[e].nodes) take_moduli(solids->elements + e, state, e, tangent.elements[e].moduli);
}

/* S = C : sym(H) */
INLINE void stress_of(const Lanes *moduli, int is_isotropic, Lanes H[3][3], Lanes S[6])
{
    const Lanes strain[6] = {H[0][0], H[1][1], H[2][2], H[0][1] + H[1][0], H[0][2] + H[2][0], H[1][2] + H[2][1]};
    if (is_isotropic) {
        const Lanes pressure = moduli[0] * (strain[0] + strain[1] + strain[2]);
        for (int c = 0; c < 3; c++) S[c] = pressure + 2 * moduli[1] * strain[c];
        for (int c = 3; c < 6; c++) S[c] = moduli[1] * strain[c];
        return;
    }
    for (int c = 0; c < 6; c++) {
        S[c] = (Lanes){0};
        for (int d = 0; d < 6; d++) S[c] += moduli[packed_index(c, d)] * strain[d];
    }
}

/* The change of the nominal stress: P = F (C : sym(F' H)) + H S, with S the stress so far. */
INLINE void nominal_stress_of(const Lanes *moduli, Lanes H[3][3], Lanes P[3][3])
{
    const Lanes *F = moduli + DEFORMATION, *S = moduli + STRESS;
    Lanes pulled[3][3], change[6];
    for (int m = 0; m < 3; m++)
        for (int k = 0; k < 3; k++) pulled[m][k] = F[m] * H[0][k] + F[3 + m] * H[1][k] + F[6 + m] * H[2][k];
    stress_of(moduli, 0, pulled, change);
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++) {
            P[i][k] = (Lanes){0};
            for (int m = 0; m < 3; m++) P[i][k] += F[3 * i + m] * change[VOIGT[m][k]] + H[i][m] * S[VOIGT[m][k]];
        }
}

/* Displacements are taken relative to the first node before they are rounded, and that node's force balances the
 * others'. So a large rigid translation costs no digits. */
HOT static void find_change(const Solid *solid, const Element *element, const double *nodal, size_t freedoms)
{
    const double *origin = nodal + (solid->connectivity[0] - 1) * freedoms + 1;
    const Lanes *g = element->gradients;
    Lanes H[3][3] = {0}, P[3][3], S[6], forces[3 * MAX_NODES + LANES];
    for (int a = 1; a < solid->nodes; a++) {
        const double *u = nodal + (solid->connectivity[a] - 1) * freedoms + 1;
        for (int i = 0; i < 3; i++) {
            const float relative = a < solid->true_nodes ? u[i] - origin[i] : u[i];
            for (int k = 0; k < 3; k++) H[i][k] += relative * g[3 * a + k];
        }
    }
    if (tangent.large_rotations) {
        nominal_stress_of(element->moduli, H, P);
    } else {
        stress_of(element->moduli, solid->symmetry == ISOTROPIC, H, S);
        for (int i = 0; i < 3; i++)
            for (int k = 0; k < 3; k++) P[i][k] = S[VOIGT[i][k]];
    }
    int count = 0;
    for (int a = 1; a < solid->nodes; a++)
        for (int i = 0; i < 3; i++) forces[count++] = P[i][0] * g[3 * a] + P[i][1] * g[3 * a + 1] + P[i][2] * g[3 * a + 2];
    for (int k = 0; k < LANES; k++) forces[count + k] = (Lanes){0};
    for (int k = 0; k < count; k += LANES) sum_each(forces + k, (Lanes *)(element->forces + k));
}

static void add_change(const Solid *solid, const float *forces, double *nodal, size_t freedoms)
{
    double balance[3] = {0};
    for (int a = 1; a < solid->nodes; a++, forces += 3) {
        double *sum = nodal + (solid->connectivity[a] - 1) * freedoms + 1;
        for (int i = 0; i < 3; i++) sum[i] += forces[i];
        for (int i = 0; i < 3 && a < solid->true_nodes; i++) balance[i] += forces[i];
    }
    for (int i = 0; i < 3; i++) nodal[(solid->connectivity[0] - 1) * freedoms + 1 + i] -= balance[i];
}

void apply_tangent(const double *x, double *y)
{
    const Pattern *pattern = tangent.pattern;
    const Solid *solids = tangent.solids->elements;
    const int count = tangent.solids->count;
    spread_to_nodes(pattern, x, tangent.nodal);
#pragma omp parallel for schedule(dynamic, 256) num_threads(threads_for(pattern->equations))
    for (int e = 0; e < count; e++)
        if (solids[e].nodes) find_change(solids + e, tangent.elements + e, tangent.nodal, pattern->freedoms);
    memset(tangent.nodal, 0, (size_t)pattern->nodes * pattern->freedoms * sizeof(double));
    for (int e = 0; e < count; e++)
        if (solids[e].nodes) add_change(solids + e, tangent.elements[e].forces, tangent.nodal, pattern->freedoms);
    gather_from_nodes(pattern, tangent.nodal, y);
}
