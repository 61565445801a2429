/* Anand's law (Brown, Kim and Anand 1989), with p the equivalent creep strain:
 *
 *     Z = rate / (A exp(-Q/RT))
 *     stress = (s / xi) asinh(Z^m)
 *     ds/dp = h0 |1 - s/s*|^a sign(1 - s/s*),   s* = s_hat Z^n
 *
 * The stress is explicit in the rate, so the curve's parameter is the log of the rate. A name that
 * starts with d_ is a derivative by it. */
#include "../creep.h"

enum {
    S0, ACTIVATION, COEFFICIENT, XI, M, H0, S_HAT, N, HARDENING_EXPONENT,
    S0_PER_KELVIN, S0_PER_KELVIN2, H0_PER_KELVIN, H0_PER_KELVIN2, H0_PER_RATE, H0_PER_RATE2,
    CONSTANT_COUNT
};

typedef struct { double value, derivative; } Sloped;

INLINE double initial_resistance(const CreepInterval *interval)
{
    const double *c = interval->constants, T = interval->absolute_temperature;
    return c[S0] + T * (c[S0_PER_KELVIN] + T * c[S0_PER_KELVIN2]);
}

INLINE double log_reference_rate(const CreepInterval *interval)
{
    return log(interval->constants[COEFFICIENT]) + log_arrhenius(interval->constants[ACTIVATION], interval);
}

/* h0. Its polynomial may turn negative outside the range that it was fitted to. */
INLINE Sloped hardening_modulus(const CreepInterval *interval, double rate)
{
    const double *c = interval->constants, T = interval->absolute_temperature;
    const double by_temperature = T * (c[H0_PER_KELVIN] + T * c[H0_PER_KELVIN2]);
    const double by_rate = rate * (c[H0_PER_RATE] + rate * c[H0_PER_RATE2]);
    const double h0 = c[H0] + by_temperature + by_rate;
    if (h0 < 0) return (Sloped){0};
    return (Sloped){h0, rate * (c[H0_PER_RATE] + 2 * rate * c[H0_PER_RATE2])};
}

/* At one rate, gap = 1 - s/s* obeys d(gap)/d(travel) = -gap |gap|^(a-1), where travel = h0 p / s*. So
 *
 *     gap at the end = gap (1 + (a-1) travel |gap|^(a-1))^(1/(1-a)),   or gap exp(-travel) if a = 1. */
INLINE Sloped closed_gap(Sloped gap, Sloped travel, double a)
{
    const double pull = power_of(greater(fabs(gap.value), 1e-100), a - 1);
    const double base = 1 + (a - 1) * travel.value * pull;
    const double log_base = log(greater(base, 1e-300));
    const double share = exp(greater(a == 1 ? -travel.value : log_base / (1 - a), -700));
    if (gap.value == 0 || !(base > 0)) return (Sloped){0};
    return (Sloped){gap.value * share, share / base * (gap.derivative - gap.value * pull * travel.derivative)};
}

INLINE CreepPoint curve(const CreepInterval *interval, double log_rate)
{
    const double *c = interval->constants;
    const double rate = bounded_exp(log_rate);
    const double strain = rate * interval->duration;
    const double log_z = log_rate - log_reference_rate(interval);
    const double saturated = c[S_HAT] * exp(c[N] * log_z);
    const Sloped h0 = hardening_modulus(interval, rate);

    const double gap = 1 - interval->resistance / saturated;
    const double d_gap = c[N] * (1 - gap);
    const double travel = h0.value * strain / saturated;
    const double d_travel = travel * (1 - c[N]) + h0.derivative * strain / saturated;
    const Sloped end_gap = closed_gap((Sloped){gap, d_gap}, (Sloped){travel, d_travel}, c[HARDENING_EXPONENT]);
    const double s = saturated * (1 - end_gap.value);
    const double d_s = c[N] * s - saturated * end_gap.derivative;

    const double z_to_m = bounded_exp(c[M] * log_z);
    const double root = sqrt(1 + z_to_m * z_to_m);
    const double square = z_to_m * z_to_m, by_log = log(z_to_m + root);
    const double by_series = z_to_m * (1 - square * (1.0 / 6 - square * (3.0 / 40 - square * 5 / 112)));
    const double ratio = (z_to_m > 0.01 ? by_log : by_series) / c[XI]; /* asinh, either way */
    const double d_ratio = c[M] * z_to_m / root / c[XI];
    return (CreepPoint){
        .stress = s * ratio,
        .strain = strain,
        .d_stress = d_s * ratio + s * d_ratio,
        .d_strain = strain,
        .resistance = s,
    };
}

/* The log of the rate at this stress, were the resistance to stay as it is. */
INLINE double parameter_near(const CreepInterval *interval, double stress, double most_strain)
{
    const double *c = interval->constants;
    const double log_z = log_sinh(c[XI] * stress / interval->resistance) / c[M];
    return lesser(log_reference_rate(interval) + log_z, log(most_strain / interval->duration));
}

REGISTER_CREEP_LAW(.number = 1, .constant_count = CONSTANT_COUNT, .initial_resistance = initial_resistance,
                   .curve = curve, .parameter_near = parameter_near)
