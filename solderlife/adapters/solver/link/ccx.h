/* What our code needs to know of ccx 2.23. It is joined to ccx by the linker's --wrap alone: a call
 * to f reaches __wrap_f here, and __real_f is the original. Argument names are ccx's own. */
#ifndef SOLDERLIFE_CCX_H
#define SOLDERLIFE_CCX_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "../laws/vectors.h"

/* Argument lists are written once, as I(integer) R(real) C(character), and expanded by these. */
#define AS_INTEGER(name) int *name,
#define AS_REAL(name) double *name,
#define AS_TEXT(name) char *name,
#define AS_NAME(name) name,
#define INTEGER_FIELD(name) int *name;
#define REAL_FIELD(name) double *name;
#define TEXT_FIELD(name) char *name;
#define FIELDS(LIST) LIST(INTEGER_FIELD, REAL_FIELD, TEXT_FIELD)
#define PARAMETERS(LIST) LIST(AS_INTEGER, AS_REAL, AS_TEXT)
#define NAMES(LIST) LIST(AS_NAME, AS_NAME, AS_NAME)

enum { NAME_LENGTH = 80, LABEL_LENGTH = 8, STIFFNESS_STRIDE = 27 };
enum { ISOTROPIC_ELASTIC = 2, ORTHOTROPIC_ELASTIC = 9, ANISOTROPIC_ELASTIC = 21 };
enum { MISES_PLASTIC = -51, NORTON_PLASTIC = -52, USER_MATERIAL = -100 };
enum { STRESS_ONLY = 3 }; /* icmd, when no tangent is wanted */

static inline int is_our_material(const char *name) { return !strncmp(name, "SOLDERLIFE_", 11); }

/* Ends the program if there is none. */
void *allocated(void *memory);

/* A memcpy that threads share. */
void copy_in_shares(double *to, const double *from, size_t count);

static inline void *zeroed(size_t count, size_t size) { return allocated(calloc(count ? count : 1, size)); }

/* A copy of an array, kept to tell whether ccx has changed it. */
typedef struct { void *bytes; size_t size; } Snapshot;

static inline int changed(Snapshot *kept, const void *bytes, size_t size)
{
    /* An empty array of ccx's may be a null pointer. */
    if (kept->bytes && kept->size == size && (!size || !memcmp(kept->bytes, bytes, size))) return 0;
    free(kept->bytes);
    kept->bytes = zeroed(size, 1);
    kept->size = size;
    if (size) memcpy(kept->bytes, bytes, size);
    return 1;
}

/* How far into nodempc and coefmpc the constraints reach. Each term there names the next, counted from one. */
static inline size_t terms_in_use(int constraints, const int *ipompc, const int *nodempc)
{
    int used = 0;
    for (int k = 0; k < constraints; k++)
        for (int at = ipompc[k]; at > 0; at = nodempc[3 * (size_t)at - 1])
            if (at > used) used = at;
    return used;
}

/* How many threads our loops may use on a model of this many equations. No result depends on it. */
int threads_for(int equations);

#endif
