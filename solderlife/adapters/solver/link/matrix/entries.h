/* Which entries below the diagonal the stiffness matrix of a model of solids has. */
#ifndef SOLDERLIFE_ENTRIES_H
#define SOLDERLIFE_ENTRIES_H

/* ccx's arrays, under its own names. nactdof has so many freedoms for each node. */
typedef struct {
    int elements, equations, freedoms;
    const int *kon, *ipkon, *nactdof, *ipompc, *nodempc;
    const char *lakon;
} Numbering;

/* With the three that carry the incompatible modes of a C3D8I. */
int node_count_of(const char *label);

/* In ccx's form: returns the rows of each column in rising order, and fills in their counts and where they start. */
int *entries_below_diagonal(const Numbering *numbering, int *icol, int *jq);

#endif
