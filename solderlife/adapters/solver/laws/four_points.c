#include <string.h>
#include "four_points.h"
#include "material.h"
#include "search.h"

/* A search that takes longer is left to update.c. */
enum { MOST_ITERATIONS = 30 };

INLINE CreepIntervals intervals_of(const Material *m, const Quartet *state, Quartet time, Quartet duration)
{
    return (CreepIntervals){m->creep, m->absolute_temperature, duration, time, state[CREEP_STRAIN], state[RESISTANCE]};
}

INLINE void add_creep(Quartet *state, Quartet strain, Quartet resistance, const Quartet deviator[6], Quartet stress)
{
    const Quartet per_stress = 1.5 * strain / stress;
    for (int i = 0; i < 6; i++) state[INELASTIC_TENSOR + i] += per_stress * deviator[i];
    state[CREEP_STRAIN] += strain;
    state[RESISTANCE] = resistance;
    state[DISSIPATION] += stress * strain;
    state[STEP_DISSIPATION] += stress * strain;
    state[INELASTIC_STRAIN] += strain;
    state[STEP_INELASTIC_STRAIN] += strain;
}

INLINE Quartet explicit_shares(Quartet z)
{
    FOR_LANES(k) LANE(z, k) = explicit_share(LANE(z, k));
    return z;
}

/* The part of the increment that is spent at the start stress. Returns 0 if some point has none, but others have. */
INLINE int find_first_parts(const double *constants, const Material *now, const Increment *increment, Quartet stress,
                            const Quartet *state, FourMemories *first)
{
    const int is_all_implicit = increment->starts_step && !constants[CONTINUOUS_LOADS];
    const Material *m = is_all_implicit ? now : recent_material(constants, state[TEMPERATURE][0], AT_START);
    if (m->molten) return 0;

    CreepIntervals intervals = intervals_of(m, state, FOUR_TIMES(increment->start_time), FOUR_TIMES(increment->duration));
    const Quartet no_limit = FOUR_TIMES(INFINITY);
    Quartet parameter;
    CreepPoints whole, part;
    m->creep_law->parameters_near(&intervals, &stress, &no_limit, &parameter);
    m->creep_law->curves(&intervals, &parameter, &whole);
    first->strain_of_whole = whole.strain;
    first->resistance = state[RESISTANCE];
    if (is_all_implicit) return 1;
    if (!ALL_OF(whole.strain > 0)) return 0;

    Quartet exponent = whole.d_strain * whole.stress / (whole.strain * whole.d_stress);
    exponent = CHOSEN(exponent > 1, exponent, FOUR_TIMES(1));
    intervals.duration *= explicit_shares(3 * now->shear_modulus * exponent * whole.strain / stress);
    m->creep_law->curves(&intervals, &parameter, &part);
    first->duration = intervals.duration;
    first->strain = part.strain;
    first->resistance = part.resistance;
    return ALL_OF(first->duration > 0);
}

INLINE int creep_at_start(const double *constants, const Material *now, const Increment *increment,
                          const Quartet start_stress[6], Quartet *state, FourMemories *memories)
{
    Quartet deviator[6];
    split_all(start_stress, deviator);
    const Quartet stress = mises_norms(deviator);
    if (!ALL_OF((stress > 0) & (state[TEMPERATURE] == state[TEMPERATURE][0]))) return 0;
    if (now->creep_law->initial_resistance && !ALL_OF(state[RESISTANCE] != 0)) return 0;

    const typeof(memories->start) start = {stress, state[RESISTANCE], state[CREEP_STRAIN], increment->start_time,
                                           increment->duration, increment->temperature, state[TEMPERATURE][0],
                                           increment->starts_step};
    if (memcmp(&start, &memories->start, sizeof start)) {
        *memories = (FourMemories){0};
        if (!find_first_parts(constants, now, increment, stress, state, memories)) return 0;
        memories->start = start;
    }
    add_creep(state, memories->strain, memories->resistance, deviator, stress);
    return 1;
}

/* Near where the last search ended, or else near the start stress. */
INLINE Quartet first_parameters(const Material *m, const CreepIntervals *intervals, Quartet equivalent_strain,
                                const FourMemories *memories)
{
    const Quartet growth = equivalent_strain / memories->equivalent_strain - 1;
    const Truths is_near_last = (sizes(growth) < 0.5 * memories->slope) & (sizes(growth) < 0.5);
    const Quartet moved = memories->parameter + growth / ((1 + growth / 2) * memories->slope);
    if (ALL_OF(is_near_last)) return moved;

    const Quartet start = memories->start.stress, unrelaxed = 3 * m->shear_modulus * equivalent_strain;
    const Quartet stress = CHOSEN((start > 1e-3 * unrelaxed) & (start < unrelaxed), start, unrelaxed);
    Quartet near_start;
    m->creep_law->parameters_near(intervals, &stress, &equivalent_strain, &near_start);
    return CHOSEN(is_near_last, moved, near_start);
}

