/* Solves ccx's large symmetric positive definite systems by conjugate gradients. A small one is factorised exactly,
 * and SPOOLES keeps the others.
 *
 * A Newton tangent differs little from the one before, so one factor preconditions many. Every choice rests on
 * operation counts, never on a clock, so a run repeats exactly. */
#include <math.h>
#include "../matrix/cholesky.h"
#include "gradients.h"
#include "newton.h"
#include "tangent.h"

#define SPOOLES(I, R, C) \
    R(ad) R(au) R(adb) R(aub) R(sigma) R(b) I(icol) I(irow) I(neq) I(nzs) I(symmetryflag) I(inputformat)
void __real_spooles(PARAMETERS(SPOOLES) int *nzs3);

/* Errors in the energy norm: of a Newton correction, of one that only mends a guess, and of any other solution. */
static const double TIGHT = 1e-3, AFTER_GUESS = 1e-2, EXACT = 1e-10;
/* A new factor that needs more iterations than this is too coarse for the matrix. */
enum { MOST_WITH_NEW_FACTOR = 12 };
/* A kept one that needs more than this is made anew in the next cycle. */
enum { MOST_WITH_KEPT_FACTOR = 3 };
/* A rounded copy adds half to the memory of a factor, which is what limits the size of a model. */
enum { MOST_ENTRIES_TO_ROUND = 64 << 20 };
/* What a new factor may be off in the softest modes. */
static const double MISFIT = 0.35, ROUNDED_MISFIT = 0.05;
/* What an assembly costs and what a product does, for each entry of the matrix, in entries of the factor swept. */
static const double ASSEMBLY_COST = 25, PRODUCT_COST = 1.2;

typedef struct {
    Snapshot counts, rows;
    int checked_structure, step, label;
    Symmetric matrix;    /* without values while its assembly is put off */
    Factor *single;
    Cholesky *exact;
    int needs_all_digits; /* a rounded factor has failed */
    int is_delicate;     /* single precision has failed in this step */
    int reusable, rest;
    double spent;        /* iterations since the last factorisation, with its cost */
    int solves;
    double largest;      /* energy of a correction in this step */
} System;

static void assemble_if_put_off(System *system)
{
    if (system->matrix.diagonal) return;
    system->matrix.below = assembled_tangent();
    system->matrix.diagonal = system->matrix.below + system->matrix.entries;
}

static void multiply(void *context, const double *x, double *y)
{
    const System *system = context;
    if (newton.is_put_off && !system->is_delicate) apply_tangent(x, y);
    else multiply_symmetric(&system->matrix, x, y);
}

static void precondition(void *context, const double *load, double *x)
{
    System *system = context;
    if (system->is_delicate) solve_exactly(system->exact, load, x);
    else sweep(system->single, load, x);
}

/* The iterations that one factorisation costs. */
static double worth(const System *system)
{
    if (!system->single) return 0;
    const double entries = system->matrix.entries, factor = factor_entries(system->single);
    return (sweeps_per_factorisation(system->single) * factor + ASSEMBLY_COST * entries) / (factor + PRODUCT_COST * entries);
}

static int iterate(System *system, double most, const double *load, double *x)
{
    const Iteration iteration = {system->matrix.size, multiply, precondition, system};
    if (!newton.has_tangent) return conjugate_gradients(&iteration, EXACT, NULL, most, load, x);
    return conjugate_gradients(&iteration, newton.has_guess ? AFTER_GUESS : TIGHT, &system->largest, most, load, x);
}

static int solve_in_single(System *system, const double *load, double *x)
{
    if (!system->single) system->single = new_factor(&system->matrix);
    if (!system->single) return 0;
    const int has_room = factor_entries(system->single) <= MOST_ENTRIES_TO_ROUND;
    const Keeping keeping = {.is_rounded = newton.has_tangent && has_room && !system->needs_all_digits, .label = newton.label};
    const Iteration iteration = {system->matrix.size, multiply, precondition, system};
    const int is_sound = factorise(system->single, &system->matrix, keeping) &&
                         softest_modes_misfit(&iteration, system->matrix.diagonal) < (keeping.is_rounded ? ROUNDED_MISFIT : MISFIT);
    const int taken = is_sound ? iterate(system, MOST_WITH_NEW_FACTOR, load, x) : 0;
    if (taken || !keeping.is_rounded) return taken;

    discard(system->single, newton.label);
    system->needs_all_digits = 1;
    return solve_in_single(system, load, x);
}

