/* What a creep law is. Each is one file in creep/: see docs/how-to/add-a-creep-law.md.
 *
 * A law says how much creep an interval brings that is spent at one Mises stress and temperature.
 * Rates are built from logs, so that constants in pascals neither underflow nor overflow. */
#ifndef SOLDERLIFE_CREEP_H
#define SOLDERLIFE_CREEP_H

#include "quartets.h"

enum { MAX_CREEP_CONSTANTS = 32 };

typedef struct {
    const double *constants; /* the law's own, at this temperature */
    double absolute_temperature;
    double duration;
    double time, strain, resistance; /* at its start; the strain is the equivalent creep strain so far */
} CreepInterval;

/* The equivalent creep strain of an interval, and its derivative by the log of the stress. */
typedef struct { double strain, slope; } Creep;

/* A point of the curve that links stress and creep, with its slopes along the curve's parameter. */
typedef struct {
    double stress, strain;
    double d_stress, d_strain;
    double resistance; /* at the end of the interval */
} CreepPoint;

/* The same for four points at one temperature. */
typedef struct {
    const double *constants;
    double absolute_temperature;
    Quartet duration, time, strain, resistance;
} CreepIntervals;

typedef struct { Quartet stress, strain, d_stress, d_strain, resistance; } CreepPoints;

typedef struct CreepLaw {
    int number; /* as in its Python class. Decks hold it, so it never changes */
    int constant_count;
    Creep (*at_stress)(const CreepInterval *interval, double stress);

    /* A law with an inner variable, the resistance, gives these three in place of at_stress. Its curve
     * may follow any logarithmic parameter along which the stress rises. */
    double (*initial_resistance)(const CreepInterval *interval);
    CreepPoint (*curve)(const CreepInterval *interval, double parameter);
    double (*parameter_near)(const CreepInterval *interval, double stress, double most_strain);

    /* REGISTER_CREEP_LAW makes these from the above. */
    void (*curves)(const CreepIntervals *intervals, const Quartet *parameters, CreepPoints *points);
    void (*parameters_near)(const CreepIntervals *intervals, const Quartet *stresses, const Quartet *most_strains,
                            Quartet *parameters);
    struct CreepLaw *next;
} CreepLaw;

void add_creep_law(CreepLaw *law);
const CreepLaw *creep_law_numbered(int number);

/* Any law as a curve. The parameter is one near this stress, and short of most_strain if the law can tell. */
INLINE CreepPoint creep_curve(const CreepLaw *law, const CreepInterval *interval, double parameter)
{
    if (law->curve) return law->curve(interval, parameter);
    const double stress = exp(parameter);
    const Creep creep = law->at_stress(interval, stress);
    return (CreepPoint){.stress = stress, .strain = creep.strain, .d_stress = stress, .d_strain = creep.slope};
}

INLINE double creep_parameter(const CreepLaw *law, const CreepInterval *interval, double stress, double most_strain)
{
    return law->curve ? law->parameter_near(interval, stress, most_strain) : log(stress);
}

CreepPoint creep_at_stress(const CreepLaw *law, const CreepInterval *interval, double stress);

INLINE CreepInterval interval_in_lane(const CreepIntervals *all, int k)
{
    return (CreepInterval){all->constants, all->absolute_temperature, LANE(all->duration, k),
                           LANE(all->time, k), LANE(all->strain, k), LANE(all->resistance, k)};
}

INLINE void put_in_lane(CreepPoints *all, int k, CreepPoint point)
{
    LANE(all->stress, k) = point.stress;
    LANE(all->strain, k) = point.strain;
    LANE(all->d_stress, k) = point.d_stress;
    LANE(all->d_strain, k) = point.d_strain;
    LANE(all->resistance, k) = point.resistance;
}

/* Ends a law's file, and makes the law known when the program starts. Takes the fields of CreepLaw.
 *
 * The law is also compiled into loops over four points. They become vector code if its functions are INLINE and call
 * only exp, log and sqrt. */
