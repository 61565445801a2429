/* Arithmetic on four points at once, one in each lane. A tensor is six quartets. */
#ifndef SOLDERLIFE_QUARTETS_H
#define SOLDERLIFE_QUARTETS_H

#include <stddef.h>
#include "vectors.h"

/* These functions are all inlined, so no quartet is ever passed in a register that the processor may lack. */
#pragma GCC diagnostic ignored "-Wpsabi"

enum { QUARTET = 4 };

/* The result of comparing quartets. */
typedef long long Truths __attribute__((vector_size(sizeof(Quartet))));

/* A loop over the lanes that is to become vector code. Unrolled first, it would call exp and log for each lane. */
#define FOR_LANES(lane) _Pragma("GCC unroll 1") _Pragma("GCC ivdep") for (int lane = 0; lane < QUARTET; lane++)
#define LANE(quartet, lane) (((double *)&(quartet))[lane])

#define ALL_OF(truths) (((truths)[0] & (truths)[1] & (truths)[2] & (truths)[3]) != 0)
#define CHOSEN(truths, yes, no) ((Quartet)(((truths) & (Truths)(yes)) | (~(truths) & (Truths)(no))))
#define FOUR_TIMES(x) ((Quartet){0} + (x))

#define LANE_BY_LANE(name, function)                          \
    INLINE Quartet name(Quartet x)                            \
    {                                                         \
        FOR_LANES(k) LANE(x, k) = function(LANE(x, k));       \
        return x;                                             \
    }
LANE_BY_LANE(exps, exp)
LANE_BY_LANE(logs, log)
LANE_BY_LANE(roots, sqrt)

INLINE Quartet sizes(Quartet x) { return (Quartet)((Truths)x & ~(Truths)(-(Quartet){0})); }

INLINE Quartet dots(const Quartet a[6], const Quartet b[6])
{
    return (a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) + (a[3] * b[3] + a[4] * b[4] + a[5] * b[5]);
}

INLINE Quartet mises_norms(const Quartet deviator[6]) { return roots(1.5 * dots(deviator, deviator)); }

/* Writes the deviators, and returns the traces. */
INLINE Quartet split_all(const Quartet tensor[6], Quartet deviator[6])
{
    const Quartet trace = tensor[0] + tensor[1] + tensor[2];
    for (int i = 0; i < 6; i++) deviator[i] = i < 3 ? tensor[i] - trace * (1.0 / 3) : tensor[i];
    return trace;
}

/* Between quartets and the rows of four points, which start `stride` numbers apart. */
INLINE void from_rows(const double *rows, size_t stride, int count, Quartet *values)
{
    for (int i = 0; i < count; i++)
        values[i] = (Quartet){rows[i], rows[stride + i], rows[2 * stride + i], rows[3 * stride + i]};
}

INLINE void to_rows(const Quartet *values, int count, double *rows, size_t stride)
{
    for (int i = 0; i < count; i++)
        for (int k = 0; k < QUARTET; k++) rows[k * stride + i] = values[i][k];
}

#endif
