/* The implicit stress update and its consistent tangent.
 *
 * Creep at the end stress acts as a softer shear modulus, G / (1 + 3 G fluidity), where the fluidity is
 * the creep strain over the Mises stress. So one scalar search along the creep curve, with a plastic
 * return inside it, solves both together. */
#include <string.h>
#include "material.h"
#include "search.h"

/* A melt keeps this share of its stiffness, so that the parts that float on it stay held. */
static const double MELT_STIFFNESS = 1e-6;
enum { MOST_ITERATIONS = 200 };

static void melt(const Material *m, const double strain[6], double *state, StressUpdate *out)
{
    for (int i = 0; i < 6; i++) {
        state[INELASTIC_TENSOR + i] = (1 - MELT_STIFFNESS) * strain[i];
        for (int j = 0; j < 6; j++)
            out->tangent[i][j] = MELT_STIFFNESS * hooke(m->shear_modulus, m->bulk_modulus, i, j);
        out->stress[i] = dot(out->tangent[i], strain);
    }
    for (int i = 0; i < 6 * m->back_stresses; i++) state[BACK_STRAINS + i] = 0;
    if (m->prony_terms) forget_polymer_history(m, strain, state);
    state[RESISTANCE] = 0;
}

/* An initial stress is held as the elastic strain that gives it at the initial temperature. */
void strain_with_initial_stress(const double *constants, const Increment *increment, double strain[6])
{
    for (int i = 0; i < 6; i++) strain[i] = increment->strain[i];
    if (dot(increment->initial_stress, increment->initial_stress) == 0) return;

    Material initial;
    material_at(constants, increment->initial_temperature, &initial);
    double deviator[6];
    const double trace = split(increment->initial_stress, deviator);
    for (int i = 0; i < 6; i++)
        strain[i] += deviator[i] / (2 * initial.shear_modulus) + identity(i) * trace / (9 * initial.bulk_modulus);
}

static CreepInterval interval_of(const Material *m, const double *state, double time, double duration)
{
    return (CreepInterval){
        .constants = m->creep,
        .absolute_temperature = m->absolute_temperature,
        .duration = duration,
        .time = time,
        .strain = state[CREEP_STRAIN],
        .resistance = state[RESISTANCE],
    };
}

/* The resistance starts at the temperature where the analysis starts, or where the material freezes. */
static void start_resistance(const double *constants, const CreepLaw *law, double *state)
{
    Material solid;
    material_at(constants, fmin(state[TEMPERATURE], constants[MELTING_POINT]), &solid);
    const CreepInterval interval = interval_of(&solid, state, 0, 0);
    state[RESISTANCE] = law->initial_resistance(&interval);
}

static void add_creep(double *state, const CreepPoint *creep, const double deviator[6])
{
    const double stress = mises(deviator);
    if (stress == 0) return;
    for (int i = 0; i < 6; i++) state[INELASTIC_TENSOR + i] += 1.5 * creep->strain * deviator[i] / stress;
    state[CREEP_STRAIN] += creep->strain;
    state[RESISTANCE] = creep->resistance;
    count_flow(state, stress * creep->strain, creep->strain);
}

/* The first part of an increment is spent at the start stress. `strain_of_whole` is the creep had all of it been. */
static void find_first_part(const double *constants, const Material *now, const Increment *increment, double time,
                            double stress, const double *state, CreepMemory *first)
{
    /* Where loads may jump when a step starts, its first increment is all implicit. */
    if (increment->starts_step && !constants[CONTINUOUS_LOADS]) {
        const CreepInterval interval = interval_of(now, state, time, increment->duration);
        first->strain_of_whole = creep_at_stress(now->creep_law, &interval, stress).strain;
        return;
    }

    const Material *before = recent_material(constants, state[TEMPERATURE], AT_START);
    if (before->molten) return;
    CreepInterval interval = interval_of(before, state, time, increment->duration);
    const CreepPoint whole = creep_at_stress(before->creep_law, &interval, stress);
    if (whole.strain == 0) return;

    const double stress_exponent = fmax(1, whole.d_strain / whole.strain * whole.stress / whole.d_stress);
    interval.duration *= explicit_share(3 * now->shear_modulus * stress_exponent * whole.strain / stress);
    const CreepPoint part = creep_at_stress(before->creep_law, &interval, stress);
    first->duration = interval.duration;
    first->strain = part.strain;
    first->resistance = part.resistance;
    first->strain_of_whole = whole.strain;
}

