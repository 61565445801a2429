/* A material's constants at one temperature, and the parts of the stress update that use them. */
#ifndef SOLDERLIFE_MATERIAL_H
#define SOLDERLIFE_MATERIAL_H

#include "creep.h"
#include "laws.h"

enum { MAX_BACK_STRESSES = 10 };
/* A polymer's state variables. */
enum { LAST_STRAIN = BACK_STRAINS, SPRING_STRAINS = LAST_STRAIN + 6 };

/* The optional parts of a row of constants. The numbers are part of the deck format. */
enum Part {
    NO_PART,
    CREEP_STEPS,
    CREEP_TIME,
    OVERSTRESS_POWER,
    YIELD_RATIOS,
    JOHNSON_COOK,
    PRONY_SERIES,
    WLF_SHIFT,
    ARRHENIUS_SHIFT
};

enum CreepSteps { UNLESS_STATIC, UNLESS_STATIC_OR_DYNAMIC, IN_EVERY_STEP };

/* The tabulated curves on either side of a temperature. */
typedef struct {
    const double *colder, *hotter;
    double hotter_weight;
} CurvePair;

/* The shares of the instantaneous moduli that one Maxwell element holds, and its relaxation time. */
typedef struct { double shear, bulk, time; } PronyTerm;

typedef struct {
    double shear_modulus, bulk_modulus; /* instantaneous */
    double absolute_zero, absolute_temperature;
    int molten;
    int row_length; /* of the constants that it was read from */

    const CreepLaw *creep_law; /* or NULL */
    double creep[MAX_CREEP_CONSTANTS];
    enum CreepSteps creep_steps;
    int ages_by_creep_time;

    int plastic, back_stresses;
    CurvePair yield_curves;
    double saturation, saturation_rate, hardening_modulus;
    double back_modulus[MAX_BACK_STRESSES], back_recall[MAX_BACK_STRESSES];

    enum Part rate_law;
    double rate_constants[2];
    CurvePair yield_ratios;

    int prony_terms;
    const PronyTerm *prony;
    enum Part shift_law;
    const double *shift_constants;
} Material;

typedef struct {
    double deviator[6], tangent[6][6];
    double direction[6]; /* the plastic strain tensor grows by `strain` times this */
    double strain, work;
} PlasticReturn;

void material_at(const double *constants, double temperature, Material *material);
/* The same, but neighbouring points share the work. It lasts until this thread's next call for the same instant. */
enum Instant { AT_START, AT_END };
const Material *recent_material(const double *constants, double temperature, enum Instant instant);
double on_curves(const CurvePair *curves, double x, double *slope);

INLINE int time_passes(const Material *m, const Increment *increment)
{
    if (increment->elastic_only || increment->duration <= 0) return 0;
    if (m->creep_steps == UNLESS_STATIC_OR_DYNAMIC && increment->has_inertia) return 0;
    return increment->creeps || m->creep_steps == IN_EVERY_STEP;
}

/* The share of an increment to spend at its start stress. It makes the scheme exact for linear relaxation, where z is the
 * increment over the relaxation time. It is a half when creep is slow, which is the trapezoidal rule,
 * and none when it is fast, which is backward Euler. */
INLINE double explicit_share(double z)
{
    const double exact = 1 / z - 1 / (bounded_exp(z) - 1);
    return z < 1e-3 ? 0.5 : exact;
}

int creep_time_index(const Material *material);
void count_flow(double *state, double work, double strain);

void strain_with_initial_stress(const double *constants, const Increment *increment, double strain[6]);

double static_radius(const Material *material, double plastic_strain, double *slope);
int plastic_return(const Material *material, double shear_modulus, const double strain[6], double duration,
                   const double *state, PlasticReturn *result);
void advance_plasticity(const Material *material, const PlasticReturn *flow, double *state);

/* `duration` is zero where the polymer is to answer instantaneously. */
void update_polymer(const Material *material, const double strain[6], double temperature, double duration,
                    double *state, StressUpdate *response);
void forget_polymer_history(const Material *material, const double strain[6], double *state);
double shifted_duration(const Material *material, double start_temperature, double end_temperature, double duration);
double mean_decay(double x);
void weigh_by_shares(const PronyTerm *term, const double strain[6], double weighed[6]);

#endif
