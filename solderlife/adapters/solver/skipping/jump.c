/* The stress update of one leap: an elastic trial, which creep and plastic drift then relax. */
#include <string.h>
#include "drift.h"

/* Of the stress, as a strain. */
static const double TOLERANCE = 1e-8;
enum { MOST_REVISIONS = 12 };

/* Either kind is NULL where the point has none of it. */
typedef struct {
    const Setting *setting;
    CreepDrift *creep;
    PlasticDrift *plastic;
} Metal;

/* The rule of a metal that creeps. If it yields too, its hardening is relaxed at each shift. */
static int creep_rule(void *context, const double shift[SIZE], Flow *flow)
{
    const Metal *metal = context;
    add_creep_drift(metal->setting, metal->creep, shift, flow);
    if (!metal->plastic) return 0;

    double slope[6][6];
    if (relax_plasticity(metal->setting, metal->plastic, shift, 0, slope)) return 1;
    for (int i = 0; i < 6; i++) {
        flow->amount[i] += metal->plastic->relaxation.flow[i];
        for (int j = 0; j <= i; j++) flow->slope[i][j] += slope[i][j];
    }
    flow->reach = 0; /* the plastic flow is known only at this shift */
    return 0;
}

static void shift_from_cycle(const Trail *trail, const double stress[6], double shift[6])
{
    split(stress, shift);
    for (int i = 0; i < 6; i++) shift[i] -= trail->end.deviator[i];
}

/* Without creep, the elastic springs and those of hardening are in series, and make one equation. */
INLINE int relax_metal(Metal *metal, const double trial[6], double slope[6][6])
{
    const Setting *setting = metal->setting;
    const double twice_G = 2 * setting->material->shear_modulus;
    if (!metal->creep) return relax_plasticity(setting, metal->plastic, trial, twice_G, slope);

    Springs springs;
    for (int i = 0; i < SIZE; i++) {
        springs.stiffness[i] = twice_G;
        springs.trial[i] = i < 6 ? trial[i] : 0;
    }
    if (relax(creep_rule, metal, &springs, setting->tolerance, &metal->creep->relaxation)) return 1;
    find_slope(&springs, &metal->creep->relaxation, slope);
    return 0;
}

/* Relaxes it until the estimates of ageing and hardening agree with the flow. */
INLINE int settle_metal(Trail *trail, Metal *metal, const double trial[6], double slope[6][6])
{
    for (int revision = 0; revision <= MOST_REVISIONS; revision++) {
        if (relax_metal(metal, trial, slope)) return 1;
        const int has_aged = metal->creep && revise_creep(metal->setting, metal->creep);
        const int has_hardened = metal->plastic && revise_plasticity(metal->setting, metal->plastic);
        if (!has_aged && !has_hardened) return 0;
        if (metal->creep) metal->creep->relaxation.is_linearised = 0;
    }
    /* Estimates that do not settle must start alike in each iteration, so that one strain gives one stress. */
    trail->prepared = (Leap){0};
    return 0;
}

static void *cleared(void *memory_or_null, size_t bytes)
{
    return memset(memory_or_null ? memory_or_null : resized(NULL, bytes), 0, bytes);
}

/* The next search starts from no shift. */
static void forget_solution(Trail *trail)
{
    if (trail->creep_count) trail->creep_drift = cleared(trail->creep_drift, sizeof(CreepDrift));
    if (trail->yield_count) trail->plastic_drift = cleared(trail->plastic_drift, sizeof(PlasticDrift));
    trail->prepared = (Leap){0};
}

static void prepare_leap(Trail *trail, const Metal *metal, const Increment *increment)
{
    double start_shift[6];
    shift_from_cycle(trail, increment->start_stress, start_shift);
    if (metal->creep) start_creep(metal->setting, start_shift, metal->creep);
    if (metal->plastic) start_plasticity(metal->setting, metal->plastic);
    trail->prepared = *metal->setting->leap;
}

INLINE void note_drift(Trail *trail, const Metal *metal, const double drift[6])
{
    for (int i = 0; i < 6; i++) {
        const double by_yield = metal->plastic ? metal->plastic->relaxation.flow[i] : 0;
        trail->present_drift[i] = drift[i];
        trail->present.creep[i] = drift[i] - by_yield;
        trail->end_drift[i] = by_yield / metal->setting->cycles;
        if (!metal->creep) continue;
        trail->end_drift[i] += (trail->present.creep[i] - metal->creep->carried[i]) / metal->creep->weight;
    }
    trail->present.cycles = metal->setting->cycles;
}

