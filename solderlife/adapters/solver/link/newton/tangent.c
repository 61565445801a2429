/* The points of an element are the lanes of one vector. */
#include "../lanes.h"
#include "tangent.h"

_Static_assert((int)MAX_POINTS == (int)LANES, "a lane for each point");

/* Half a vector: four points, or a node's three numbers after an unused one, where ccx has its temperature. */
typedef float FourFloats __attribute__((vector_size(16), may_alias));

typedef struct {
    Lanes *gradients; /* [node][direction] */
    Lanes *moduli;    /* times the volume; as ccx stores them, but Lame's two if it is isotropic */
} Element;

static struct {
    const Solids *solids;
    const Pattern *pattern;
    int generation, large_rotations;
    Element *elements;
    Lanes *storage;
    double *displacements, *forces; /* laid out as ccx's displacements */
} tangent;

/* With large rotations, the moduli are followed by the deformation gradient and the stress. */
static int moduli_count(const Solid *solid) { return tangent_size(solid->symmetry) + (tangent.large_rotations ? 9 + 6 : 0); }

static void lay_out(const Solids *solids)
{
    size_t total = 0;
    for (const Solid *solid = solids->elements; solid < solids->elements + solids->count; solid++)
        total += solid->nodes ? 3 * solid->nodes + moduli_count(solid) : 0;
    free(tangent.storage), free(tangent.elements);
    tangent.elements = zeroed(solids->count + 1, sizeof(Element));
    Lanes *next = tangent.storage = memset(new_lanes(total), 0, total * sizeof(Lanes));
    for (int e = 0; e < solids->count; e++) {
        const Solid *solid = solids->elements + e;
        if (!solid->nodes) continue;
        tangent.elements[e] = (Element){next, next + 3 * solid->nodes};
        for (int p = 0; p < solid->points; p++)
            for (int a = 0; a < solid->nodes; a++)
                for (int k = 0; k < 3; k++) next[3 * a + k][p] = gradients_of(solid, p / QUARTET)[3 * a + k][p % QUARTET];
        next += 3 * solid->nodes + moduli_count(solid);
    }
}

/* The lanes of four points. */
INLINE void put_four(Lanes *lanes, int quartet, Quartet values) { ((FourFloats *)lanes)[quartet] = __builtin_convertvector(values, FourFloats); }

INLINE void take_four_moduli(const Solid *solid, const State *state, size_t at, int quartet, Lanes *moduli)
{
    const Quartet volume = ((const Quartet *)solid->volume)[quartet];
    Quartet stored[TANGENT_SIZE], H[3][3], stress[6];
    from_rows(state->moduli + STIFFNESS_STRIDE * at, STIFFNESS_STRIDE, tangent_size(solid->symmetry), stored);
    if (solid->symmetry == ISOTROPIC) {
        const Quartet shear = stored[0] / (2 * (1 + stored[1]));
        put_four(moduli, quartet, volume * 2 * shear * stored[1] / (1 - 2 * stored[1]));
        put_four(moduli + 1, quartet, volume * shear);
    } else {
        for (int k = 0; k < tangent_size(solid->symmetry); k++) put_four(moduli + k, quartet, volume * stored[k]);
    }
    if (!state->large_rotations) return;

    Lanes *deformation = moduli + tangent_size(solid->symmetry);
    displacement_gradients(solid, quartet, state->displacements, state->mesh.mi[1] + 1, H);
    from_rows(state->stresses + 6 * at, 6, 6, stress);
    for (int k = 0; k < 9; k++) put_four(deformation + k, quartet, H[k / 3][k % 3] + (k % 4 == 0));
    for (int c = 0; c < 6; c++) put_four(deformation + 9 + c, quartet, volume * stress[c]);
}

HOT static void take_moduli(const Solid *solid, const State *state, size_t element, Lanes *moduli)
{
    for (int quartet = 0; quartet < solid->points / QUARTET; quartet++)
        take_four_moduli(solid, state, element * state->mesh.mi[0] + QUARTET * quartet, quartet, moduli);
}

void prepare_tangent(const Solids *solids, const Pattern *pattern, const State *state)
{
    const int is_stale = tangent.generation != solids->generation || tangent.large_rotations != state->large_rotations;
    tangent.solids = solids;
    tangent.pattern = pattern;
    tangent.generation = solids->generation;
    tangent.large_rotations = state->large_rotations;
    if (is_stale) lay_out(solids);
    const size_t freedoms = (size_t)pattern->nodes * pattern->freedoms;
    tangent.displacements = allocated(realloc(tangent.displacements, 2 * freedoms * sizeof(double)));
    tangent.forces = tangent.displacements + freedoms;
#pragma omp parallel for schedule(dynamic, 256) num_threads(threads_for(pattern->equations))
    for (int e = 0; e < solids->count; e++)
        if (solids->elements[e].nodes) take_moduli(solids->elements + e, state, e, tangent.elements[e].moduli);
}

