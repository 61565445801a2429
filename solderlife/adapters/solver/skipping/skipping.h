/* Skips load cycles: see docs/methods/whole-life.md. Nothing here knows of ccx.
 *
 * Over many cycles the inelastic strain drifts, and so shifts the stress of the whole cycle. While one cycle is solved,
 * each point keeps a trail: how it flowed, and under which stress. From the trail follows its net flow per cycle under
 * a shifted stress. That is a creep law in the count of cycles, and a jump is a solve with it, under frozen loads. */
#ifndef SOLDERLIFE_SKIPPING_H
#define SOLDERLIFE_SKIPPING_H

#include "../laws/laws.h"

typedef struct Trail Trail;

/* One increment of a jump. Cycles count from the first of their profile. */
typedef struct {
    double solved;     /* the cycle that left the trail */
    double start, end; /* of this increment */
    double period;
} Leap;

/* Both take the start of an increment, and its start state. A cycle that follows no jump starts the count afresh. */
Trail *start_trail(Trail *old_or_null, const double *constants, const Increment *increment, const double *state,
                   int follows_jump);
void extend_trail(Trail *trail, const double *constants, const Increment *increment, const double *state);

/* Trails leave the processor's cache between two passes over the model. This asks early for those of the next two points,
 * of which either may be NULL. It changes nothing. */
void fetch_trails(const Trail *next, const Trail *after_next);

/* Call once as each increment of a jump starts, before any skip_cycles of it. */
void start_leap(Trail *trail);

/* As solderlife_update, for an increment of a jump. */
int skip_cycles(Trail *trail, const double *constants, const Increment *increment, const Leap *leap, double *state,
                StressUpdate *response);

/* The equivalent inelastic strain by which the point has drifted since the count started, and per cycle in its latest leap. */
double total_drift(const Trail *trail);
double latest_drift_rate(const Trail *trail);

/* How fast the point drifts in the direction of its last jump, as work per cycle: as that jump foresaw at its end, and
 * as it did in the cycle that was solved since, which ended in `state`. `whole` is the work of that whole jump. */
typedef struct { double foreseen, found, whole; } Pace;
Pace pace_of(const Trail *trail, const double *state);

#endif
