/* Plastic flow over skipped cycles. Each of the trail's samples flows more where the shift pushes it outward, and less
 * or not at all where the shift draws it in. Hardening takes back part of the shift. */
#include <string.h>
#include "drift.h"

/* Keeps the springs of a perfectly plastic metal from vanishing. A share of the shear modulus. */
static const double LEAST_HARDENING = 1e-7;
/* No push changes by more than this times the length of a step in the shift: the root of 1.5 + 1. */
static const double PUSH_PER_SHIFT = 1.6;

static double yield_tolerance(const Setting *setting) { return 1e-2 * setting->tolerance; }

/* The most that a shift can push any sample outward. */
INLINE double most_push(const double shift[SIZE]) { return mises(shift) + shift[SHRINKAGE]; }

/* A flow of `strain` along the sample's stress (Mises's rule), which rises by `rise` with the push. */
INLINE void add_radial_flow(const double stress[6], double size, double strain, double rise, Flow *flow)
{
    const double per_size = 1 / size, across = strain * per_size, along = rise - across;
    double direction[6];
    UNROLLED for (int i = 0; i < 6; i++) {
        direction[i] = 1.5 * per_size * stress[i];
        flow->amount[i] += strain * direction[i];
        flow->slope[i][i] += 1.5 * across; /* shifts are deviatoric, so the plain identity serves */
        UNROLLED for (int j = 0; j <= i; j++) flow->slope[i][j] += along * direction[i] * direction[j];
        flow->slope[SHRINKAGE][i] += rise * direction[i];
    }
    flow->amount[SHRINKAGE] += strain;
    flow->slope[SHRINKAGE][SHRINKAGE] += rise;
}

HOT static int yield_rule(void *context, const double shift[SIZE], Flow *flow)
{
    const Setting *setting = context;
    const Trail *trail = setting->trail;
    const double cycles = setting->cycles, push_limit = most_push(shift);
    double nearest_switch = INFINITY; /* the least change of a push that starts or stops a sample's flow */
    double least_size = INFINITY;

    for (const YieldSample *sample = trail->yield; sample < trail->yield + trail->yield_count; sample++) {
        if (sample->margin > greater(push_limit, 0)) {
            nearest_switch = lesser(nearest_switch, sample->margin - push_limit);
            break;
        }
        double relative[6];
        for (int i = 0; i < 6; i++) relative[i] = sample->relative[i] + shift[i];
        const double size = mises(relative);
        const double push = size - sample->size + shift[SHRINKAGE] - sample->margin;
        const double strain = sample->strain + sample->compliance * push;
        nearest_switch = lesser(nearest_switch, fabs(strain) / sample->compliance);
        if (!(strain > 0)) continue;
        least_size = lesser(least_size, size);
        if (size > 0) add_radial_flow(relative, size, cycles * strain, cycles * sample->compliance, flow);
    }
    /* A step along the slope leaves an error in the stress of about its square over the size. */
    const double straight_for = sqrt(SHARE_OF_TOLERANCE * yield_tolerance(setting) * least_size);
    flow->reach = lesser(flow->reach, lesser(nearest_switch / PUSH_PER_SHIFT, straight_for));
    return 0;
}

/* A back strain after the leap, less that at the start of the solved cycle, is  fixed + gain * (the leap's flow).
 * Recall makes each cycle forget a share of it, and drives a ratchet by the rest of that cycle's change. */
typedef struct { double fixed[6], gain; } BackStrain;

static BackStrain back_strain_of(const Setting *setting, int k, double cycles)
{
    const Trail *trail = setting->trail;
    const int first = BACK_STRAINS + 6 * k;
    const double recall = setting->material->back_recall[k] * cycle_change(trail, PLASTIC_STRAIN);
    const double forgotten = recall > 0 ? -expm1(-recall) : 0, kept_of_flow = recall > 0 ? forgotten / recall : 1;

    BackStrain back = {.gain = kept_of_flow / (1 + cycles * forgotten)};
    for (int i = 0; i < 6; i++) {
        const double by_recall = recall > 0 ? cycle_change(trail, first + i) - kept_of_flow * trail->net_yield[i] : 0;
        const double so_far = setting->state[first + i] - trail->start.state[first + i];
        back.fixed[i] = (so_far + cycles * by_recall) / (1 + cycles * forgotten);
    }
    return back;
}

