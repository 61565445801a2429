/* The list of creep laws, and the pieces that they share. */
#include <stdio.h>
#include <stdlib.h>
#include "creep.h"

static CreepLaw *first_law;

const CreepLaw *creep_law_numbered(int number)
{
    const CreepLaw *law = number ? first_law : NULL;
    while (law && law->number != number) law = law->next;
    return law;
}

void add_creep_law(CreepLaw *law)
{
    if (law->number < 1 || creep_law_numbered(law->number) || law->constant_count > MAX_CREEP_CONSTANTS) {
        printf(" *ERROR in solderlife: creep law %d needs a number of its own, and %d constants at most\n",
               law->number, MAX_CREEP_CONSTANTS);
        exit(201);
    }
    law->next = first_law;
    first_law = law;
}

CreepPoint creep_at_stress(const CreepLaw *law, const CreepInterval *interval, double stress)
{
    if (stress <= 0 || interval->duration <= 0)
        return (CreepPoint){.stress = stress, .d_stress = 1, .resistance = interval->resistance};
    return creep_curve(law, interval, creep_parameter(law, interval, stress, INFINITY));
}

/* strain = B (t1^(m+1) - t0^(m+1)) / (m+1) */
Creep hardened_by_time(const CreepInterval *interval, double log_b, double n, double m)
{
    const double start = interval->time, end = start + interval->duration;
    const double strain = bounded_exp(log_b) * (pow(end, m + 1) - pow(start, m + 1)) / (m + 1);
    return (Creep){.strain = strain, .slope = n * strain};
}

/* The root strain^(1/(m+1)) grows at the constant rate (B / (m+1))^(1/(m+1)). */
Creep hardened_by_strain(const CreepInterval *interval, double log_b, double n, double m)
{
    const double power = m + 1;
    const double root = pow(interval->strain, 1 / power);
    const double growth = interval->duration * bounded_exp((log_b - log(power)) / power);
    if (growth == 0) return (Creep){0};

    /* The first form keeps its digits when the growth is small. */
    const double strain = growth < root ? interval->strain * expm1(power * log1p(growth / root))
                                        : pow(root + growth, power) - interval->strain;
    const double slope = n * (interval->strain + strain) * growth / (root + growth);
    return (Creep){.strain = strain, .slope = slope};
}