/* Finds the points of the creep curve whose stress the mechanics gives back, and with them the softened moduli. */
INLINE int creep_at_end(const Material *m, const CreepIntervals *intervals, Quartet equivalent_strain,
                        FourMemories *memories, CreepPoints *creep, FourUpdates *out)
{
    const double G = m->shear_modulus;
    Quartet parameter = first_parameters(m, intervals, equivalent_strain, memories);
    Search searches[QUARTET];
    for (int k = 0; k < QUARTET; k++) searches[k] = search_from(parameter[k]);

    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        m->creep_law->curves(intervals, &parameter, creep);
        const Quartet per_stress = 1 / creep->stress;
        Quartet fluidity = creep->strain * per_stress;
        const Quartet d_fluidity = (creep->d_strain - fluidity * creep->d_stress) * per_stress;
        const Quartet compliance = 1 / (3 * G) + fluidity;
        const Quartet residual = logs(creep->stress * compliance / equivalent_strain);
        const Quartet slope = creep->d_stress * per_stress + d_fluidity / compliance;
        const Truths is_found = sizes(residual) < LAST_STEP * slope;
        if (!ALL_OF(is_found)) {
            for (int k = 0; k < QUARTET; k++) {
                if (!is_found[k]) advance_search(searches + k, residual[k], slope[k]);
                parameter[k] = searches[k].parameter;
            }
            continue;
        }
        memories->parameter = parameter;
        memories->slope = slope;
        memories->equivalent_strain = equivalent_strain;

        fluidity -= d_fluidity * residual / slope;
        out->shear_modulus = G / (1 + 3 * G * fluidity);
        creep->stress = 3 * out->shear_modulus * equivalent_strain;
        creep->strain = fluidity * creep->stress;
        /* The fluidity's rise with the stress softens the tangent along the deviator. */
        const Quartet rise = d_fluidity / creep->d_stress, twice_shear = 2 * out->shear_modulus;
        out->softening = 2.25 * rise * twice_shear * twice_shear / (creep->stress * (1 + 1.5 * rise * twice_shear * creep->stress));
        return ALL_OF((creep->d_stress > 0) & (rise * creep->stress >= -fluidity));
    }
    return 0;
}

INLINE int stay_within_yield(const Material *m, const FourPoints *points, const Quartet *state, const Quartet deviator[6])
{
    Quartet relative[6], back_strain[6], radius;
    for (int i = 0; i < 6; i++) relative[i] = deviator[i];
    for (int k = 0; k < m->back_stresses; k++) {
        from_rows(points->start_state + BACK_STRAINS + 6 * k, points->stride, 6, back_strain);
        for (int i = 0; i < 6; i++) relative[i] -= 2.0 / 3 * m->back_modulus[k] * back_strain[i];
    }
    double unused;
    for (int k = 0; k < QUARTET; k++) radius[k] = static_radius(m, state[PLASTIC_STRAIN][k], &unused);
    return ALL_OF(mises_norms(relative) <= radius);
}

HOT int update_four_points(const double *constants, const Increment *increment, const FourPoints *points, FourUpdates *out)
{
    const Material *m = recent_material(constants, increment->temperature, AT_END);
    if (m->molten || m->prony_terms || m->ages_by_creep_time || increment->starts_analysis) return 0;
    const int creeps = m->creep_law && time_passes(m, increment);
    if (m->creep_law && !creeps) return 0;

    Quartet state[BACK_STRAINS], trial[6], strain[6];
    FourMemories *memories = points->memories;
    from_rows(points->start_state, points->stride, BACK_STRAINS, state);
    if (increment->starts_step) state[STEP_DISSIPATION] = state[STEP_INELASTIC_STRAIN] = FOUR_TIMES(0);
    if (creeps && !creep_at_start(constants, m, increment, points->start_stress, state, memories)) return 0;
    for (int i = 0; i < 6; i++) trial[i] = points->strain[i] - state[INELASTIC_TENSOR + i];
    const Quartet dilatation = split_all(trial, strain);

    CreepPoints creep;
    out->bulk_modulus = m->bulk_modulus;
    out->shear_modulus = FOUR_TIMES(m->shear_modulus);
    out->softening = out->creep_error = FOUR_TIMES(0);
    if (creeps) {
        const Quartet equivalent_strain = mises_norms(strain) * (1 / 1.5);
        const CreepIntervals rest =
            intervals_of(m, state, increment->start_time + memories->duration, increment->duration - memories->duration);
        if (!ALL_OF(equivalent_strain > 1e-18) || !creep_at_end(m, &rest, equivalent_strain, memories, &creep, out)) return 0;
        out->creep_error = sizes(memories->strain + creep.strain - memories->strain_of_whole) * increment->duration / rest.duration;
    }
    for (int i = 0; i < 6; i++) {
        out->deviator[i] = 2 * out->shear_modulus * strain[i];
        out->stress[i] = out->deviator[i] + m->bulk_modulus * identity(i) * dilatation;
    }
    if (m->plastic && !stay_within_yield(m, points, state, out->deviator)) return 0;
    if (!ALL_OF(dots(out->stress, out->stress) < INFINITY)) return 0;

    if (creeps) add_creep(state, creep.strain, creep.resistance, out->deviator, creep.stress);
    state[TEMPERATURE] = FOUR_TIMES(increment->temperature);
    memcpy(points->state, points->start_state, QUARTET * points->stride * sizeof(double));
    to_rows(state, creeps ? BACK_STRAINS : INELASTIC_TENSOR, points->state, points->stride);
    return 1;
}