/* Shifts count from the start of the solved cycle here: that is where its flow was decided. */
static void set_springs(const Setting *setting, double path, double cycles_of_recall, Springs *springs)
{
    const Material *m = setting->material;
    const Trail *trail = setting->trail;
    const double least = LEAST_HARDENING * m->shear_modulus;
    for (int i = 0; i < 6; i++) {
        springs->trial[i] = trail->end.deviator[i] - trail->start.deviator[i];
        springs->stiffness[i] = least;
    }
    for (int k = 0; k < m->back_stresses; k++) {
        const BackStrain back = back_strain_of(setting, k, cycles_of_recall);
        for (int i = 0; i < 6; i++) {
            springs->trial[i] -= 2 * m->back_modulus[k] / 3 * back.fixed[i];
            springs->stiffness[i] += 2 * m->back_modulus[k] / 3 * back.gain;
        }
    }

    /* The yield curve is replaced by its tangent at the estimated end of the leap. */
    double slope, unused;
    const double end_radius = static_radius(m, setting->state[PLASTIC_STRAIN] + path, &slope);
    const double solved_radius = static_radius(m, trail->start.state[PLASTIC_STRAIN], &unused);
    const double growth = end_radius - solved_radius;

    /* Where flow goes to and fro, a larger surface is met later at both ends, and the cycle ends on that surface. */
    const double cycle_path = cycle_change(trail, PLASTIC_STRAIN);
    const double reversal = cycle_path > 0 ? 1 - equivalent_strain(trail->net_yield) / cycle_path : 0;
    for (int i = 0; i < 6; i++) springs->trial[i] -= reversal * growth * trail->last_yield_normal[i];
    /* A surface grows everywhere at once, so the surroundings give nothing to that. */
    const double effect = (1 + reversal) / GIVE;
    springs->stiffness[SHRINKAGE] = effect * greater(slope, 1e-3 * least);
    springs->trial[SHRINKAGE] = springs->stiffness[SHRINKAGE] * path - effect * growth;
}

void start_plasticity(const Setting *setting, PlasticDrift *plastic)
{
    plastic->path = 0;
    set_springs(setting, 0, setting->cycles, &plastic->hardening);
    plastic->relaxation.is_linearised = 0;
}

int can_yield(const Setting *setting, const PlasticDrift *plastic, const double shift[6])
{
    double relative_shift[SIZE];
    memcpy(relative_shift, plastic->hardening.trial, sizeof relative_shift);
    for (int i = 0; i < 6; i++) relative_shift[i] += shift[i];
    const int has_yielded = cycle_change(setting->trail, PLASTIC_STRAIN) > 0 || plastic->path > 0;
    return has_yielded || most_push(relative_shift) > setting->trail->yield[0].margin;
}

HOT int relax_plasticity(const Setting *setting, PlasticDrift *plastic, const double shift[6], double stiffness,
                         double slope[6][6])
{
    Springs springs = plastic->hardening;
    for (int i = 0; i < 6; i++) {
        springs.trial[i] += shift[i];
        springs.stiffness[i] += stiffness;
    }
    if (relax(yield_rule, (void *)setting, &springs, yield_tolerance(setting), &plastic->relaxation)) return 1;
    find_slope(&springs, &plastic->relaxation, slope);
    return 0;
}

static double path_of_leap(const PlasticDrift *plastic) { return greater(plastic->relaxation.flow[SHRINKAGE], 0); }

static double cycles_of_recall(const Setting *setting, double path)
{
    const double cycle_path = cycle_change(setting->trail, PLASTIC_STRAIN);
    return cycle_path > 0 ? path / cycle_path : 0;
}

int revise_plasticity(const Setting *setting, PlasticDrift *plastic)
{
    const double path = path_of_leap(plastic);
    const Springs *old = &plastic->hardening;
    Springs revised;
    set_springs(setting, path, cycles_of_recall(setting, path), &revised);

    double change = 0;
    for (int i = 0; i < SIZE; i++) {
        const double of_springs = (revised.stiffness[i] - old->stiffness[i]) * plastic->relaxation.flow[i];
        change += fabs(revised.trial[i] - old->trial[i] - of_springs);
    }
    if (!(change > 10 * setting->tolerance)) return 0;
    plastic->hardening = revised;
    plastic->path = path;
    plastic->relaxation.is_linearised = 0;
    return 1;
}

void finish_plasticity(const Setting *setting, const PlasticDrift *plastic, double *state)
{
    const double path = path_of_leap(plastic), *flow = plastic->relaxation.flow;
    for (int k = 0; k < setting->material->back_stresses; k++) {
        const BackStrain back = back_strain_of(setting, k, cycles_of_recall(setting, path));
        const int first = BACK_STRAINS + 6 * k;
        for (int i = 0; i < 6; i++)
            state[first + i] = setting->trail->start.state[first + i] + back.fixed[i] + back.gain * flow[i];
    }
    state[PLASTIC_STRAIN] += path;
}
