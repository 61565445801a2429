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

/* Elements count from zero. Each node's force is in lanes 1 to 3, as ccx has it. */
void update_solid(Worker *worker, const Solid *solid, int element, Quartet *forces);

/* Returns the sum of the forces' sizes: ccx's scale for residuals. */
double add_forces(const Solid *solid, const Quartet *forces, int freedoms, double *fn);

#endif
