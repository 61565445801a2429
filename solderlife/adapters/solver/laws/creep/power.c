/* One or two power terms (Wiese's form, as in Syed 2004): rate = sum of A (stress / s0)^n exp(-Q/RT). */
#include "../creep.h"

enum { COEFFICIENT, ACTIVATION, N, TERM_SIZE };
enum { TERMS = 2, REFERENCE_STRESS = TERMS * TERM_SIZE, CONSTANT_COUNT };

INLINE Creep at_stress(const CreepInterval *interval, double stress)
{
    const double log_ratio = log(stress / interval->constants[REFERENCE_STRESS]);
    Creep creep = {0};
    for (int k = 0; k < TERMS; k++) {
        const double *term = interval->constants + k * TERM_SIZE;
        const double log_rate =
            log(term[COEFFICIENT]) + term[N] * log_ratio + log_arrhenius(term[ACTIVATION], interval);
        const double strain = bounded_exp(log_rate) * interval->duration;
        creep.strain += strain;
        creep.slope += term[N] * strain;
    }
    return creep;
}

REGISTER_CREEP_LAW(.number = 4, .constant_count = CONSTANT_COUNT, .at_stress = at_stress)
