/* The stress update of four points at once, for the common case: a metal at one temperature, which may creep but does
 * not yield. It solves the equations of update.c, which has all other cases, and the tests hold the two together. */
#ifndef SOLDERLIFE_FOUR_POINTS_H
#define SOLDERLIFE_FOUR_POINTS_H

#include "laws.h"
#include "quartets.h"

/* As CreepMemory. */
typedef struct {
    struct { Quartet stress, resistance, strain; double time, duration, temperature, temperature_before, starts_step; } start;
    Quartet duration, strain, resistance, strain_of_whole;
    Quartet parameter, slope, equivalent_strain;
} FourMemories;

typedef struct {
    Quartet strain[6], start_stress[6];
    const double *start_state; /* of the first point; the others follow `stride` numbers apart */
    double *state;
    size_t stride;
    FourMemories *memories;
} FourPoints;

/* The tangent is Hooke's with these moduli, less `softening` times the deviator's product with itself. */
typedef struct {
    Quartet stress[6], deviator[6];
    Quartet shear_modulus, softening, creep_error;
    double bulk_modulus;
} FourUpdates;

/* Of `increment`, only what the points share is read. Returns 0 if they need solderlife_update after all. */
int update_four_points(const double *constants, const Increment *increment, const FourPoints *points, FourUpdates *out);

#endif
