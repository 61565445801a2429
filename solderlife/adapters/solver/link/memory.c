/* ccx allocates, clears and copies its arrays in every iteration, and our loops mostly wait for memory. */
#include <stdint.h>
#include "ccx.h"
#include "newton/newton.h"
#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>
#endif

/* Huge pages are found sooner, but take long to clear, which a small model would not earn back. */
enum { FEWEST_NODES_FOR_HUGE_PAGES = 1000 };
static int is_large_model;

#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
static uintptr_t advised_end;

__attribute__((constructor)) static void keep_one_heap(void)
{
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, 1 << 30);
    mallopt(M_TOP_PAD, 32 << 20);
    mallopt(M_ARENA_MAX, 1);
    advised_end = (uintptr_t)sbrk(0) & -(uintptr_t)getpagesize();
}

static void advise_new_pages(void)
{
    const uintptr_t end = (uintptr_t)sbrk(0) & -(uintptr_t)getpagesize();
    if (!is_large_model || end <= __atomic_load_n(&advised_end, __ATOMIC_RELAXED)) return;
    const uintptr_t start = __atomic_exchange_n(&advised_end, end, __ATOMIC_RELAXED);
    if (start < end) madvise((void *)start, end - start, MADV_HUGEPAGE);
}
#else
static void advise_new_pages(void) {}
#endif

void *allocated(void *memory)
{
    if (!memory) {
        printf(" *ERROR in solderlife: out of memory\n");
        exit(201);
    }
    advise_new_pages();
    return memory;
}

void *__real_u_calloc(size_t num, size_t size, const char *file, const int line, const char *ptr_name);

/* ccx clears a new matrix for every iteration, and 160 MB of lists for every step, though it writes each entry before
 * it reads it. */
void *__wrap_u_calloc(size_t num, size_t size, const char *file, const int line, const char *ptr_name)
{
    const int is_tangent = newton.may_repeat && !strcmp(ptr_name, "au") && !strcmp(file, "nonlingeo.c");
    const int is_list = (!strcmp(ptr_name, "mast1") && !strcmp(file, "ccx_2.23.c")) ||
                        (!strcmp(ptr_name, "next") && !strcmp(file, "mastruct.c"));
    if (!strcmp(ptr_name, "co")) is_large_model |= num >= 3 * FEWEST_NODES_FOR_HUGE_PAGES;
    if (num && (is_tangent || is_list)) return allocated(malloc(num * size));
    void *memory = __real_u_calloc(num, size, file, line, ptr_name);
    advise_new_pages();
    return memory;
}

void copy_in_shares(double *to, const double *from, size_t count)
{
    enum { SHARE = 1 << 16 };
#pragma omp parallel for num_threads(count > 4 * SHARE ? threads_for(count) : 1)
    for (size_t first = 0; first < count; first += SHARE)
        memcpy(to + first, from + first, (count - first < SHARE ? count - first : SHARE) * sizeof *to);
}

void __wrap_cpypardou(double *var1, double *var2, int *isize, int *num_cpus)
{
    if (*isize > 0 && var1 != var2) copy_in_shares(var1, var2, *isize);
}
