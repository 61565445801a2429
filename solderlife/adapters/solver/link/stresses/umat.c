/* Sends materials named SOLDERLIFE_* to our laws. */
#include "../../laws/four_points.h"
#include "../elements/points.h"
#include "../jumps/jumps.h"
#include "../tensors.h"
#include "umat.h"

enum { STATIC_STEP = 1, DYNAMIC_STEP = 4, COUPLED = 3 };

/* From tensor components to Mandel's, and back. */
static const double SCALE[6] = {1, 1, 1, M_SQRT2, M_SQRT2, M_SQRT2}, BACK[6] = {1, 1, 1, M_SQRT1_2, M_SQRT1_2, M_SQRT1_2};

static CreepMemory *memories;
static FourMemories *memories_of_four;
static size_t memory_count;

void expect_points(size_t count)
{
    if (count <= memory_count) return;
    free(memories), free(memories_of_four);
    memories = zeroed(count, sizeof(CreepMemory));
    memories_of_four = zeroed(count / QUARTET, sizeof(FourMemories));
    memory_count = count;
}

INLINE size_t index_of(const LawCall *c) { return (size_t)(*c->iel - 1) * c->mi[0] + *c->iint - 1; }

/* Without its strain and stress. */
INLINE Increment increment_of(const LawCall *c)
{
    if (*c->iinc <= 1 && *c->iint == 1 && (!solderlife_knows(c->elconloc) || *c->nstate < solderlife_state_count(c->elconloc))) {
        printf(" *ERROR in solderlife: material %.80s\n was not written for this build\n", c->amat);
        exit(201);
    }
    return (Increment){
        .temperature = c->ithermal[0] ? *c->t1l : 0,
        .start_time = greater(*c->ttime + *c->time - *c->dtime, 0) + skipped_time(),
        .duration = *c->dtime,
        .creeps = *c->nmethod != STATIC_STEP || c->ithermal[0] == COUPLED,
        .has_inertia = *c->nmethod == DYNAMIC_STEP && c->ithermal[0] != COUPLED,
        .starts_analysis = *c->istep <= 1 && *c->iinc <= 1,
        .initial_temperature = c->initial_temperature,
        .starts_step = *c->iinc <= 1,
        .elastic_only = *c->ielas,
    };
}

HOT void respond(const LawCall *c)
{
    const size_t index = index_of(c), state_bytes = *c->nstate * sizeof(double);
    const double *start_state = c->xstateini + index * *c->nstate;
    double *state = c->xstate + index * *c->nstate;
    Increment increment = increment_of(c);
    increment.memory = index < memory_count ? memories + index : NULL;
    for (int i = 0; i < 6; i++) {
        increment.strain[i] = SCALE[i] * c->emec[i];
        increment.start_stress[i] = SCALE[i] * c->stre[i];
        increment.initial_stress[i] = -SCALE[i] * c->beta[i]; /* ccx hands over its negative */
    }
    memcpy(state, start_state, state_bytes);

    StressUpdate response;
    if (update_point(index, *c->iinc, *c->time, c->elconloc, &increment, state, &response)) {
        /* The answer is thrown away with the increment, but it must be finite. */
        *c->pnewdt = 0.25;
        increment.elastic_only = 1;
        memcpy(state, start_state, state_bytes);
        solderlife_update(c->elconloc, &increment, state, &response);
    }
    *c->depvisc = greater(response.creep_error, *c->depvisc);
    for (int j = 0; j < 6; j++) c->stre[j] = response.stress[j] * BACK[j];
    if (*c->icmd == STRESS_ONLY) return;
    double *packed = c->stiff;
#pragma GCC unroll 6
    for (int j = 0; j < 6; j++)
        for (int i = 0; i <= j; i++) *packed++ = response.tangent[i][j] * (BACK[i] * BACK[j]);
}

INLINE void pack_four_tangents(const FourUpdates *response, double *stored)
{
    const Quartet shear = response->shear_modulus, lame = response->bulk_modulus - 2.0 / 3 * shear;
    Quartet deviator[6], packed[TANGENT_SIZE];
    for (int i = 0; i < 6; i++) deviator[i] = BACK[i] * response->deviator[i];
#pragma GCC unroll 6
    for (int j = 0; j < 6; j++)
        for (int i = 0; i <= j; i++) {
            Quartet *entry = packed + packed_index(i, j);
            *entry = -response->softening * deviator[i] * deviator[j];
            if (j < 3) *entry += lame;
            if (i == j) *entry += (j < 3 ? 2 : 1) * shear;
        }
    to_rows(packed, TANGENT_SIZE, stored, STIFFNESS_STRIDE);
}

HOT int respond_at_four_points(const LawCall *c, const Quartet strain[6], Quartet stress[6])
{
    const size_t index = index_of(c), stride = *c->nstate;
    if (is_jumping() || index + QUARTET > memory_count) return 0;
    Increment increment = increment_of(c);
    FourPoints points;
    points.start_state = c->xstateini + index * stride;
    points.state = c->xstate + index * stride;
    points.stride = stride;
    points.memories = memories_of_four + index / QUARTET;
    from_rows(c->stre, 6, 6, points.start_stress);
    for (int i = 0; i < 6; i++) {
        points.strain[i] = SCALE[i] * strain[i];
        points.start_stress[i] *= SCALE[i];
    }
    for (int k = 0; k < QUARTET && needs_note(index + k, *c->iinc); k++) {
        for (int i = 0; i < 6; i++) increment.strain[i] = points.strain[i][k], increment.start_stress[i] = points.start_stress[i][k];
        note_point(index + k, *c->iinc, c->elconloc, &increment, points.start_state + k * stride);
    }

    FourUpdates response;
    if (!update_four_points(c->elconloc, &increment, &points, &response)) return 0;
    for (int k = 0; k < QUARTET; k++) *c->depvisc = greater(response.creep_error[k], *c->depvisc);
    for (int i = 0; i < 6; i++) stress[i] = BACK[i] * response.stress[i];
    if (*c->icmd != STRESS_ONLY) pack_four_tangents(&response, c->stiff);
    return 1;
}

void __wrap_umat_main_(PARAMETERS(UMAT_MAIN) size_t name_length)
{
    if (is_our_material(amat)) respond(&(LawCall){NAMES(OUR_LAW) initial_temperature_of_point()});
    else __real_umat_main_(NAMES(UMAT_MAIN) name_length);
}