INLINE void answer_elastically(const Material *m, const double strain[6], const double *state, StressUpdate *out)
{
    double elastic_strain[6], deviator[6];
    for (int i = 0; i < 6; i++) elastic_strain[i] = strain[i] - state[INELASTIC_TENSOR + i];
    const double dilatation = split(elastic_strain, deviator);
    UNROLLED for (int i = 0; i < 6; i++) {
        out->stress[i] = 2 * m->shear_modulus * deviator[i] + m->bulk_modulus * identity(i) * dilatation;
        UNROLLED for (int j = 0; j < 6; j++) out->tangent[i][j] = hooke(m->shear_modulus, m->bulk_modulus, i, j);
    }
}

/* `out` enters as the elastic trial. Writes the drift of the leap. Gives 1 if it fails. */
INLINE int let_flow(Trail *trail, Metal *metal, const double trial[6], double drift[6], double *state, StressUpdate *out)
{
    double slope[6][6];
    if (settle_metal(trail, metal, trial, slope)) return 1;
    if (metal->creep) finish_creep(metal->setting, metal->creep, state);
    if (metal->plastic) finish_plasticity(metal->setting, metal->plastic, state);

    const double twice_G = 2 * metal->setting->material->shear_modulus;
    const Relaxation *solution = metal->creep ? &metal->creep->relaxation : &metal->plastic->relaxation;
    split(solution->flow, drift); /* round-off in its trace would meet the bulk modulus */
    for (int i = 0; i < 6; i++) {
        double deviatoric_slope[6];
        split(slope[i], deviatoric_slope);
        for (int j = 0; j < 6; j++) out->tangent[i][j] -= twice_G * twice_G * deviatoric_slope[j];
        out->stress[i] -= twice_G * drift[i];
        state[INELASTIC_TENSOR + i] += drift[i];
    }
    return 0;
}

HOT static int skip_metal_cycles(Trail *trail, const Setting *setting, const Increment *increment,
                                 const double strain[6], double *state, StressUpdate *out)
{
    Metal metal = {
        .setting = setting,
        .creep = trail->creep_count ? trail->creep_drift : NULL,
        .plastic = trail->yield_count ? trail->plastic_drift : NULL,
    };
    const int is_prepared = setting->leap->start == trail->prepared.start && setting->leap->end == trail->prepared.end;
    if (!is_prepared) prepare_leap(trail, &metal, increment);

    double trial[6], drift[6] = {0};
    answer_elastically(setting->material, strain, state, out);
    shift_from_cycle(trail, out->stress, trial);
    if (!metal.creep && metal.plastic && !can_yield(setting, metal.plastic, trial)) metal.plastic = NULL;
    if ((metal.creep || metal.plastic) && let_flow(trail, &metal, trial, drift, state, out)) {
        forget_solution(trail);
        return 1;
    }
    note_drift(trail, &metal, drift);
    shift_from_cycle(trail, out->stress, trail->shift);
    state[TEMPERATURE] = increment->temperature;
    return !isfinite(dot(out->stress, out->stress));
}

int skip_cycles(Trail *trail, const double *constants, const Increment *increment, const Leap *leap, double *state,
                StressUpdate *out)
{
    const Material *m = recent_material(constants, increment->temperature, AT_END);
    if (!trail->is_closed) {
        close_trail(trail, constants, m);
        forget_solution(trail);
    }
    if (increment->elastic_only || m->molten) {
        Increment elastic = *increment;
        elastic.elastic_only = 1;
        elastic.starts_analysis = 0;
        return solderlife_update(constants, &elastic, state, out);
    }

    const Setting setting = {
        .trail = trail,
        .constants = constants,
        .material = m,
        .state = state,
        .leap = leap,
        .cycles = leap->end - leap->start,
        .tolerance = TOLERANCE * m->shear_modulus,
    };
    double strain[6];
    strain_with_initial_stress(constants, increment, strain);
    out->creep_error = 0;
    if (!m->prony_terms) return skip_metal_cycles(trail, &setting, increment, strain, state, out);
    skip_polymer_cycles(&setting, strain, state, out);
    return 0;
}

/* The next trail was asked for a point ago, so its pointers can be read by now. */
void fetch_trails(const Trail *next, const Trail *after_next)
{
    if (after_next) fetch_ahead(after_next, sizeof(Trail));
    if (!next) return;
    fetch_ahead(next->start.state, 2 * next->state_count * sizeof(double));
    if (next->is_closed) {
        if (next->creep_count) fetch_ahead(next->creep_drift, sizeof(CreepDrift));
        if (next->yield_count) fetch_ahead(next->plastic_drift, sizeof(PlasticDrift));
        if (next->yield_count) fetch_ahead(next->yield, sizeof(YieldSample));
        return;
    }
    const int creeps = next->creep_count, yields = next->yield_count;
    if (creeps < next->creep_room) fetch_ahead(next->creep + creeps / QUARTET, sizeof(CreepSamples));
    if (yields < next->yield_room) fetch_ahead(next->yield + yields, sizeof(YieldSample));
}
