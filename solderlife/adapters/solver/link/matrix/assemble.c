/* Where each entry lands in the matrix is found once. At small strain, linear-elastic elements are summed again only
 * when their constants change. */
#include "../elements/bricks.h"
#include "../elements/traits.h"
#include "../newton/newton.h"
#include "assemble.h"

/* The derivative of the nominal stress [i][k] by the displacement gradient [j][l]. */
typedef double Moduli[3][3][3][3];

static inline void unpack_moduli(int symmetry, const double *packed, Moduli A)
{
    double C[6][6];
    /* With a constant symmetry, each call compiles to straight copies. */
    if (symmetry == ISOTROPIC) unpack_tangent(ISOTROPIC, packed, C);
    else if (symmetry == ORTHOTROPIC) unpack_tangent(ORTHOTROPIC, packed, C);
    else unpack_tangent(ANISOTROPIC, packed, C);
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++)
            for (int j = 0; j < 3; j++)
                for (int l = 0; l < 3; l++) A[i][k][j][l] = C[VOIGT[i][k]][VOIGT[j][l]];
}

/* A[i k j l] = F[i m] C[m k n l] F[j n] + (i == j) S[k l] */
static inline void follow_deformation(Moduli A, double gradient[3][3], const double *stress)
{
    Moduli half;
    for (int i = 0; i < 3; i++) gradient[i][i] += 1;
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++)
            for (int n = 0; n < 3; n++)
                for (int l = 0; l < 3; l++)
                    half[i][k][n][l] = gradient[i][0] * A[0][k][n][l] + gradient[i][1] * A[1][k][n][l] +
                                       gradient[i][2] * A[2][k][n][l];
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++)
            for (int j = i; j < 3; j++)
                for (int l = 0; l < 3; l++)
                    A[i][k][j][l] = gradient[j][0] * half[i][k][0][l] + gradient[j][1] * half[i][k][1][l] +
                                    gradient[j][2] * half[i][k][2][l] + (i == j) * stress[VOIGT[k][l]];
}

/* K[a i][b j] = sum over points, k and l of volume g[k][a] A[i k j l] g[l][b] */
INLINE void padded_entries(const Solid *solid, const Moduli *A, double *entries, const int padded)
{
    double weighted[3 * MAX_POINTS][padded];
    double g[3 * MAX_POINTS][padded];
    for (int p = 0; p < solid->points; p++)
        for (int a = 0; a < padded; a++)
            for (int k = 0; k < 3; k++) g[3 * p + k][a] = a < solid->nodes ? gradients_of(solid, p / QUARTET)[3 * a + k][p % QUARTET] : 0;
    for (int i = 0; i < 3; i++)
        for (int j = i; j < 3; j++) {
            for (int p = 0; p < solid->points; p++)
                for (int k = 0; k < 3; k++) {
                    const double *by = A[p][i][k][j];
                    for (int b = 0; b < padded; b++)
                        weighted[3 * p + k][b] = solid->volume[p] *
                            (by[0] * g[3 * p][b] + by[1] * g[3 * p + 1][b] + by[2] * g[3 * p + 2][b]);
                }
            for (int b = 0; b < solid->nodes; b++) {
                double column[padded];
                for (int a = 0; a < padded; a++) column[a] = 0;
                for (int row = 0; row < 3 * solid->points; row++)
                    for (int a = 0; a < padded; a++) column[a] += g[row][a] * weighted[row][b];
                for (int a = i == j ? b : 0; a < solid->nodes; a++) *entries++ = column[a];
            }
        }
}

HOT static void find_entries(const Solid *solid, const State *state, size_t element, double *entries)
{
    Moduli A[MAX_POINTS];
    Quartet H[3][3];
    for (int p = 0; p < solid->points; p++) {
        if (state->large_rotations && p % QUARTET == 0)
            displacement_gradients(solid, p / QUARTET, state->displacements, state->mesh.mi[1] + 1, H);
        double gradient[3][3];
        for (int k = 0; k < 9 && state->large_rotations; k++) gradient[k / 3][k % 3] = H[k / 3][k % 3][p % QUARTET];
        size_t at = element * state->mesh.mi[0] + p;
        unpack_moduli(solid->symmetry, state->moduli + STIFFNESS_STRIDE * at, A[p]);
        if (state->large_rotations) follow_deformation(A[p], gradient, state->stresses + 6 * at);
    }
    /* A constant width lets the compiler keep a column in registers. */
    if (solid->nodes == 8) padded_entries(solid, A, entries, 8);
    else if (solid->nodes <= 12) padded_entries(solid, A, entries, 12);
    else padded_entries(solid, A, entries, 20);
}

static void add_brick_change(const State *state, int element, double *entries)
{
    double K[BRICK_FREEDOMS][BRICK_FREEDOMS];
    brick_stiffness_change(&state->mesh, element, state->displacements, state->large_rotations, state->moduli, K);
    for (int i = 0; i < 3; i++)
        for (int j = i; j < 3; j++)
            for (int b = 0; b < BRICK_NODES; b++)
                for (int a = i == j ? b : 0; a < BRICK_NODES; a++) *entries++ += K[3 * a + i][3 * b + j];
}

