/* Starts an increment from what the same increment of the cycle before did, which is far nearer than ccx's
 * extrapolation. Increments are recognised by their loads, so any deck that repeats itself gains.
 *
 * The guess only says where Newton's method starts. ccx's test of equilibrium still says where it ends. */
#include <math.h>
#include "../ccx.h"
#include "control.h"
#include "newton.h"

enum { TEMPERATURES, SUPPORTS, FORCES, FACE_LOADS, LOAD_KINDS };
enum { FIRST_TO_DIVERGE = 0, FORCE_TOLERANCE = 18, CORRECTION_TOLERANCE = 19 }; /* among ccx's controls */
enum { MOST_REMEMBERED = 256, MOST_BYTES = 200 << 20 };
/* Two increments are alike if their loads differ by less than this share of their change. */
static const double LIKENESS = 0.2;
/* ccx always iterates twice. Once is enough if that leaves this share of its tolerance on forces, and the
 * correction is within its tolerance too. */
static const double RESIDUAL_SHARE = 0.5;

/* Each kind of load is reduced to one weighted sum. */
typedef struct {
    double start[LOAD_KINDS], end[LOAD_KINDS];
    double duration, held_for; /* the second: how long the loads had stood still before it */
} Loading;

typedef struct {
    Loading loading;
    int label;
    float *movement; /* laid out as ccx's displacements */
    float *trend;    /* how that differed from the movement a cycle earlier; NULL if there was none */
} Memory;

static struct {
    Memory memories[MOST_REMEMBERED]; /* the latest last */
    int count, last_label;
    size_t freedoms;
    Loading now;
    double persistence;         /* how much of its trend the last increment went on with */
    int moves_supports_at_once; /* ccx then makes a prediction of its own */
    int first_is_enough;
    int was_misled;             /* a guess has failed in this increment */
} past;

static double weighted_sum(const double *values, size_t count)
{
    double sum = 0;
    for (size_t k = 0; k < count; k++) sum += (1 + k % 7) * values[k];
    return sum;
}

static int are_near(double a, double b, double allowance) { return fabs(a - b) <= allowance + 1e-9 * fabs(a); }

static int are_alike(const Loading *a, const Loading *b)
{
    int alike = are_near(a->duration, b->duration, 1e-3 * a->duration) && are_near(a->held_for, b->held_for, 1e-3 * a->held_for);
    for (int k = 0; k < LOAD_KINDS; k++) {
        const double allowance = LIKENESS * fabs(a->end[k] - a->start[k]);
        alike &= are_near(a->start[k], b->start[k], allowance) && are_near(a->end[k], b->end[k], allowance);
    }
    return alike;
}

/* -1 if there is none. */
static int latest_alike(void)
{
    int k = past.count - 1;
    while (k >= 0 && !are_alike(&past.now, &past.memories[k].loading)) k--;
    return k;
}

static void forget(int k)
{
    free(past.memories[k].movement);
    free(past.memories[k].trend);
    memmove(past.memories + k, past.memories + k + 1, (--past.count - k) * sizeof(Memory));
}

/* By least squares. */
static double persistence_of(const float *trend, const float *earlier_trend)
{
    double overlap = 0, size = 0;
    for (size_t k = 0; k < past.freedoms && earlier_trend; k++) {
        overlap += (double)trend[k] * earlier_trend[k];
        size += (double)earlier_trend[k] * earlier_trend[k];
    }
    return size > 0 ? fmax(0, fmin(1, overlap / size)) : 0;
}

static void remember(const double *end, const double *start)
{
    const int alike = latest_alike();
    Memory memory = {past.now, alike >= 0 ? past.memories[alike].label : ++past.last_label, zeroed(past.freedoms, sizeof(float))};
    for (size_t k = 0; k < past.freedoms; k++) memory.movement[k] = end[k] - start[k];
    if (alike >= 0) {
        memory.trend = zeroed(past.freedoms, sizeof(float));
        for (size_t k = 0; k < past.freedoms; k++) memory.trend[k] = memory.movement[k] - past.memories[alike].movement[k];
        past.persistence = persistence_of(memory.trend, past.memories[alike].trend);
        forget(alike);
    } else if (past.count == MOST_REMEMBERED || 2 * past.count * past.freedoms * sizeof(float) > MOST_BYTES) {
        forget(0);
    }
    past.memories[past.count++] = memory;

    int stood_still = 1;
    for (int k = 0; k < LOAD_KINDS; k++) stood_still &= are_near(past.now.start[k], past.now.end[k], 0);
    past.now.held_for = stood_still ? past.now.held_for + past.now.duration : 0;
    memcpy(past.now.start, past.now.end, sizeof past.now.end);
}

