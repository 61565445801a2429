/* The stresses, tangents and nodal forces of one common solid. */
#ifndef SOLDERLIFE_SOLID_H
#define SOLDERLIFE_SOLID_H

#include "../solids.h"

/* What ccx gives to its own routine for this. */
typedef struct { FIELDS(RESULTSMECH) double *physcon; } Mechanics;

/* One thread's work. It keeps a material's constants at one temperature, which neighbouring points mostly share. */
typedef struct {
    const Mechanics *ccx;
    int material;
    double initial_temperature, temperature;
    double *constants, curves[802], thermal_strain[6];
    double cutback, creep_error; /* for ccx's control of the increment */
} Worker;

/* Leaves the nodal forces in the solid. Elements count from zero. */
void update_solid(Worker *worker, const Solid *solid, int element);

/* Adds the forces last found, and returns the sum of their sizes: ccx's scale for residuals. */
double add_forces(const Solid *solid, int freedoms, double *fn);

#endif
