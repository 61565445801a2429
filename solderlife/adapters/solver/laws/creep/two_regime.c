/* Zhang et al. 2021, equation 1: the hyperbolic sine rate above a limit, and linear in the stress below.
 *
 *     limit = c0 - c1 (T - Tr) + c2 (T - Tr)^2 */
#include "../creep.h"

enum { C0 = SINH_CONSTANT_COUNT, C1, C2, REFERENCE_TEMPERATURE, CONSTANT_COUNT };

INLINE Creep at_stress(const CreepInterval *interval, double stress)
{
    const double *c = interval->constants;
    const double warmer = interval->absolute_temperature - c[REFERENCE_TEMPERATURE];
    const double limit = c[C0] - warmer * (c[C1] - warmer * c[C2]);

    const int is_linear = stress < limit;
    const SteadyCreep steady = sinh_creep(interval, is_linear ? limit : stress);
    const double strain = steady.rate * interval->duration * (is_linear ? stress / limit : 1);
    return (Creep){.strain = strain, .slope = is_linear ? strain : steady.exponent * strain};
}

REGISTER_CREEP_LAW(.number = 7, .constant_count = CONSTANT_COUNT, .at_stress = at_stress)
