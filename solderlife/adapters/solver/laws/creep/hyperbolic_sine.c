/* Garofalo's law (1963): rate = A sinh(alpha stress)^n exp(-Q/RT). */
#include "../creep.h"

INLINE Creep at_stress(const CreepInterval *interval, double stress)
{
    const SteadyCreep steady = sinh_creep(interval, stress);
    const double strain = steady.rate * interval->duration;
    return (Creep){.strain = strain, .slope = steady.exponent * strain};
}

REGISTER_CREEP_LAW(.number = 2, .constant_count = SINH_CONSTANT_COUNT, .at_stress = at_stress)
