/* Creep over skipped cycles. Per cycle it is the sum of the trail's samples, each under its stress plus the shift. */
#include "drift.h"

/* Relaxations per cycle at which a point is as much strained as stressed by its surroundings, which are softer than
 * the point is itself. */
static const double HALF_CONTROL = 8;
/* The estimate of hardening is revised if it is off by more than this share. */
static const double HARDENING_TOLERANCE = 1e-4;

INLINE double total(Quartet x) { return (x[0] + x[2]) + (x[1] + x[3]); }
INLINE double largest(Quartet x) { return greater(greater(x[0], x[2]), greater(x[1], x[3])); }

/* Sums over samples, lane by lane. Each sample flows along its stress, by Mises's rule. */
typedef struct {
    Quartet strain[6], path, path_slope[6];
    Quartet across, along[6][6]; /* the strain's slope: a multiple of the identity, and the rest's lower triangle */
    Quartet steepest;            /* the largest d ln(strain) / d(stress) */
} CycleSums;

INLINE void add_samples(const CreepSamples *samples, const Quartet stress[6], double hardening, CycleSums *sums)
{
    const Quartet size = mises_norms(stress) + 1e-12 * samples->mises_stress, per_size = 1 / size;
    const Quartet u = size / (hardening * samples->mises_stress);
    const Quartet power = samples->exponent - samples->steepening;
    const Quartet log_growth = power * logs(u) + samples->steepening * (u - 1);
    const Quartet growth = exps(CHOSEN(log_growth < 300, log_growth, FOUR_TIMES(300)));
    const Quartet steepness = (power + samples->steepening * u) * per_size;

    const Quartet strain = samples->strain * growth, path = samples->path * growth;
    const Quartet across = strain * per_size, along = strain * steepness - across;
    Quartet direction[6];
    UNROLLED for (int i = 0; i < 6; i++) {
        direction[i] = 1.5 * per_size * stress[i];
        sums->strain[i] += strain * direction[i];
        sums->path_slope[i] += path * steepness * direction[i];
        UNROLLED for (int j = 0; j <= i; j++) sums->along[i][j] += along * direction[i] * direction[j];
    }
    sums->path += path;
    sums->across += 1.5 * across; /* shifts are deviatoric, so the plain identity serves */
    sums->steepest = CHOSEN(steepness > sums->steepest, steepness, sums->steepest);
}

/* The creep of one cycle.
 *
 * A material that has hardened needs more stress for the same creep. Where the surroundings impose the strain, it gets
 * that stress: the swing about the end of the cycle grows. Where they impose the stress, it creeps less. */
INLINE void sum_cycle(const Trail *trail, const CreepDrift *creep, const double shift[6], CycleSums *sums)
{
    const double widening = creep->strain_control * (creep->hardening - 1);
    double offset[6];
    UNROLLED for (int i = 0; i < 6; i++) {
        offset[i] = creep->lead[i] + shift[i] + widening * (creep->lead[i] - trail->end.deviator[i]);
        sums->strain[i] = sums->path_slope[i] = FOUR_TIMES(0);
        UNROLLED for (int j = 0; j <= i; j++) sums->along[i][j] = FOUR_TIMES(0);
    }
    sums->path = sums->across = sums->steepest = FOUR_TIMES(0);

    for (int k = 0; k * QUARTET < trail->creep_count; k++) {
        Quartet stress[6];
        for (int i = 0; i < 6; i++) stress[i] = (1 + widening) * trail->creep[k].stress[i] + offset[i];
        add_samples(trail->creep + k, stress, creep->hardening, sums);
    }
}

HOT static double path_of_cycle(const Trail *trail, const CreepDrift *creep, const double shift[6])
{
    CycleSums sums;
    sum_cycle(trail, creep, shift, &sums);
    return total(sums.path);
}

HOT void add_creep_drift(const Setting *setting, CreepDrift *creep, const double shift[6], Flow *flow)
{
    CycleSums sums;
    sum_cycle(setting->trail, creep, shift, &sums);
    UNROLLED for (int i = 0; i < 6; i++) {
        flow->amount[i] += creep->carried[i] + creep->weight * total(sums.strain[i]);
        sums.along[i][i] += sums.across;
        UNROLLED for (int j = 0; j <= i; j++) flow->slope[i][j] += creep->weight * total(sums.along[i][j]);
        creep->latest.shift[i] = shift[i];
        creep->latest.slope[i] = total(sums.path_slope[i]);
    }
    creep->latest.path = total(sums.path);

    /* A step along the slope leaves an error in the stress of about its square times the steepness. */
    flow->reach = lesser(flow->reach, sqrt(SHARE_OF_TOLERANCE * setting->tolerance / largest(sums.steepest)));
}

/* The period over the time in which a point that is held fast would relax. */
static double relaxations_per_cycle(const Setting *setting)
{
    const Trail *trail = setting->trail;
    Quartet slope = {0};
    for (int k = 0; k * QUARTET < trail->creep_count; k++)
        slope += trail->creep[k].exponent * trail->creep[k].strain / trail->creep[k].mises_stress;
    return 3 * setting->material->shear_modulus * total(slope);
}

