/* Sends materials named SOLDERLIFE_* to our laws. */
#include "../laws/laws.h"
#include "elements/points.h"
#include "jumps/jumps.h"
#include "umat.h"

enum { STATIC_STEP = 1, DYNAMIC_STEP = 4, COUPLED = 3, STRESS_ONLY = 3 };

static CreepMemory *memories;
static size_t memory_count;

void expect_points(size_t count)
{
    if (count <= memory_count) return;
    free(memories);
    memories = zeroed(count, sizeof(CreepMemory));
    memory_count = count;
}

HOT void respond(PARAMETERS(OUR_LAW) double initial_temperature)
{
    /* From tensor components to Mandel's, and back. */
    static const double scale[6] = {1, 1, 1, M_SQRT2, M_SQRT2, M_SQRT2}, back[6] = {1, 1, 1, M_SQRT1_2, M_SQRT1_2, M_SQRT1_2};
    const double *constants = elconloc;
    const size_t index = (size_t)(*iel - 1) * mi[0] + *iint - 1, point = index * *nstate;
    if (*iinc <= 1 && *iint == 1 && (!solderlife_knows(constants) || *nstate < solderlife_state_count(constants))) {
        printf(" *ERROR in solderlife: material %.80s\n was not written for this build\n", amat);
        exit(201);
    }
    Increment increment = {
        .temperature = ithermal[0] ? *t1l : 0,
        .start_time = fmax(0, *ttime + *time - *dtime) + skipped_time(),
        .duration = *dtime,
        .creeps = *nmethod != STATIC_STEP || ithermal[0] == COUPLED,
        .has_inertia = *nmethod == DYNAMIC_STEP && ithermal[0] != COUPLED,
        .starts_analysis = *istep <= 1 && *iinc <= 1,
        .initial_temperature = initial_temperature,
        .starts_step = *iinc <= 1,
        .elastic_only = *ielas,
        .memory = index < memory_count ? memories + index : NULL,
    };
    for (int i = 0; i < 6; i++) {
        increment.strain[i] = scale[i] * emec[i];
        increment.start_stress[i] = scale[i] * stre[i];
        increment.initial_stress[i] = -scale[i] * beta[i]; /* ccx hands over its negative */
    }
    memcpy(xstate + point, xstateini + point, *nstate * sizeof *xstate);

    StressUpdate response;
    if (update_point(index, *iinc, *time, constants, &increment, xstate + point, &response)) {
        /* The answer is thrown away with the increment, but it must be finite. */
        *pnewdt = 0.25;
        increment.elastic_only = 1;
        memcpy(xstate + point, xstateini + point, *nstate * sizeof *xstate);
        solderlife_update(constants, &increment, xstate + point, &response);
    }
    *depvisc = fmax(*depvisc, response.creep_error);
    for (int j = 0; j < 6; j++) stre[j] = response.stress[j] * back[j];
    if (*icmd == STRESS_ONLY) return;
#pragma GCC unroll 6
    for (int j = 0; j < 6; j++)
        for (int i = 0; i <= j; i++) *stiff++ = response.tangent[i][j] * (back[i] * back[j]);
}

void __wrap_umat_main_(PARAMETERS(UMAT_MAIN) size_t name_length)
{
    if (is_our_material(amat)) respond(NAMES(OUR_LAW) initial_temperature_of_point());
    else __real_umat_main_(NAMES(UMAT_MAIN) name_length);
}
