/* The common solid elements, with their shape-function gradients computed once for a whole run. */
#ifndef SOLDERLIFE_SOLIDS_H
#define SOLDERLIFE_SOLIDS_H

#include "../laws/quartets.h"
#include "mesh.h"
#include "tensors.h"

enum { MAX_NODES = 20, MAX_POINTS = 8 };

typedef struct {
    int nodes, points; /* no nodes: the element is left to ccx */
    int true_nodes;    /* those that are not incompatible modes */
    int material, law;
    int symmetry;      /* the form in which its tangent is stored: see tensors.h */
    const int *connectivity;
    const Quartet *interpolation; /* [quartet of points][MAX_NODES], for temperatures */
    double volume[MAX_POINTS];
    Quartet *gradients;           /* [quartet of points][node][direction] */
} Solid;

typedef struct {
    Solid *elements;
    int count;
    int generation; /* changes whenever the elements were made again */
} Solids;

/* Threads take turns at runs of this many elements. Each works out its run, and then adds it to the model's sums in
 * the order of the runs, so that no digit depends on the threads. */
enum { RUN = 32 };

static inline int end_of_run(const Solids *solids, int first) { return first + RUN < solids->count ? first + RUN : solids->count; }

static inline int is_linear_elastic(const Solid *solid) { return solid->law > 0; }

/* The first `count` elements. Call from one thread only. */
const Solids *solids_of(const Mesh *mesh, int count);

INLINE const Quartet *gradients_of(const Solid *solid, int quartet) { return solid->gradients + 3 * solid->nodes * quartet; }

/* At four points, the derivative of displacement i along k. */
INLINE void displacement_gradients(const Solid *solid, int quartet, const double *v, int freedoms, Quartet H[3][3])
{
    const Quartet *g = gradients_of(solid, quartet);
    Quartet sum[3][3] = {0};
    for (int a = 0; a < solid->nodes; a++, g += 3) {
        const double *u = v + (size_t)(solid->connectivity[a] - 1) * freedoms + 1;
        for (int i = 0; i < 3; i++)
            for (int k = 0; k < 3; k++) sum[i][k] += u[i] * g[k];
    }
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++) H[i][k] = sum[i][k];
}

#endif