/* The tangent is much as it was in this increment of an earlier cycle. */
static int recall_factor(System *system)
{
    const int opens_increment = system->label != newton.label;
    system->label = newton.label;
    if (!opens_increment || !system->single || system->is_delicate || !recall(system->single, newton.label)) return 0;
    system->reusable = 1;
    system->spent = worth(system);
    system->solves = system->rest = 0;
    return 1;
}

static int solve_with_new_factor(System *system, const double *load, double *x)
{
    assemble_if_put_off(system);
    int taken = 0;
    if (system->matrix.size >= FEWEST_TO_ITERATE && !system->is_delicate) {
        taken = solve_in_single(system, load, x);
        system->is_delicate = !taken;
    }
    if (!taken) {
        if (!system->exact) system->exact = new_cholesky(&system->matrix);
        taken = system->exact && factorise_exactly(system->exact, &system->matrix);
        if (taken) solve_exactly(system->exact, load, x);
    }
    system->spent = worth(system) + taken;
    system->solves = 1;
    return system->reusable = taken > 0;
}

static int solve(System *system, const double *load, double *x)
{
    /* Unless it repeats an earlier one, a step opens with a new factor. */
    if (system->step != newton.step) {
        system->step = newton.step;
        system->largest = system->reusable = system->rest = system->is_delicate = 0;
    }
    const int is_recalled = recall_factor(system);
    if (system->is_delicate) assemble_if_put_off(system);
    if (system->reusable && system->matrix.size >= FEWEST_TO_ITERATE && system->rest-- <= 0) {
        const int taken = iterate(system, worth(system), load, x);
        if (is_recalled && (!taken || taken > MOST_WITH_KEPT_FACTOR)) discard(system->single, newton.label);
        system->spent += taken;
        /* After a failure the tangent is changing fast. A solve that costs more than the mean shows that the factor
         * has aged. */
        system->rest = !taken || taken * ++system->solves > system->spent;
        if (taken) return 1;
    }
    return solve_with_new_factor(system, load, x);
}

/* Two are kept, as a thermo-mechanical step alternates between heat and stress. */
static System *system_for(int size, const int *counts, const int *rows)
{
    static System systems[2];
    static int current;
    if (systems[current].matrix.size != size) current = !current;
    System *system = systems + current;
    size_t entries = 0;
    for (int k = 0; k < size; k++) entries += counts[k];
    const int is_known = newton.has_tangent && system->checked_structure == newton.structure;
    int is_new = 0;
    if (!is_known) {
        is_new |= changed(&system->counts, counts, size * sizeof(int));
        is_new |= changed(&system->rows, rows, entries * sizeof(int));
    }
    if (is_new) {
        free_factor(system->single);
        free_cholesky(system->exact);
        system->single = NULL;
        system->exact = NULL;
        system->reusable = system->rest = 0;
    }
    system->checked_structure = newton.has_tangent ? newton.structure : -1;
    system->matrix = (Symmetric){size, entries, counts, rows};
    return system;
}

void __wrap_spooles(PARAMETERS(SPOOLES) int *nzs3)
{
    const int n = *neq;
    int solved = 0;
    if (n > 1 && !*symmetryflag && !*inputformat && *sigma == 0) {
        System *system = system_for(n, icol, irow);
        if (!newton.is_put_off) system->matrix.diagonal = ad, system->matrix.below = au;
        double *x = zeroed(n, sizeof(double));
        solved = solve(system, b, x);
        newton.pull = solved && newton.may_shorten ? inner(n, b, x) : 0;
        if (solved) memcpy(b, x, n * sizeof(double));
        free(x);
    }
    if (!solved && newton.is_put_off) {
        au = assembled_tangent();
        ad = au + nzs[0];
    }
    newton.has_tangent = newton.is_put_off = 0;
    if (!solved) __real_spooles(NAMES(SPOOLES) nzs3);
}