static void creep_at_start(const double *constants, const Material *now, const Increment *increment, double time,
                           const double deviator[6], double *state, CreepMemory *memory)
{
    const double stress = mises(deviator);
    const double start[8] = {stress, time, increment->duration, increment->temperature, increment->starts_step,
                             state[TEMPERATURE], state[RESISTANCE], state[CREEP_STRAIN]};
    if (memcmp(start, memory->start, sizeof start)) {
        *memory = (CreepMemory){0};
        memcpy(memory->start, start, sizeof start);
        find_first_part(constants, now, increment, time, stress, state, memory);
    }
    if (memory->duration > 0)
        add_creep(state, &(CreepPoint){.strain = memory->strain, .resistance = memory->resistance}, deviator);
}

/* Writes tangent : deviator, and returns deviator : tangent : deviator. */
static double push(const PlasticReturn *flow, double pushed[6])
{
    for (int i = 0; i < 6; i++) pushed[i] = dot(flow->tangent[i], flow->deviator);
    return dot(flow->deviator, pushed);
}

/* The tangent so far holds the fluidity fixed. Its rise with the Mises stress adds a compliance along
 * the deviator, of rank one, which Sherman and Morrison's formula takes into the tangent. */
static void add_fluidity_to_tangent(double rise, double stress, PlasticReturn *flow)
{
    double pushed[6];
    const double compliance = 2.25 * rise / stress;
    const double factor = compliance / (1 + compliance * push(flow, pushed));
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++) flow->tangent[i][j] -= factor * pushed[i] * pushed[j];
}

/* Finds the point of the creep curve whose stress the mechanics gives back. The residual is the log of
 * their ratio. In a metal that yields, `flow` enters as the return without creep. Gives 1 if the search fails. */
static int creep_at_end(const Material *m, const CreepInterval *interval, const double strain[6],
                        const double *state, double start_stress, CreepMemory *memory, PlasticReturn *flow,
                        CreepPoint *creep)
{
    const double G = m->shear_modulus;
    const double equivalent_strain = mises(strain) / 1.5;
    const double unrelaxed = m->plastic ? mises(flow->deviator) : 3 * G * equivalent_strain;
    const double guess = start_stress > 1e-3 * unrelaxed ? fmin(start_stress, unrelaxed) : unrelaxed;
    const double growth = memory->slope > 0 ? equivalent_strain / memory->equivalent_strain - 1 : INFINITY;
    const int is_near_last = fabs(growth) < 0.5 * memory->slope && fabs(growth) < 0.5;
    Search search = search_from(is_near_last ? memory->parameter + growth / (1 + growth / 2) / memory->slope
                                             : creep_parameter(m->creep_law, interval, guess, equivalent_strain));

    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        *creep = creep_curve(m->creep_law, interval, search.parameter);
        double fluidity = creep->strain / creep->stress;
        const double d_fluidity = (creep->d_strain - fluidity * creep->d_stress) / creep->stress;
        double softened = G / (1 + 3 * G * fluidity);

        double stress = 3 * softened * equivalent_strain;
        double drop = 3 * softened; /* -d ln(stress) / d(fluidity) */
        if (m->plastic) {
            double pushed[6];
            if (plastic_return(m, softened, strain, interval->duration, state, flow)) return 1;
            stress = mises(flow->deviator);
            drop = 2.25 * push(flow, pushed) / (stress * stress);
        }

        const double residual = log(creep->stress / stress);
        const int bounds_meet = search.high - search.low < 1e-13 * (1 + fabs(search.parameter));
        const double slope = creep->d_stress / creep->stress + drop * d_fluidity;
        const int is_one_step_away = !m->plastic && fabs(residual) < LAST_STEP * slope;
        if (is_one_step_away) {
            fluidity -= d_fluidity * residual / slope;
            softened = G / (1 + 3 * G * fluidity);
            stress = 3 * softened * equivalent_strain;
        }
        if (is_one_step_away || fabs(residual) < 1e-11 || bounds_meet) {
            memory->parameter = search.parameter;
            memory->slope = slope;
            memory->equivalent_strain = equivalent_strain;
            if (!m->plastic) plastic_return(m, softened, strain, interval->duration, state, flow);
            /* A softening law would make the tangent indefinite; it is taken as flat instead. */
            const double rise =
                creep->d_stress > 0 ? fmax(d_fluidity / creep->d_stress, -fluidity / stress) : 1e6 / (G * stress);
            add_fluidity_to_tangent(rise, stress, flow);
            creep->strain = fluidity * stress;
            return 0;
        }
        advance_search(&search, residual, slope);
    }
    return 1;
}

