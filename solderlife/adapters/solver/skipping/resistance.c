#include "../laws/material.h"
#include "resistance.h"

/* In units of Newton's step to the value that a cycle leaves unchanged. Hardening fades, so that step falls short. */
static const double NODES[RESISTANCE_NODES] = {0, 0.4, 0.8, 1.2, 1.6, 2.1, 3};
/* As a share of the resistance. */
static const double LONGEST_STEP = 0.2;

/* Takes four resistances through the cycle, at the rates of creep that it had. */
static void replay(const double *constants, const CreepSamples *samples, int count, Quartet *resistances)
{
    for (int k = 0; k < count; k++) {
        Material m;
        material_at(constants, OF_SAMPLE(samples, k, temperature), &m);
        const CreepIntervals trials = {
            .constants = m.creep,
            .absolute_temperature = m.absolute_temperature,
            .duration = FOUR_TIMES(OF_SAMPLE(samples, k, duration)),
            .resistance = *resistances,
        };
        const CreepInterval first = interval_in_lane(&trials, 0);
        const double high_stress = 3 * OF_SAMPLE(samples, k, mises_stress), path = OF_SAMPLE(samples, k, path);
        const Quartet at_its_rate = FOUR_TIMES(creep_parameter(m.creep_law, &first, high_stress, path));
        CreepPoints points;
        m.creep_law->curves(&trials, &at_its_rate, &points);
        *resistances = points.resistance;
    }
}

void chart_resistance(const double *constants, const CreepSamples *samples, int count, double start, double end,
                      ResistanceCourse *course)
{
    const double nudge = 1e-4 * end;
    Quartet probes = {start, end, end + nudge, end};
    replay(constants, samples, count, &probes);
    const double misfit = end - probes[0]; /* of the replay, against what the solved cycle did */
    const double change = probes[1] + misfit - end;
    const double fading = fmax(1 - (probes[2] - probes[1]) / nudge, 1e-14);
    const double step = fmax(-LONGEST_STEP * end, fmin(change / fading, LONGEST_STEP * end));

    *course = (ResistanceCourse){.change = {change}};
    for (int k = 0; k < RESISTANCE_NODES; k++) course->value[k] = end + NODES[k] * step;
    /* The resistance never passes a node where its change has turned. */
    for (int first = 1; first < RESISTANCE_NODES && course->change[first - 1] * step > 0; first += QUARTET) {
        const int nodes = RESISTANCE_NODES - first < QUARTET ? RESISTANCE_NODES - first : QUARTET;
        Quartet trials = FOUR_TIMES(end);
        for (int k = 0; k < nodes; k++) trials[k] = course->value[first + k];
        replay(constants, samples, count, &trials);
        for (int k = 0; k < nodes; k++) course->change[first + k] = trials[k] + (misfit - course->value[first + k]);
    }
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