void __wrap_tempload_(PARAMETERS(TEMPLOAD) TEMPLOAD_LENGTHS)
{
    __real_tempload_(NAMES(TEMPLOAD) amname_length, sideload_length, tieset_length, lakon_length, set_length);
    if (!newton.may_repeat) return;
    past.now.duration = *dtime;
    past.now.end[TEMPERATURES] = ithermal[0] ? weighted_sum(t1act, *nk) : 0;
    past.now.end[SUPPORTS] = weighted_sum(xbounact, *nboun);
    past.now.end[FORCES] = weighted_sum(xforcact, *nforc);
    past.now.end[FACE_LOADS] = weighted_sum(xloadact, 2 * *nload);
    past.moves_supports_at_once = 0;
    for (int k = 0; k < *nboun && *iinc == 1; k++) past.moves_supports_at_once |= xbounact[k] != xbounold[k];
}

void __wrap_prediction(PARAMETERS(PREDICTION) int *num_cpus)
{
    __real_prediction(NAMES(PREDICTION) num_cpus);
    newton.has_guess = newton.label = 0;
    if (!newton.may_repeat) return;
    const size_t freedoms = (size_t)*nk * (mi[1] + 1);
    while (past.count && past.freedoms != freedoms) forget(0);
    past.freedoms = freedoms;
    const int alike = past.moves_supports_at_once || past.was_misled ? -1 : latest_alike();
    if (alike < 0) return;

    newton.has_guess = 1;
    const Memory *memory = past.memories + alike;
    newton.label = memory->label;
    uam[0] = 0;
    for (size_t k = 0; k < freedoms; k++) {
        /* A temperature is given. Nothing would bring back a node that no element holds any more. */
        if (k % (mi[1] + 1) == 0 || !nactdof[k]) continue;
        const double movement = memory->movement[k] + (memory->trend ? past.persistence * memory->trend[k] : 0);
        v[k] = vold[k] + movement;
        if (nactdof[k] > 0) uam[0] = fmax(uam[0], fabs(movement));
    }
}

/* By ccx's own signs: a law asks for a shorter increment, or two residuals in a row lie above an earlier one. */
static int is_diverging(int iteration, const double *ram, const double *ram1, const double *ram2, const double *qa,
                        const double *qam, const double *ctrl)
{
    if (qa[2] > 0 || ram[0] > 1e20) return 1;
    const int has_risen = ram[0] > ram2[0] && ram1[0] > ram2[0];
    return iteration >= ctrl[FIRST_TO_DIVERGE] && has_risen && ram[0] > ctrl[FORCE_TOLERANCE] * qam[0];
}

void __wrap_checkconvergence(PARAMETERS(CHECKCONVERGENCE) double *energystartstep)
{
    /* ccx would shorten the increment, or give up. It is tried again from ccx's own start. */
    if (newton.has_guess && is_diverging(*iit, ram, ram1, ram2, qa, qam, ctrl)) {
        past.was_misled = *icntrl = 1;
        ++*icutb;
        qa[2] = -1;
        return;
    }
    const int is_balanced = ram[0] <= RESIDUAL_SHARE * ctrl[FORCE_TOLERANCE] * fmin(qa[0], qam[0]);
    const int is_settled = cam[0] <= ctrl[CORRECTION_TOLERANCE] * uam[0];
    past.first_is_enough = newton.has_guess && !newton.iterates_twice && *iit == 1 && is_balanced && is_settled;
    if (past.first_is_enough) *iit = 2;
    __real_checkconvergence(NAMES(CHECKCONVERGENCE) energystartstep);
    if (past.first_is_enough && !*icntrl) --*iit;
    past.first_is_enough = 0;
    if (!newton.may_repeat || !*icntrl || *icutb) return;
    past.was_misled = 0;
    remember(vold, vini);
}

/* The status file is to count the iterations that were made. */
void __wrap_writesta_(PARAMETERS(WRITESTA) double *dtime)
{
    int iterations = *l - past.first_is_enough;
    l = &iterations;
    __real_writesta_(NAMES(WRITESTA) dtime);
}
