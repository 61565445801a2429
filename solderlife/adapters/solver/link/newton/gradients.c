#include <math.h>
#include <stdint.h>
#include "../ccx.h"
#include "gradients.h"

/* Errors in the energy norm. Newton's next iteration removes what a correction leaves. So that is solved only to LOOSE
 * once it is so small that this leaves NEGLIGIBLE of the step's largest. */
static const double LOOSE = 0.05, NEGLIGIBLE = 1e-5;
/* A residual this small is rounding. Of a Newton correction, that is so of a new factor's single precision. */
static const double NOTHING = 1e-15, NOTHING_TO_NEWTON = 2e-5;

HOT double inner(int n, const double *a, const double *b)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(8)
    for (int i = 0; i < n; i++) sum += a[i] * b[i];
    return sum;
}

/* y = a x + b y */
HOT static void combine(int n, double a, const double *x, double b, double *y)
{
    for (int i = 0; i < n; i++) y[i] = a * x[i] + b * y[i];
}

HOT void multiply_symmetric(const Symmetric *matrix, const double *x, double *y)
{
    const int *row = matrix->rows;
    const double *value = matrix->below;
    memset(y, 0, matrix->size * sizeof(double));
    for (int column = 0; column < matrix->size; column++) {
        double own = x[column], sum = matrix->diagonal[column] * own;
        for (int k = 0; k < matrix->counts[column]; k++, row++, value++) {
            sum += *value * x[*row - 1];
            y[*row - 1] += *value * own;
        }
        y[column] += sum;
    }
}

static double tolerance_for(double energy, double tolerance, const double *largest)
{
    return largest ? fmin(LOOSE, fmax(tolerance, NEGLIGIBLE * sqrt(*largest / energy))) : tolerance;
}

/* Each step adds its gain to the solution's energy, so the gains still to come are the error (Hestenes and Stiefel
 * 1952). They are taken to fall as the last did. */
static double error_left(double gain, double previous_gain)
{
    const double ratio = fmin(gain / previous_gain, 0.8);
    return gain * fmin(1, 4 * ratio) / (1 - ratio);
}

int conjugate_gradients(const Iteration *iteration, double tolerance, double *largest, double most,
                        const double *load, double *x)
{
    const int n = iteration->size;
    /* The load is brought to one, far from the limits of single precision. */
    const double size = sqrt(inner(n, load, load));
    memset(x, 0, n * sizeof(double));
    if (!(size > 0 && isfinite(size))) return size == 0;
    double *residual = zeroed(4 * (size_t)n, sizeof(double));
    double *z = residual + n, *direction = z + n, *product = direction + n;
    combine(n, 1 / size, load, 0, residual);

    double energy = 0, gain = 0, curvature = 1;
    int taken = 0;
    for (int count = 1; !taken; count++) {
        iteration->precondition(iteration->context, residual, z);
        /* This form stands a preconditioner that rounds (Notay 2000). */
        combine(n, 1, z, -inner(n, z, product) / curvature, direction);
        iteration->multiply(iteration->context, direction, product);
        curvature = inner(n, direction, product);
        const double slope = inner(n, direction, residual), length = slope / curvature, previous_gain = gain;
        if (!(curvature > 0 && isfinite(length))) break;
        combine(n, size * length, direction, 1, x);
        combine(n, -length, product, 1, residual);
        gain = size * size * length * slope;
        energy += gain;
        if (sqrt(inner(n, residual, residual)) < (largest ? NOTHING_TO_NEWTON : NOTHING)) taken = count;
        if (count == 1) continue;
        const double error = sqrt(error_left(gain, previous_gain) / energy);
        const double progress = log(error) / log(tolerance_for(energy, tolerance, largest));
        if (progress >= 1) taken = count;
        else if (count >= most || (count >= 4 && !(progress * most >= count - 1))) break;
    }
    if (largest && taken) *largest = fmax(*largest, energy);
    free(residual);
    return taken;
}

/* The answer to a random load is mostly made of the softest modes. */
double softest_modes_misfit(const Iteration *iteration, const double *diagonal)
{
    const int n = iteration->size;
    double *load = zeroed(3 * (size_t)n, sizeof(double)), *x = load + n, *product = x + n;
    uint64_t random = 1;
    for (int i = 0; i < n; i++) {
        random = random * 6364136223846793005u + 1442695040888963407u;
        load[i] = sqrt(diagonal[i]) * ((double)(random >> 40) / (1 << 23) - 1);
    }
    iteration->precondition(iteration->context, load, x);
    iteration->multiply(iteration->context, x, product);
    const double ratio = inner(n, x, product) / inner(n, x, load);
    free(load);
    return fabs(log(ratio));
}