/* A backward difference of second order: the leap's creep is `carry` times that of the leap before, plus `weight` times
 * the creep per cycle at its end. It is exact for a constant drift, and for one that falls as 1/n. */
static void weigh_leap(const Setting *setting, CreepDrift *creep)
{
    const Leap *leap = setting->leap;
    const double cycles_before = setting->trail->before.cycles;
    const double surplus = log(leap->end / leap->start) - setting->cycles / leap->end;
    const double surplus_before = -log1p(-cycles_before / leap->start) - cycles_before / leap->end;
    const double carry = fmin(surplus / surplus_before, 0.6 * setting->cycles / cycles_before);

    creep->weight = setting->cycles - carry * cycles_before;
    for (int i = 0; i < 6; i++) creep->carried[i] = carry * setting->trail->before.creep[i];
}

static double path_of_leap(const Setting *setting, const CreepDrift *creep)
{
    return setting->cycles * sqrt(creep->start_path * creep->end_path);
}

/* The resistance changes at the pace of the accumulated creep. */
static double resistance_at(const Setting *setting, double path)
{
    const Trail *trail = setting->trail;
    const double since_cycle = setting->state[CREEP_STRAIN] + path - trail->end.state[CREEP_STRAIN];
    return resistance_after(&trail->resistance, since_cycle / cycle_change(trail, CREEP_STRAIN));
}

/* By what factor the stress must have risen since the solved cycle to give the same rate, for a law that ages with
 * time or strain. */
static double hardening_by_age(const Setting *setting, double count, double path)
{
    const Trail *trail = setting->trail;
    const double stress = OF_SAMPLE(trail->creep, trail->fastest, mises_stress);
    const double exponent = OF_SAMPLE(trail->creep, trail->fastest, exponent);
    Material m;
    material_at(setting->constants, OF_SAMPLE(trail->creep, trail->fastest, temperature), &m);

    const int clock = creep_time_index(&m);
    const double period = m.ages_by_creep_time ? cycle_change(trail, clock) : setting->leap->period;
    CreepInterval interval = {
        .constants = m.creep,
        .absolute_temperature = m.absolute_temperature,
        .duration = 1e-6 * period,
        .time = (m.ages_by_creep_time ? trail->end.state[clock] : trail->end.time) - period / 2,
        .strain = trail->end.state[CREEP_STRAIN] - cycle_change(trail, CREEP_STRAIN) / 2,
    };
    const double then = creep_at_stress(m.creep_law, &interval, stress).strain;
    interval.time += (count - setting->leap->solved + 0.5) * period;
    interval.strain = setting->state[CREEP_STRAIN] + path;
    const double now = creep_at_stress(m.creep_law, &interval, stress).strain;
    return then > 0 && now > 0 ? pow(then / now, 1 / exponent) : 1;
}

/* At this count of cycles, when the leap has added this much creep. */
static double hardening_at(const Setting *setting, double count, double path)
{
    if (!setting->material->creep_law->initial_resistance) return hardening_by_age(setting, count, path);
    return resistance_at(setting, path) / setting->trail->end.state[RESISTANCE];
}

void start_creep(const Setting *setting, const double start_shift[6], CreepDrift *creep)
{
    const Trail *trail = setting->trail;
    const double z = relaxations_per_cycle(setting);
    /* The samples stand for the middle of their cycle where creep is slow, and for its end where it is fast. This
     * share is exact for linear relaxation. */
    const double share_since_samples = z < 1e-3 ? 0.5 : 1 / z - 1 / expm1(z);

    creep->strain_control = z / (z + HALF_CONTROL);
    for (int i = 0; i < 6; i++)
        creep->lead[i] = share_since_samples * (trail->end.deviator[i] - trail->start.deviator[i]);
    creep->hardening = hardening_at(setting, setting->leap->start, 0);
    creep->start_path = creep->end_path = path_of_cycle(trail, creep, start_shift);
    creep->hardening = hardening_at(setting, setting->leap->end, path_of_leap(setting, creep));
    weigh_leap(setting, creep);
    creep->relaxation.is_linearised = 0;
}

int revise_creep(const Setting *setting, CreepDrift *creep)
{
    double step[6];
    for (int i = 0; i < 6; i++) step[i] = creep->relaxation.shift[i] - creep->latest.shift[i];
    creep->end_path = greater(creep->latest.path + dot(creep->latest.slope, step), 0);

    const double hardening = hardening_at(setting, setting->leap->end, path_of_leap(setting, creep));
    if (!(fabs(hardening / creep->hardening - 1) > HARDENING_TOLERANCE)) return 0;
    creep->hardening = hardening;
    return 1;
}

void finish_creep(const Setting *setting, const CreepDrift *creep, double *state)
{
    const Material *m = setting->material;
    const double path = path_of_leap(setting, creep);
    if (m->creep_law->initial_resistance) state[RESISTANCE] = resistance_at(setting, path);
    if (m->ages_by_creep_time)
        state[creep_time_index(m)] += setting->cycles * cycle_change(setting->trail, creep_time_index(m));
    state[CREEP_STRAIN] += path;
}