/* From one call to the next. */
static struct {
    const Solids *solids;
    const Pattern *pattern;
    const State *state;
    int structure;          /* as last compared */
    int has_new_slots;
    Placement *places;      /* of each element; without slots if ccx assembles it */
    int count, generation;  /* of the solids that the slots belong to */
    double *elastic_values; /* the sum of the linear-elastic elements */
    int deformed;           /* whether that sum followed the displacements */
    double *values;
} kept;

void plan_tangent(const Solids *solids, const Pattern *pattern, const State *state, const int *loads, int load_count)
{
    static Snapshot freedoms, columns, rows, loaded;
    kept.solids = solids;
    kept.pattern = pattern;
    kept.state = state;
    int stale = kept.generation != solids->generation;
    stale |= changed(&loaded, loads, 2 * load_count * sizeof(int));
    if (kept.structure != newton.structure) {
        kept.structure = newton.structure;
        stale |= changed(&freedoms, pattern->nactdof, (size_t)pattern->nodes * pattern->freedoms * sizeof(int));
        stale |= changed(&columns, pattern->jq, (pattern->equations + 1) * sizeof(int));
        stale |= changed(&rows, pattern->irow, pattern->entries * sizeof(int));
    }
    stale |= terms_changed(pattern);
    if (!stale) return;

    for (int e = 0; e < kept.count; e++) free_placement(kept.places + e);
    free(kept.places);
    free(kept.elastic_values);
    free(kept.values);
    size_t slot_count = (size_t)pattern->entries + pattern->equations + 1;
    kept.count = solids->count;
    kept.generation = solids->generation;
    kept.places = zeroed(kept.count, sizeof(Placement));
    kept.elastic_values = zeroed(slot_count, sizeof(double));
    kept.values = zeroed(slot_count, sizeof(double));
#pragma omp parallel for schedule(dynamic, 64) num_threads(threads_for(pattern->equations))
    for (int e = 0; e < kept.count; e++)
        if (solids->elements[e].nodes) kept.places[e] = place_element(solids->elements + e, pattern);
    /* ccx integrates face loads with the stiffness. */
    for (int i = 0; i < load_count; i++) {
        int e = loads[2 * i] - 1;
        if (e >= 0 && e < kept.count) free_placement(kept.places + e);
    }
    kept.has_new_slots = 1;
}

int is_left_to_ccx(int element) { return !kept.places[element].slots; }

static int elastic_constants_changed(const Solids *solids, const State *state)
{
    static Snapshot known;
    size_t most = 1;
    for (const Solid *solid = solids->elements; solid < solids->elements + solids->count; solid++)
        if (is_linear_elastic(solid)) most += solid->points * tangent_size(solid->symmetry);
    double *constants = zeroed(most, sizeof(double));
    double *next = constants;
    for (int e = 0; e < solids->count; e++) {
        const Solid *solid = solids->elements + e;
        if (!kept.places[e].slots || !is_linear_elastic(solid)) continue;
        int size = tangent_size(solid->symmetry);
        const double *moduli = state->moduli + STIFFNESS_STRIDE * (size_t)e * state->mesh.mi[0];
        for (int p = 0; p < solid->points; p++, next += size)
            memcpy(next, moduli + STIFFNESS_STRIDE * p, size * sizeof(double));
    }
    int result = changed(&known, constants, (next - constants) * sizeof(double));
    free(constants);
    return result;
}

static void add_entries(const Solid *solid, const Pattern *pattern, const Placement *place, const double *entries,
                        double *values)
{
    if (place->equations) return add_tied_entries(solid, pattern, place, entries, values);
    for (int k = 0; k < 3 * solid->nodes * (3 * solid->nodes + 1) / 2; k++) values[place->slots[k]] += entries[k];
}

static int is_summed(int e, int elastic) { return kept.places[e].slots && is_linear_elastic(kept.solids->elements + e) == elastic; }

static void add_elements(const Solids *solids, const Pattern *pattern, int elastic, const State *state, double *values)
{
#pragma omp parallel num_threads(threads_for(pattern->equations))
    {
        double (*entries)[MAX_ENTRIES] = allocated(malloc(RUN * sizeof *entries));
#pragma omp for ordered schedule(static, 1)
        for (int first = 0; first < solids->count; first += RUN) {
            const int end = end_of_run(solids, first);
            for (int e = first; e < end; e++) {
                if (!is_summed(e, elastic)) continue;
                find_entries(solids->elements + e, state, e, entries[e - first]);
                if (traits_of(e) & MEAN_STRAINS) add_brick_change(state, e, entries[e - first]);
            }
#pragma omp ordered
            for (int e = first; e < end; e++)
                if (is_summed(e, elastic)) add_entries(solids->elements + e, pattern, kept.places + e, entries[e - first], values);
        }
        free(entries);
    }
}

double *assembled_tangent(void)
{
    const Pattern *pattern = kept.pattern;
    const State *state = kept.state;
    size_t bytes = ((size_t)pattern->entries + pattern->equations) * sizeof(double);
    int stale = kept.has_new_slots | elastic_constants_changed(kept.solids, state) | coefficients_changed(pattern);
    if (stale || kept.deformed || state->large_rotations) {
        memset(kept.elastic_values, 0, bytes);
        add_elements(kept.solids, pattern, 1, state, kept.elastic_values);
        kept.deformed = state->large_rotations;
        kept.has_new_slots = 0;
    }
    copy_in_shares(kept.values, kept.elastic_values, bytes / sizeof(double));
    add_elements(kept.solids, pattern, 0, state, kept.values);
    return kept.values;
}
