/* The flow of a metal over one leap, as a function of the shift of its stress from the end of the solved cycle. */
#ifndef SOLDERLIFE_DRIFT_H
#define SOLDERLIFE_DRIFT_H

#include "relax.h"
#include "trail.h"

typedef struct {
    const Trail *trail;
    const double *constants;
    const Material *material;
    const double *state; /* at the start of the leap, until `finish` advances it */
    const Leap *leap;
    double cycles, tolerance;
} Setting;

typedef struct CreepDrift {
    double lead[6];    /* of the stress at the end of the solved cycle over the stress that its samples stand for */
    double carried[6]; /* the part of the leap's creep that is known from the leap before */
    double weight;     /* of the creep per cycle at the end of the leap */
    double hardening;  /* since the solved cycle, as a factor on the stress */
    double strain_control; /* from 0, where the surroundings impose the stress, to 1, where they impose the strain */
    double start_path, end_path; /* per cycle */
    struct { double shift[6], path, slope[6]; } latest; /* the path where the creep was last summed */
    Relaxation relaxation;
} CreepDrift;

typedef struct PlasticDrift {
    Springs hardening; /* the trial is that at no shift of the stress */
    double path;       /* the estimate of the leap's plastic strain that they rest on */
    Relaxation relaxation;
} PlasticDrift;

/* For each kind: `start` prepares it for a leap; `add` adds its flow at a shift; `revise` takes the solution for the
 * estimate that ageing or hardening rests on, and tells whether this changed enough to solve again; `finish` advances
 * the state. */
void start_creep(const Setting *setting, const double start_shift[6], CreepDrift *creep);
void add_creep_drift(const Setting *setting, CreepDrift *creep, const double shift[6], Flow *flow);
int revise_creep(const Setting *setting, CreepDrift *creep);
void finish_creep(const Setting *setting, const CreepDrift *creep, double *state);

void start_plasticity(const Setting *setting, PlasticDrift *plastic);
int can_yield(const Setting *setting, const PlasticDrift *plastic, const double shift[6]);
/* Finds the flow under a shift that falls by `stiffness` times that flow, and the flow's slope by the shift.
 * Gives 1 if it fails. */
int relax_plasticity(const Setting *setting, PlasticDrift *plastic, const double shift[6], double stiffness,
                     double slope[6][6]);
int revise_plasticity(const Setting *setting, PlasticDrift *plastic);
void finish_plasticity(const Setting *setting, const PlasticDrift *plastic, double *state);

void skip_polymer_cycles(const Setting *setting, const double strain[6], double *state, StressUpdate *response);

#endif
