/* Takes the samples of one increment of a metal. */
#include "trail.h"

/* A trail's room grows by blocks of this many samples, and by about a quarter once it is large. */
enum { BLOCK = 2 * QUARTET };
/* The share of its stress at which a sample's exponent is taken a second time. */
static const double LOWER = 0.7;

static int more_room(int room) { return room + BLOCK * (1 + room / (4 * BLOCK)); }

static YieldSample *new_yield_sample(Trail *trail)
{
    if (trail->yield_count == trail->yield_room) {
        trail->yield_room = more_room(trail->yield_room);
        trail->yield = resized(trail->yield, trail->yield_room * sizeof(YieldSample));
    }
    return trail->yield + trail->yield_count++;
}

/* Returns its number. */
static int new_creep_sample(Trail *trail)
{
    if (trail->creep_count == trail->creep_room) {
        trail->creep_room = more_room(trail->creep_room);
        trail->creep = resized(trail->creep, trail->creep_room / QUARTET * sizeof(CreepSamples));
    }
    return trail->creep_count++;
}

/* Takes the increment's plastic strain tensor out of `flow`, and returns its work. */
static double sample_yield(Trail *trail, const Material *m, const double deviator[6], const double *state,
                           double flow[6])
{
    YieldSample *sample = new_yield_sample(trail);
    double relative[6], hardening;
    for (int i = 0; i < 6; i++) relative[i] = deviator[i];
    for (int k = 0; k < m->back_stresses; k++)
        for (int i = 0; i < 6; i++) relative[i] -= 2 * m->back_modulus[k] / 3 * state[BACK_STRAINS + 6 * k + i];
    for (int i = 0; i < 6; i++) sample->relative[i] = relative[i];
    const double size = sample->size = mises(relative);
    sample->strain = state[PLASTIC_STRAIN] - trail->end.state[PLASTIC_STRAIN];
    sample->margin = sample->strain > 0 ? 0 : greater(static_radius(m, state[PLASTIC_STRAIN], &hardening) - size, 0);
    if (!(sample->strain > 0 && size > 0)) return 0;

    for (int i = 0; i < 6; i++) {
        trail->last_yield_normal[i] = relative[i] / size;
        trail->net_yield[i] += 1.5 * sample->strain * trail->last_yield_normal[i];
        flow[i] -= 1.5 * sample->strain * trail->last_yield_normal[i];
    }
    return 1.5 * sample->strain * dot(relative, deviator) / size;
}

/* d ln(rate) / d ln(stress) at the stress and at a lower one, while the material stays as it is. */
static void find_exponents(const Material *m, const double *state, double time, double duration, double stress,
                           double exponents[2])
{
    const CreepIntervals instants = {
        .constants = m->creep,
        .absolute_temperature = m->absolute_temperature,
        .duration = FOUR_TIMES(1e-6 * duration),
        .time = FOUR_TIMES(time),
        .strain = FOUR_TIMES(state[CREEP_STRAIN]),
        .resistance = FOUR_TIMES(state[RESISTANCE]),
    };
    const Quartet stresses = {stress, LOWER * stress, stress, stress}, any_strain = FOUR_TIMES(INFINITY);
    Quartet parameters;
    CreepPoints points;
    m->creep_law->parameters_near(&instants, &stresses, &any_strain, &parameters);
    m->creep_law->curves(&instants, &parameters, &points);
    for (int k = 0; k < 2; k++) {
        const double exponent = points.d_strain[k] / points.strain[k] * points.stress[k] / points.d_stress[k];
        exponents[k] = isfinite(exponent) ? greater(exponent, 1) : 1;
    }
}

static void sample_creep(Trail *trail, const Material *m, double time, const double deviator[6], const double *state,
                         const double flow[6], double work)
{
    const double *before = trail->end.state;
    const double path = state[CREEP_STRAIN] - before[CREEP_STRAIN], strain = equivalent_strain(flow);
    if (!(path > 0 && strain > 0)) return;

    const double highest = greater(mises(deviator), mises(trail->end.deviator));
    const double stress = work > 0 ? lesser(work / path, highest) : highest;
    const double duration = time - trail->end.time;
    if (!(stress > 0 && duration > 0)) return;

    double exponents[2];
    find_exponents(m, state, time, duration, stress, exponents);
    const double slope = (exponents[0] - exponents[1]) / (1 - LOWER);
    const double steepening = greater(lesser(slope, exponents[0] - 1), 0);

    const int number = new_creep_sample(trail), lane = number % QUARTET;
    CreepSamples *samples = trail->creep + number / QUARTET;
    const int last_lane = lane ? lane : QUARTET - 1; /* the first also fills the spare ones */
    for (int k = lane; k <= last_lane; k++) {
        for (int i = 0; i < 6; i++) samples->stress[i][k] = stress / (1.5 * strain) * flow[i];
        samples->mises_stress[k] = stress;
        samples->exponent[k] = exponents[0];
        samples->steepening[k] = steepening;
        samples->strain[k] = samples->path[k] = 0;
    }
    samples->strain[lane] = lesser(strain, path);
    samples->path[lane] = path;
    samples->temperature[lane] = (before[TEMPERATURE] + state[TEMPERATURE]) / 2;
    samples->duration[lane] = duration;

    for (int i = 0; i < 6; i++) trail->before.creep[i] += flow[i];
    if (path > trail->longest_path) {
        trail->fastest = number;
        trail->longest_path = path;
    }
}

void sample_metal(Trail *trail, const Material *m, const Increment *next, const double *state)
{
    const double *before = trail->end.state;
    double flow[6], deviator[6], work = state[DISSIPATION] - before[DISSIPATION];
    for (int i = 0; i < 6; i++) flow[i] = state[INELASTIC_TENSOR + i] - before[INELASTIC_TENSOR + i];
    split(next->start_stress, deviator);
    if (m->plastic) work -= sample_yield(trail, m, deviator, state, flow);
    if (m->creep_law) sample_creep(trail, m, next->start_time, deviator, state, flow, work);
}
