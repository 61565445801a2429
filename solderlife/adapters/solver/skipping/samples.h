/* What a point did in one increment of a solved cycle. */
#ifndef SOLDERLIFE_SAMPLES_H
#define SOLDERLIFE_SAMPLES_H

#include "../laws/quartets.h"

/* The creep of four increments, one in each lane. Under u times its stress each would be larger by
 *
 *     u^(exponent - steepening) exp(steepening (u - 1)),
 *
 * which follows a power law and a hyperbolic sine alike. A spare lane repeats the first, with no creep. */
typedef struct {
    Quartet stress[6], mises_stress; /* deviatoric, along the flow */
    Quartet strain;                  /* net; less than `path` where the stress turned within the increment */
    Quartet path, exponent, steepening;
    Quartet temperature, duration;
} CreepSamples;

/* A field of the sample with this number. */
#define OF_SAMPLE(samples, number, field) ((samples)[(number) / QUARTET].field[(number) % QUARTET])

/* The end of one increment, as the yield surface sees it. */
typedef struct {
    double relative[6], size; /* the deviator less the back stresses, and its Mises norm */
    double margin;            /* by which that fell short of yield */
    double strain;            /* plastic, of the increment */
    double compliance;        /* more plastic strain for each unit of stress beyond the surface */
} YieldSample;

#endif
