#include <math.h>
#include "elements/traits.h"
#include "solids.h"

typedef void Shape(PARAMETERS(SHAPE) int *iflag);

typedef struct {
    const char *label;
    int nodes, points;
    Shape *shape;
    Quartet interpolation[MAX_POINTS / QUARTET][MAX_NODES];
} Kind;

/* C3D8I keeps its incompatible modes in three extra nodes. */
static Kind kinds[] = {{"C3D8    ", 8, 8, shape8h_, {{0}}},
                       {"C3D8I   ", 11, 8, shape8hu_, {{0}}},
                       {"C3D20R  ", 20, 8, shape20h_, {{0}}},
                       {"C3D10   ", 10, 4, shape10tet_, {{0}}}};

static double gauss_point(int points, int point, double at[3])
{
    for (int k = 0; k < 3; k++)
        at[k] = points == 8 ? (point >> k & 1 ? 1 : -1) / sqrt(3)
                            : (point == k + 1 ? 5 + 3 * sqrt(5) : 5 - sqrt(5)) / 20;
    return points == 8 ? 1 : 1.0 / 24;
}

static int has_repeated_node(const int *nodes, int count)
{
    for (int a = 0; a < count; a++)
        for (int b = 0; b < a; b++)
            if (nodes[a] == nodes[b]) return 1;
    return 0;
}

static int has_common_law(const Mesh *mesh, int material)
{
    int law = law_of(mesh, material);
    if (law == ISOTROPIC_ELASTIC || law == ORTHOTROPIC_ELASTIC || law == ANISOTROPIC_ELASTIC) return 1;
    if (law <= USER_MATERIAL) return is_our_material(name_of(mesh, material));
    return law == MISES_PLASTIC || law == NORTON_PLASTIC;
}

/* NULL for an element that is left to ccx. */
static Kind *kind_of(const Mesh *mesh, int element)
{
    int material = material_of(mesh, element);
    if (mesh->ipkon[element] < 0 || material <= 0 || !has_common_law(mesh, material)) return NULL;
    for (Kind *kind = kinds; kind < kinds + sizeof kinds / sizeof *kinds; kind++)
        if (!strncmp(label_of(mesh, element), kind->label, LABEL_LENGTH))
            return has_repeated_node(nodes_of(mesh, element), kind->nodes) ? NULL : kind;
    return NULL;
}

static int stored_symmetry(int law, int element)
{
    if (traits_of(element) & FULL_TANGENT) return ANISOTROPIC;
    return law == ISOTROPIC_ELASTIC ? ISOTROPIC : law == ORTHOTROPIC_ELASTIC ? ORTHOTROPIC : ANISOTROPIC;
}

static void make_solid(const Mesh *mesh, int element, Kind *kind, Solid *solid)
{
    const int gradient_count = kind->points / QUARTET * 3 * kind->nodes;
    *solid = (Solid){
        .nodes = kind->nodes,
        .true_nodes = kind->nodes == 11 ? 8 : kind->nodes,
        .points = kind->points,
        .material = material_of(mesh, element),
        .law = law_of(mesh, material_of(mesh, element)),
        .connectivity = nodes_of(mesh, element),
        .interpolation = kind->interpolation[0],
        .gradients = allocated(aligned_alloc(sizeof(Quartet), gradient_count * sizeof(Quartet))),
    };
    solid->symmetry = stored_symmetry(solid->law, element);
    double coordinates[26][3], shape[26][4], at[3], jacobian;
    int with_gradients = 3, linear_brick = kind->nodes == 8 || kind->nodes == 11;
    gather_coordinates(mesh, solid->connectivity, kind->nodes, coordinates);
    for (int p = 0; p < kind->points; p++) {
        double weight = gauss_point(kind->points, p, at);
        kind->shape(at, at + 1, at + 2, coordinates[0], &jacobian, shape[0], &with_gradients);
        if (jacobian < 1e-20) solid->nodes = 0; /* ccx reports it */
        solid->volume[p] = weight * jacobian;
        for (int a = 0; a < kind->nodes; a++) {
            /* A linear brick has one temperature, the mean of its corners. */
            kind->interpolation[p / QUARTET][a][p % QUARTET] = linear_brick ? (a < 8) / 8.0 : shape[a][3];
            for (int k = 0; k < 3; k++) solid->gradients[3 * (p / QUARTET * kind->nodes + a) + k][p % QUARTET] = shape[a][k];
        }
    }
}

/* Whether ccx has changed anything that the solids were made from. Its arrays carry no lengths, so the part of
 * each to compare is found from the solids themselves. */
static int is_stale(const Solids *solids, const Mesh *mesh, int count)
{
    static Snapshot starts, materials, laws, nodes, coordinates;
    int stale = changed(&starts, mesh->ipkon, count * sizeof(int));
    stale |= changed(&materials, mesh->ielmat, (size_t)count * mesh->mi[2] * sizeof(int));

    int used = 0, last_node = 0, last_material = 0;
    for (int e = 0; e < solids->count && !stale; e++) {
        const Solid *solid = solids->elements + e;
        if (solid->nodes && mesh->ipkon[e] + solid->nodes > used) used = mesh->ipkon[e] + solid->nodes;
        if (solid->material > last_material) last_material = solid->material;
    }
    for (int i = 0; i < used; i++)
        if (mesh->kon[i] > last_node) last_node = mesh->kon[i];
    stale |= changed(&nodes, mesh->kon, used * sizeof(int));
    stale |= changed(&laws, mesh->nelcon, 2 * last_material * sizeof(int));
    stale |= changed(&coordinates, mesh->co, 3 * (size_t)last_node * sizeof(double));
    return stale;
}

const Solids *solids_of(const Mesh *mesh, int count)
{
    static Solids solids;
    if (is_stale(&solids, mesh, count)) {
        for (int e = 0; e < solids.count; e++) free(solids.elements[e].gradients);
        free(solids.elements);
        solids.elements = zeroed(count, sizeof(Solid));
        solids.count = count;
        solids.generation++;
        for (int e = 0; e < count; e++) {
            Kind *kind = kind_of(mesh, e);
            if (kind) make_solid(mesh, e, kind, solids.elements + e);
        }
    }
    /* ccx moves its arrays between steps. */
    for (int e = 0; e < count; e++)
        if (solids.elements[e].nodes) solids.elements[e].connectivity = nodes_of(mesh, e);
    return &solids;
}
