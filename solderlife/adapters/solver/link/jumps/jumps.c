/* Skips load cycles between two steps, as the file `jumps` says. Without that file nothing happens.
 *
 * Each of its lines is one jump: the first and last step of the cycle that it follows, the cycles to skip, the
 * increments to take, the cycle's period, that cycle's count, and the most that a point may drift in all
 * the jumps of its profile.
 * The file `jumped` gets a line for each: the cycles that were skipped, the largest drift so far, and the foreseen and
 * found pace of the jump before, as shares of that whole jump. */
#include <math.h>
#include "../../skipping/skipping.h"
#include "../mesh.h"
#include "../newton/newton.h"
#include "../newton/step.h"
#include "jumps.h"
#include "nonlingeo.h"
#include "volumes.h"

typedef struct {
    int first_step, last_step;
    double cycles;
    int increments;
    double period;
    int count; /* of the cycle that it follows, had all jumps been made in full */
    double drift_limit;
} Jump;

/* A point's trail, and the increment in which it was last updated. */
typedef struct { Trail *trail; int pass, increment; } Follower;

static struct {
    enum { PLAIN, RECORDING, JUMPING } phase;
    Jump jump;
    int pass, first_pass; /* calls of nonlingeo: the present one, and the one that started the recorded cycle */
    int last_count, follows_jump;
    double shortfall, count, skipped_time;
    double drift, drift_rate;
    Follower *followers;
    size_t point_count;
    int points_per_element;
} run;

static int jump_that_needs(int step, Jump *jump)
{
    FILE *file = fopen("jumps", "r");
    int found = 0;
    while (file && !found
           && fscanf(file, "%d %d %lf %d %lf %d %lf", &jump->first_step, &jump->last_step, &jump->cycles,
                     &jump->increments, &jump->period, &jump->count, &jump->drift_limit) == 7)
        found = jump->first_step <= step && step <= jump->last_step;
    if (file) fclose(file);
    return found;
}

/* Equal shares of a jump's step time multiply the count of cycles equally. */
static double count_at(double step_time) { return run.count * pow(1 + run.jump.cycles / run.count, step_time); }

/* All points of an increment share its leap. */
static Leap leap_of(double step_time, double duration)
{
    static _Thread_local struct { int pass; double step_time, duration; Leap leap; } last;
    if (last.pass != run.pass || last.step_time != step_time || last.duration != duration) {
        last.pass = run.pass;
        last.step_time = step_time;
        last.duration = duration;
        last.leap = (Leap){
            .solved = run.count,
            .start = count_at(fmax(0, step_time - duration)),
            .end = count_at(step_time),
            .period = run.jump.period,
        };
    }
    return last.leap;
}

/* The points of the next element may be in the hands of another thread. */
static void look_past(size_t point)
{
    const Follower *follower = run.followers + point;
    const int points_left = run.points_per_element - 1 - point % run.points_per_element;
    fetch_trails(points_left > 0 ? follower[1].trail : NULL, points_left > 1 ? follower[2].trail : NULL);
}

static void follow(Follower *follower, const double *constants, const Increment *increment, const double *state)
{
    const int has_this_cycle = follower->trail && follower->pass >= run.first_pass;
    if (!has_this_cycle)
        follower->trail = start_trail(follower->trail, constants, increment, state, run.follows_jump);
    else if (run.phase == RECORDING || follower->pass != run.pass)
        extend_trail(follower->trail, constants, increment, state);
    else
        start_leap(follower->trail);
}

int is_jumping(void) { return run.phase == JUMPING; }

double skipped_time(void) { return run.skipped_time; }

int needs_note(size_t point, int number)
{
    if (run.phase == PLAIN || point >= run.point_count) return 0;
    return run.followers[point].pass != run.pass || run.followers[point].increment != number;
}

void note_point(size_t point, int number, const double *constants, const Increment *increment, const double *state)
{
    Follower *follower = run.followers + point;
    look_past(point);
    follow(follower, constants, increment, state);
    follower->pass = run.pass;
    follower->increment = number;
}

int update_point(size_t point, int number, double step_time, const double *constants, const Increment *increment,
                 double *state, StressUpdate *response)
{
    if (needs_note(point, number)) note_point(point, number, constants, increment, state);
    if (!is_jumping() || point >= run.point_count) return solderlife_update(constants, increment, state, response);

    const Leap leap = leap_of(step_time, increment->duration);
    look_past(point);
    return skip_cycles(run.followers[point].trail, constants, increment, &leap, state, response);
}

static void solve_step(STEP_PARAMETERS)
{
    enum { SPOOLES = 0 };
    newton.step++;
    newton.structure++;
    newton.is_direct = *isolver == SPOOLES;
    const int is_plain_statics = abs(*nmethod) == 1 && ithermal[0] <= 1 && !*nbody;
    const int start_matters = has_contact(tieset, *ntie) || adds_strain_free(*ielmatp, (size_t)*ne * mi[2]);
    newton.may_repeat = is_plain_statics && !start_matters && neq[0] >= FEWEST_TO_ITERATE && run.phase != JUMPING;
    newton.iterates_twice = has_nonlinear_constraints(*labmpcp, *nmpc);
    /* A deck that stock ccx can solve keeps the increments that it takes there. */
    for (int material = 0; material < *nmat && is_plain_statics && !start_matters && !newton.iterates_twice; material++)
        newton.may_shorten |= is_our_material(matname + NAME_LENGTH * material);
    __real_nonlingeo(STEP_NAMES);
    newton.may_shorten = newton.may_repeat = newton.has_guess = newton.label = 0;
    newton.is_direct = newton.has_tangent = newton.is_put_off = 0;
    newton.step++;
}