#define REGISTER_CREEP_LAW(...)                                                                                    \
    static const CreepLaw as_written = {__VA_ARGS__};                                                              \
    HOT static void curves(const CreepIntervals *intervals, const Quartet *parameters, CreepPoints *points)        \
    {                                                                                                              \
        double constants[MAX_CREEP_CONSTANTS];                                                                     \
        const CreepIntervals own = with_own_constants(intervals, as_written.constant_count, constants);            \
        FOR_LANES(k) {                                                                                             \
            const CreepInterval interval = interval_in_lane(&own, k);                                              \
            put_in_lane(points, k, creep_curve(&as_written, &interval, LANE(*parameters, k)));                     \
        }                                                                                                          \
    }                                                                                                              \
    HOT static void parameters_near(const CreepIntervals *intervals, const Quartet *stresses, const Quartet *most, \
                                    Quartet *parameters)                                                           \
    {                                                                                                              \
        double constants[MAX_CREEP_CONSTANTS];                                                                     \
        const CreepIntervals own = with_own_constants(intervals, as_written.constant_count, constants);            \
        FOR_LANES(k) {                                                                                             \
            const CreepInterval interval = interval_in_lane(&own, k);                                              \
            LANE(*parameters, k) = creep_parameter(&as_written, &interval, LANE(*stresses, k), LANE(*most, k));    \
        }                                                                                                          \
    }                                                                                                              \
    __attribute__((constructor)) static void register_law(void)                                                    \
    {                                                                                                              \
        static CreepLaw law = {__VA_ARGS__, .curves = curves, .parameters_near = parameters_near};                 \
        add_creep_law(&law);                                                                                       \
    }

/* The compiler then knows that storing a result changes no constant. */
INLINE CreepIntervals with_own_constants(const CreepIntervals *intervals, int count, double *constants)
{
    for (int i = 0; i < count && i < MAX_CREEP_CONSTANTS; i++) constants[i] = intervals->constants[i];
    CreepIntervals own = *intervals;
    own.constants = constants;
    return own;
}

/* Pieces that several laws share. */

INLINE double bounded_exp(double x) { return exp(lesser(x, 300)); }

/* Of a positive base. It is twice as quick as pow, for a digit less. */
INLINE double power_of(double base, double exponent) { return exp(exponent * log(base)); }

/* 1 - exp(-x), which keeps its digits for a small x. */
INLINE double decayed_share(double x)
{
    const double series = x * (1 - x / 2 * (1 - x / 3 * (1 - x / 4 * (1 - x / 5 * (1 - x / 6)))));
    const double direct = 1 - exp(-lesser(x, 300));
    return fabs(x) < 0.01 ? series : direct;
}

INLINE double log_sinh(double x) { return x + log(decayed_share(2 * x) / 2); }

/* The log of exp(-Q/RT). A law without activation needs no absolute temperature. */
INLINE double log_arrhenius(double activation_temperature, const CreepInterval *interval)
{
    return activation_temperature ? -activation_temperature / interval->absolute_temperature : 0;
}

/* A strain rate, and its local stress exponent d ln(rate) / d ln(stress). */
typedef struct { double rate, exponent; } SteadyCreep;

/* For a law whose constants start with these: rate = A sinh(alpha stress)^n exp(-Q/RT). */
enum { SINH_COEFFICIENT, SINH_ALPHA, SINH_N, SINH_ACTIVATION, SINH_CONSTANT_COUNT };

INLINE SteadyCreep sinh_creep(const CreepInterval *interval, double stress)
{
    const double *c = interval->constants;
    const double x = c[SINH_ALPHA] * stress;
    const double log_rate =
        log(c[SINH_COEFFICIENT]) + c[SINH_N] * log_sinh(x) + log_arrhenius(c[SINH_ACTIVATION], interval);
    const double coth = 2 / decayed_share(2 * x) - 1;
    return (SteadyCreep){.rate = bounded_exp(log_rate), .exponent = c[SINH_N] * x * coth};
}

/* Under one stress, both give rate = B t^m, where B is proportional to stress^n. They differ in what
 * they remember when the stress changes: the time, or the strain. */
Creep hardened_by_time(const CreepInterval *interval, double log_b, double n, double m);
Creep hardened_by_strain(const CreepInterval *interval, double log_b, double n, double m);

#endif
