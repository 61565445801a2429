/* Darveaux and Banerji's law (1992). With r the hyperbolic sine rate, the strain under one stress is
 *
 *     r t + transient_strain (1 - exp(-B r t)). */
#include "../creep.h"

enum { TRANSIENT_STRAIN = SINH_CONSTANT_COUNT, TRANSIENT_COEFFICIENT, CONSTANT_COUNT };

INLINE Creep at_stress(const CreepInterval *interval, double stress)
{
    const double *c = interval->constants, start = interval->time, duration = interval->duration;
    const SteadyCreep steady = sinh_creep(interval, stress);
    const double steady_strain = steady.rate * duration;

    const double decay = c[TRANSIENT_COEFFICIENT] * steady.rate;
    const double transient_left = c[TRANSIENT_STRAIN] * exp(-decay * start);
    const double share_used = decayed_share(decay * duration);
    const double transient_by_log_rate = transient_left * decay * (duration * (1 - share_used) - start * share_used);
    return (Creep){
        .strain = steady_strain + transient_left * share_used,
        .slope = steady.exponent * (steady_strain + transient_by_log_rate),
    };
}

REGISTER_CREEP_LAW(.number = 3, .constant_count = CONSTANT_COUNT, .at_stress = at_stress)