/* A static step of unit time, which holds every load where the last step left it, and prints nothing. */
static void solve_with_frozen_loads(STEP_PARAMETERS)
{
    enum { CONTROL_COUNT = 57, LABEL_WIDTH = 87, EXPANDS_ELEMENTS = 4 };
    int none[3] = {0}, automatic = 0, statics = 1, results_written = *kode + 1;
    int most_increments[2] = {100000, jmax[1]}, print_frequency[2] = {100000, jout[1]};
    double first_increment = 1.0 / run.jump.increments, total_time = *ttime;
    double times[5] = {first_increment * (1 + 1e-9), 1, 1e-4 * first_increment, first_increment * (1 + 1e-9)};
    double controls[CONTROL_COUNT], mean_forces[2] = {qaold[0], qaold[1]};
    memcpy(controls, ctrl, sizeof controls);
    char labels[LABEL_WIDTH * *nlabel];
    memset(labels, ' ', sizeof labels);
    labels[EXPANDS_ELEMENTS] = filab[EXPANDS_ELEMENTS];

    xboun = xbounold, xforc = xforcold, xload = xloadold, xbody = xbodyold, t1 = t1old;
    nam = none, itpamp = none + 1, nprint = none + 2;
    nmethod = &statics, idrct = &automatic, timepar = times, ttime = &total_time, ctrl = controls, qaold = mean_forces;
    jmax = most_increments, jout = print_frequency, kode = &results_written, filab = labels;
    solve_step(STEP_NAMES);
}

static void measure_drift(void)
{
    run.drift = run.drift_rate = 0;
    for (const Follower *follower = run.followers; follower < run.followers + run.point_count; follower++) {
        if (!follower->trail) continue;
        run.drift = fmax(run.drift, total_drift(follower->trail));
        run.drift_rate = fmax(run.drift_rate, latest_drift_rate(follower->trail));
    }
}

/* Weighted by volume, a drift that changes no stress has no pace. */
static Pace measure_pace(const Mesh *mesh, const double *states, int state_count)
{
    const int most_points = mesh->mi[0];
    Pace sum = {0};
    for (size_t first = 0; first < run.point_count; first += most_points) {
        const int element = first / most_points;
        int points = 0;
        while (points < most_points && run.followers[first + points].trail) points++;
        if (!points || mesh->ipkon[element] < 0) continue;

        const double volume = rough_volume(label_of(mesh, element), mesh->co, nodes_of(mesh, element)) / points;
        for (size_t point = first; point < first + points; point++) {
            const Pace pace = pace_of(run.followers[point].trail, states + point * state_count);
            sum.foreseen += volume * pace.foreseen;
            sum.whole += volume * pace.whole;
            sum.found += volume * pace.found;
        }
    }
    return sum;
}

static void report_jump(Pace pace)
{
    const double foreseen = pace.whole ? pace.foreseen / pace.whole : 0, found = pace.whole ? pace.found / pace.whole : 0;
    FILE *file = fopen("jumped", "a");
    if (!file || fprintf(file, "%.17g %.17g %.17g %.17g\n", run.jump.cycles, run.drift, foreseen, found) < 0
        || fclose(file)) {
        printf(" *ERROR in solderlife: cannot write the file jumped\n");
        exit(201);
    }
}

/* A model that goes on ratcheting is followed only as far as its drift allows. */
static void shorten_to_drift_limit(void)
{
    const double planned = run.jump.cycles;
    if (run.drift_rate > 0) run.jump.cycles = fmin(planned, floor((run.jump.drift_limit - run.drift) / run.drift_rate));
    run.jump.cycles = fmax(0, run.jump.cycles);
    run.count = run.jump.count - run.shortfall;
    run.shortfall += planned - run.jump.cycles;
}

static void start_recording(int elements, int points_per_element)
{
    run.first_pass = run.pass;
    run.follows_jump = run.last_count && run.jump.count > run.last_count;
    if (!run.follows_jump) run.shortfall = run.drift = run.drift_rate = 0;
    if (run.followers) return;
    run.points_per_element = points_per_element;
    run.point_count = (size_t)elements * points_per_element;
    run.followers = zeroed(run.point_count, sizeof(Follower));
}

void __wrap_nonlingeo(STEP_PARAMETERS)
{
    run.pass++;
    run.phase = jump_that_needs(*istep, &run.jump) ? RECORDING : PLAIN;
    if (run.phase == RECORDING && *istep == run.jump.first_step) start_recording(*ne, mi[0]);
    solve_step(STEP_NAMES);

    if (run.phase == RECORDING && *istep == run.jump.last_step) {
        const Mesh mesh = {.co = *cop, .kon = *konp, .ipkon = *ipkonp, .lakon = *lakonp, .mi = mi};
        const Pace pace = measure_pace(&mesh, *xstatep, *nstate);
        shorten_to_drift_limit();
        if (run.jump.cycles > 0) {
            run.pass++;
            run.phase = JUMPING;
            solve_with_frozen_loads(STEP_NAMES);
            measure_drift();
        }
        report_jump(pace);
        run.skipped_time += run.jump.cycles * run.jump.period;
        run.last_count = run.jump.count;
    }
    run.phase = PLAIN;
}