static int update_metal(const double *constants, const Material *m, const Increment *increment,
                        const double total_strain[6], double *state, StressUpdate *out)
{
    const int creeps = m->creep_law && time_passes(m, increment);
    double start_deviator[6], time = increment->start_time;
    CreepMemory fresh = {0}, *memory = increment->memory ? increment->memory : &fresh;
    split(increment->start_stress, start_deviator);
    if (creeps && m->ages_by_creep_time) {
        time = state[creep_time_index(m)];
        state[creep_time_index(m)] += increment->duration;
    }
    if (creeps) creep_at_start(constants, m, increment, time, start_deviator, state, memory);

    double trial[6], strain[6];
    for (int i = 0; i < 6; i++) trial[i] = total_strain[i] - state[INELASTIC_TENSOR + i];
    const double dilatation = split(trial, strain);

    PlasticReturn flow;
    const int has_creep = creeps && mises(strain) > 1e-18;
    if ((m->plastic || !has_creep) && plastic_return(m, m->shear_modulus, strain, increment->duration, state, &flow))
        return 1;
    if (has_creep) {
        const CreepInterval rest =
            interval_of(m, state, time + memory->duration, increment->duration - memory->duration);
        CreepPoint creep;
        if (creep_at_end(m, &rest, strain, state, mises(start_deviator), memory, &flow, &creep)) return 1;
        add_creep(state, &creep, flow.deviator);
        const double difference = memory->strain + creep.strain - memory->strain_of_whole;
        out->creep_error = fabs(difference) * increment->duration / rest.duration;
    }
    if (flow.strain > 0) advance_plasticity(m, &flow, state);

    for (int i = 0; i < 6; i++) {
        out->stress[i] = flow.deviator[i] + m->bulk_modulus * identity(i) * dilatation;
        for (int j = 0; j < 6; j++)
            out->tangent[i][j] = flow.tangent[i][j] + m->bulk_modulus * identity(i) * identity(j);
    }
    return 0;
}

int solderlife_update(const double *constants, const Increment *increment, double *state, StressUpdate *out)
{
    const Material *m = recent_material(constants, increment->temperature, AT_END);
    Material elastic;
    double strain[6];
    strain_with_initial_stress(constants, increment, strain);
    if (increment->elastic_only) {
        elastic = *m;
        elastic.plastic = 0;
        m = &elastic;
    }
    if (increment->starts_analysis) state[TEMPERATURE] = increment->initial_temperature;
    if (increment->starts_step) state[STEP_DISSIPATION] = state[STEP_INELASTIC_STRAIN] = 0;
    out->creep_error = 0;

    if (m->molten) {
        melt(m, strain, state, out);
    } else if (m->prony_terms) {
        const double duration = time_passes(m, increment) ? increment->duration : 0;
        update_polymer(m, strain, increment->temperature, duration, state, out);
    } else {
        const int has_resistance = m->creep_law && m->creep_law->initial_resistance;
        if (has_resistance && state[RESISTANCE] == 0) start_resistance(constants, m->creep_law, state);
        if (update_metal(constants, m, increment, strain, state, out)) return 1;
    }
    state[TEMPERATURE] = increment->temperature;
    return !isfinite(dot(out->stress, out->stress));
}
