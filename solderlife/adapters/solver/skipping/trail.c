#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "trail.h"

void *resized(void *memory, size_t bytes)
{
    if ((memory = realloc(memory, bytes))) return memory;
    printf(" *ERROR in solderlife: out of memory\n");
    exit(201);
}

static void note_moment(Moment *moment, const Increment *increment, const double *state, int state_count)
{
    split(increment->start_stress, moment->deviator);
    moment->time = increment->start_time;
    memcpy(moment->state, state, state_count * sizeof *state);
}

static Trail *new_trail(const double *constants)
{
    const int state_count = solderlife_state_count(constants);
    Trail *trail = resized(NULL, sizeof(Trail) + 2 * state_count * sizeof(double));
    *trail = (Trail){.state_count = state_count};
    trail->start.state = (double *)(trail + 1);
    trail->end.state = trail->start.state + state_count;
    return trail;
}

Trail *start_trail(Trail *trail, const double *constants, const Increment *increment, const double *state,
                   int follows_jump)
{
    if (!trail) trail = new_trail(constants);
    start_leap(trail);
    if (!follows_jump) {
        memset(&trail->before, 0, sizeof trail->before);
        memset(trail->drift, 0, sizeof trail->drift);
    }
    trail->before.cycles += 1;
    trail->creep_count = trail->yield_count = trail->is_closed = 0;
    trail->shifted_time = trail->longest_path = 0;
    memset(trail->net_yield, 0, sizeof trail->net_yield);
    note_moment(&trail->start, increment, state, trail->state_count);
    note_moment(&trail->end, increment, state, trail->state_count);
    return trail;
}

void start_leap(Trail *trail)
{
    if (trail->present.cycles > 0) trail->before = trail->present;
    trail->present.cycles = 0;
    trail->prepared = (Leap){0};
    for (int i = 0; i < 6; i++) {
        trail->drift[i] += trail->present_drift[i];
        trail->present_drift[i] = 0;
    }
}

double total_drift(const Trail *trail)
{
    double drift[6];
    for (int i = 0; i < 6; i++) drift[i] = trail->drift[i] + trail->present_drift[i];
    return equivalent_strain(drift);
}

double latest_drift_rate(const Trail *trail)
{
    return trail->present.cycles > 0 ? equivalent_strain(trail->present_drift) / trail->present.cycles : 0;
}

Pace pace_of(const Trail *trail, const double *state)
{
    Pace pace = {0};
    /* Yield alone has no pace of its own: it follows the stress at once. */
    for (int i = 0; i < 6 && trail->creep_count; i++) {
        const double stress = -trail->shift[i];
        pace.foreseen += stress * trail->end_drift[i];
        pace.found += stress * (state[INELASTIC_TENSOR + i] - trail->start.state[INELASTIC_TENSOR + i]);
        pace.whole += stress * (trail->drift[i] - trail->drift_before_jump[i]);
    }
    return pace;
}

void extend_trail(Trail *trail, const double *constants, const Increment *next, const double *state)
{
    const double *before = trail->end.state;
    const Material *m = recent_material(constants, state[TEMPERATURE], AT_START);
    if (!m->prony_terms) {
        sample_metal(trail, m, next, state);
    } else if (state[CREEP_STRAIN] > before[CREEP_STRAIN]) {
        const double duration = next->start_time - trail->end.time;
        trail->shifted_time += shifted_duration(m, before[TEMPERATURE], state[TEMPERATURE], duration);
    }
    note_moment(&trail->end, next, state, trail->state_count);
}

/* A point that is pushed beyond the yield surface by some stress flows by GIVE times that stress over 3G, once in each direction.
 * The increments that yielded in one direction share that compliance. */
static void share_compliance(Trail *trail, const Material *m)
{
    for (YieldSample *a = trail->yield; a < trail->yield + trail->yield_count; a++) {
        double alike = 0;
        for (const YieldSample *b = trail->yield; a->strain > 0 && b < trail->yield + trail->yield_count; b++) {
            if (!(b->strain > 0)) continue;
            const double cosine = 1.5 * dot(a->relative, b->relative) / (a->size * b->size);
            alike += b->strain * greater(cosine, 0);
        }
        a->compliance = GIVE * (alike > 0 ? a->strain / alike : 1) / (3 * m->shear_modulus);
    }
}

static int by_margin(const void *first, const void *second)
{
    const YieldSample *a = first, *b = second;
    return (a->margin > b->margin) - (a->margin < b->margin);
}

void close_trail(Trail *trail, const double *constants, const Material *m)
{
    if (trail->yield_count) qsort(trail->yield, trail->yield_count, sizeof(YieldSample), by_margin);
    share_compliance(trail, m);
    if (m->creep_law && m->creep_law->initial_resistance)
        chart_resistance(constants, trail->creep, trail->creep_count, trail->start.state[RESISTANCE],
                         trail->end.state[RESISTANCE], &trail->resistance);
    trail->is_closed = 1;
    memcpy(trail->drift_before_jump, trail->drift, sizeof trail->drift);
    memset(trail->shift, 0, sizeof trail->shift);
}
