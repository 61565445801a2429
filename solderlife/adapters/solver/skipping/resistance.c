#include "../laws/material.h"
#include "resistance.h"

/* In units of Newton's step to the value that a cycle leaves unchanged. Hardening fades, so that step falls short. */
static const double NODES[RESISTANCE_NODES] = {0, 0.4, 0.8, 1.2, 1.6, 2.1, 3};
/* As a share of the resistance. */
static const double LONGEST_STEP = 0.2;

/* Takes each resistance through the cycle, at the rates of creep that it had. */
static void replay(const double *constants, const CreepSamples *samples, int count, Quartet *resistances, int quartets)
{
    for (int k = 0; k < count; k++) {
        Material m;
        material_at(constants, OF_SAMPLE(samples, k, temperature), &m);
        const CreepInterval interval = {
            .constants = m.creep,
            .absolute_temperature = m.absolute_temperature,
            .duration = OF_SAMPLE(samples, k, duration),
            .resistance = resistances[0][0],
        };
        const double high_stress = 3 * OF_SAMPLE(samples, k, mises_stress), path = OF_SAMPLE(samples, k, path);
        const Quartet at_its_rate = FOUR_TIMES(creep_parameter(m.creep_law, &interval, high_stress, path));
        for (Quartet *resistance = resistances; resistance < resistances + quartets; resistance++) {
            const CreepIntervals trials = {
                .constants = m.creep,
                .absolute_temperature = m.absolute_temperature,
                .duration = FOUR_TIMES(interval.duration),
                .resistance = *resistance,
            };
            CreepPoints points;
            m.creep_law->curves(&trials, &at_its_rate, &points);
            *resistance = points.resistance;
        }
    }
}

void chart_resistance(const double *constants, const CreepSamples *samples, int count, double start, double end,
                      ResistanceCourse *course)
{
    const double nudge = 1e-4 * end;
    Quartet probes = {start, end, end + nudge, end};
    replay(constants, samples, count, &probes, 1);
    const double misfit = end - probes[0]; /* of the replay, against what the solved cycle did */
    const double change = probes[1] + misfit - end;
    const double fading = fmax(1 - (probes[2] - probes[1]) / nudge, 1e-14);
    const double step = fmax(-LONGEST_STEP * end, fmin(change / fading, LONGEST_STEP * end));

    double after_cycle[2 * QUARTET];
    for (int k = 0; k < RESISTANCE_NODES; k++) course->value[k] = end + NODES[k] * step;
    for (int k = 0; k < 2 * QUARTET; k++) after_cycle[k] = k < RESISTANCE_NODES ? course->value[k] : end;
    replay(constants, samples, count, (Quartet *)after_cycle, 2);
    for (int k = 0; k < RESISTANCE_NODES; k++) course->change[k] = after_cycle[k] + (misfit - course->value[k]);
}

/* Integrates d(value)/dn = change, which is linear between the nodes. */
double resistance_after(const ResistanceCourse *course, double cycles)
{
    for (int k = 0; k + 1 < RESISTANCE_NODES; k++) {
        const double width = course->value[k + 1] - course->value[k];
        const double first = course->change[k], last = course->change[k + 1];
        if (!(first * width > 0)) return course->value[k];

        const double slope = (last - first) / width;
        const double to_cross = last * width <= 0 ? INFINITY : slope ? log(last / first) / slope : width / first;
        if (cycles < to_cross) return course->value[k] + first * (slope ? expm1(slope * cycles) / slope : cycles);
        cycles -= to_cross;
    }
    return course->value[RESISTANCE_NODES - 1];
}
