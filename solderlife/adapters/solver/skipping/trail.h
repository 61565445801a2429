/* What a point did in the last solved cycle. */
#ifndef SOLDERLIFE_TRAIL_H
#define SOLDERLIFE_TRAIL_H

#include "../laws/material.h"
#include "resistance.h"
#include "skipping.h"

typedef struct {
    double deviator[6], time;
    double *state;
} Moment;

struct Trail {
    int state_count, is_closed;
    Moment start, end;

    CreepSamples *creep;
    YieldSample *yield; /* once the trail is closed, the least margin comes first */
    int creep_count, yield_count;
    int creep_room, yield_room;
    int fastest;         /* the sample that crept most: it stands for all when the material ages */
    double longest_path; /* its path */
    double net_yield[6], last_yield_normal[6]; /* the cycle's plastic strain, and its last direction as a unit stress */
    ResistanceCourse resistance;
    double shifted_time;        /* a polymer's */

    /* The creep since the previous leap started, and over the present leap. */
    struct { double creep[6], cycles; } before, present;
    double present_drift[6], drift[6], drift_before_jump[6];
    double end_drift[6]; /* per cycle, at the end of the present leap */
    double shift[6];     /* of the stress there */

    /* What the iterations of a leap share, and the leap for which that holds. */
    struct CreepDrift *creep_drift;
    struct PlasticDrift *plastic_drift;
    Leap prepared;
};

/* A point's surroundings give way too, so it flows this many times more than if it were held fast. Too little here makes
 * a jump overshoot the end of a ratchet, and too much only makes it fall short. */
static const double GIVE = 2;

/* As realloc, but ends the program if there is no memory. */
void *resized(void *memory, size_t bytes);

/* Adds the samples of the increment that ended in `state`, and that `next` follows. */
void sample_metal(Trail *trail, const Material *material, const Increment *next, const double *state);

/* Before the first leap of a jump. */
void close_trail(Trail *trail, const double *constants, const Material *material);

static inline double cycle_change(const Trail *trail, int index)
{
    return trail->end.state[index] - trail->start.state[index];
}

static inline double equivalent_strain(const double deviator[6]) { return mises(deviator) / 1.5; }

#endif