/* S = C : sym(H) */
INLINE void stress_of(const Lanes *moduli, int symmetry, Lanes H[3][3], Lanes S[6])
{
    const Lanes strain[6] = {H[0][0], H[1][1], H[2][2], H[0][1] + H[1][0], H[0][2] + H[2][0], H[1][2] + H[2][1]};
    if (symmetry == ISOTROPIC) {
        const Lanes pressure = moduli[0] * (strain[0] + strain[1] + strain[2]);
        for (int c = 0; c < 3; c++) S[c] = pressure + 2 * moduli[1] * strain[c];
        for (int c = 3; c < 6; c++) S[c] = moduli[1] * strain[c];
        return;
    }
#pragma GCC unroll 6
    for (int c = 0; c < 6; c++) {
        S[c] = (Lanes){0};
        if (symmetry == ORTHOTROPIC && c >= 3) S[c] = moduli[3 + c] * strain[c];
        for (int d = 0; d < 3 && (symmetry == ANISOTROPIC || c < 3); d++) S[c] += moduli[packed_index(c, d)] * strain[d];
        for (int d = 3; d < 6 && symmetry == ANISOTROPIC; d++) S[c] += moduli[packed_index(c, d)] * strain[d];
    }
}

/* The change of the nominal stress: P = F (C : sym(F' H)) + H S, with S the stress so far. */
INLINE void nominal_stress_of(const Lanes *moduli, int symmetry, Lanes H[3][3], Lanes P[3][3])
{
    const Lanes *F = moduli + tangent_size(symmetry), *S = F + 9;
    Lanes pulled[3][3], change[6];
    for (int m = 0; m < 3; m++)
        for (int k = 0; k < 3; k++) pulled[m][k] = F[m] * H[0][k] + F[3 + m] * H[1][k] + F[6 + m] * H[2][k];
    stress_of(moduli, symmetry, pulled, change);
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++) {
            P[i][k] = (Lanes){0};
            for (int m = 0; m < 3; m++) P[i][k] += F[3 * i + m] * change[VOIGT[m][k]] + H[i][m] * S[VOIGT[m][k]];
        }
}

/* Displacements are taken relative to the first node before they are rounded, and that node's force balances the
 * others'. So a large rigid translation costs no digits. */
HOT static void find_change(const Solid *solid, const Element *element, const double *nodal, size_t freedoms, FourFloats *forces)
{
    const Quartet origin = *(const Quartet *)(nodal + (solid->connectivity[0] - 1) * freedoms);
    const Lanes *g = element->gradients;
    fetch_ahead(element->moduli, moduli_count(solid) * sizeof(Lanes));
    Lanes H[3][3], P[3][3], S[6];
#pragma GCC unroll 9
    for (int k = 0; k < 9; k++) H[k / 3][k % 3] = (Lanes){0};
    for (int a = 1; a < solid->nodes; a++) {
        const double *u = nodal + (solid->connectivity[a] - 1) * freedoms;
        const Quartet relative = *(const Quartet *)u - (a < solid->true_nodes ? origin : FOUR_TIMES(0));
        const FourFloats rounded = __builtin_convertvector(relative, FourFloats);
        for (int i = 0; i < 3; i++)
            for (int k = 0; k < 3; k++) H[i][k] += rounded[i + 1] * g[3 * a + k];
    }
    if (tangent.large_rotations) {
        nominal_stress_of(element->moduli, solid->symmetry, H, P);
    } else {
        stress_of(element->moduli, solid->symmetry, H, S);
        for (int i = 0; i < 3; i++)
            for (int k = 0; k < 3; k++) P[i][k] = S[VOIGT[i][k]];
    }
    /* Two nodes fill a vector. If the last has no partner, it is taken twice. */
    for (int a = 1; a < solid->nodes; a += 2) {
        const Lanes *pair[2] = {g + 3 * a, g + 3 * (a + 1 < solid->nodes ? a + 1 : a)};
        Lanes terms[LANES];
        fetch_ahead(element[1].gradients + 3 * (a - 1), 6 * sizeof(Lanes));
        for (int k = 0; k < 2; k++) {
            terms[4 * k] = (Lanes){0};
            for (int i = 0; i < 3; i++) terms[4 * k + 1 + i] = P[i][0] * pair[k][0] + P[i][1] * pair[k][1] + P[i][2] * pair[k][2];
        }
        sum_each(terms, (Lanes *)(forces + a - 1));
    }
}

HOT static void add_change(const Solid *solid, const FourFloats *forces, double *nodal, size_t freedoms)
{
    Quartet balance = {0};
    for (int a = 1; a < solid->nodes; a++) {
        const Quartet force = __builtin_convertvector(forces[a - 1], Quartet);
        *(Quartet *)(nodal + (solid->connectivity[a] - 1) * freedoms) += force;
        if (a < solid->true_nodes) balance += force;
    }
    *(Quartet *)(nodal + (solid->connectivity[0] - 1) * freedoms) -= balance;
}

void apply_tangent(const double *x, double *y)
{
    const Pattern *pattern = tangent.pattern;
    const Solid *solids = tangent.solids->elements;
    spread_to_nodes(pattern, x, tangent.displacements);
    memset(tangent.forces, 0, (size_t)pattern->nodes * pattern->freedoms * sizeof(double));
#pragma omp parallel for ordered schedule(static, 1) num_threads(threads_for(pattern->equations))
    for (int first = 0; first < tangent.solids->count; first += RUN) {
        FourFloats forces[RUN][MAX_NODES]; /* from the second node on */
        const int end = end_of_run(tangent.solids, first);
        for (int e = first; e < end; e++)
            if (solids[e].nodes)
                find_change(solids + e, tangent.elements + e, tangent.displacements, pattern->freedoms, forces[e - first]);
#pragma omp ordered
        for (int e = first; e < end; e++)
            if (solids[e].nodes) add_change(solids + e, forces[e - first], tangent.forces, pattern->freedoms);
    }
    gather_from_nodes(pattern, tangent.forces, y);
}
