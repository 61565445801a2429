/* ccx's arrays of nodes, elements and materials, under its own names. Elements count from zero here. */
#ifndef SOLDERLIFE_MESH_H
#define SOLDERLIFE_MESH_H

#include "routines.h"

typedef struct {
    double *co;   /* coordinates, [node][axis] */
    int *kon;     /* the nodes of all elements */
    int *ipkon;   /* where an element starts in kon; negative if it is absent */
    char *lakon;  /* each element's type */
    int *ielmat;  /* each element's material, counted from one; negative while it is being added */
    int *nelcon;  /* each material's law */
    char *matname;
    int *mi;      /* the most points of an element, the last freedom of a node, and the most layers */
} Mesh;

/* For use where ccx's arguments of these names are in scope. */
#define MESH_OF_ARGUMENTS(labels) {co, kon, ipkon, labels, ielmat, nelcon, matname, mi}

static inline int *nodes_of(const Mesh *mesh, int element) { return mesh->kon + mesh->ipkon[element]; }

static inline const char *label_of(const Mesh *mesh, int element)
{
    return mesh->lakon + LABEL_LENGTH * (size_t)element;
}

static inline int material_of(const Mesh *mesh, int element) { return mesh->ielmat[(size_t)element * mesh->mi[2]]; }

static inline int law_of(const Mesh *mesh, int material) { return mesh->nelcon[2 * (material - 1)]; }

static inline int expands_unequally(const int *nalcon, int material) { return nalcon[2 * (material - 1)] > 1; }

static inline char *name_of(const Mesh *mesh, int material) { return mesh->matname + NAME_LENGTH * (material - 1); }

/* Where a node's x lies in an array of displacements or forces, which holds its temperature first. */
static inline size_t first_freedom(const Mesh *mesh, int node) { return (size_t)(node - 1) * (mesh->mi[1] + 1) + 1; }

static inline void gather_coordinates(const Mesh *mesh, const int *nodes, int count, double coordinates[][3])
{
    for (int a = 0; a < count; a++) memcpy(coordinates[a], mesh->co + 3 * (size_t)(nodes[a] - 1), 3 * sizeof(double));
}

#endif
