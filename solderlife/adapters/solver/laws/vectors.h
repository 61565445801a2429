/* What lets the compiler take several numbers through a plain loop at once. Without it, the answers are the same. */
#ifndef SOLDERLIFE_VECTORS_H
#define SOLDERLIFE_VECTORS_H

#include <math.h>
#include <stddef.h>

/* Hot loops are compiled twice and chosen when the program starts, so that one build serves every x86-64. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
#if __GNUC__ >= 12
#define HOT __attribute__((target_clones("arch=x86-64-v3", "default")))
#else /* an older GCC cannot choose by level */
#define HOT __attribute__((target_clones("avx2", "default")))
#endif
/* The C library has these for vectors too. A loop that calls any other of its functions stays scalar. */
__attribute__((simd("notinbranch"))) double exp(double x);
__attribute__((simd("notinbranch"))) double log(double x);
#else
#define HOT
#endif

/* A part of a hot loop, to be compiled into both. */
#define INLINE static inline __attribute__((always_inline))

/* Unlike fmin and fmax, these are no calls. They give b if a is not a number. */
INLINE double lesser(double a, double b) { return a < b ? a : b; }
INLINE double greater(double a, double b) { return a > b ? a : b; }

/* Asks for memory that will soon be read, since the hot loops mostly wait for it. The address need not be valid. */
INLINE void fetch_ahead(const void *start, size_t bytes)
{
    enum { CACHE_LINE = 64 };
    for (size_t at = 0; at < bytes; at += CACHE_LINE) __builtin_prefetch((const char *)start + at);
}

/* Four numbers that the processor handles at once. They may lie anywhere in an array. */
typedef double Quartet __attribute__((vector_size(32), aligned(8)));

#endif
