/* ccx works out the structure of its matrix anew in every step, and lists an entry once for each way in which two
 * freedoms meet. Where constraints tie many nodes, that costs more than the step. So repeated entries are dropped as
 * they come. A model of plain solids keeps its structure for as long as nothing changes, and unless it solves for heat,
 * ccx only numbers its equations. */
#include <stdint.h>
#include "../ccx.h"
#include "../newton/newton.h"
#include "entries.h"

#define AS_LIST(name) int **name,
#define MASTRUCT(I, R, C, L) \
    I(nk) I(kon) I(ipkon) C(lakon) I(ne) I(nodeboun) I(ndirboun) I(nboun) I(ipompc) I(nodempc) I(nmpc) I(nactdof) \
    I(icol) I(jq) L(mast1p) L(irowp) I(isolver) I(neq) I(ikmpc) I(ilmpc) I(ipointer) I(nzs) I(nmethod) I(ithermal) \
    I(ikboun) I(ilboun) I(iperturb) I(mi) I(mortar) C(typeboun) C(labmpc) I(iit) I(icascade) I(network) I(iexpl) \
    I(ielmat)
#define MASTRUCT_PARAMETERS MASTRUCT(AS_INTEGER, AS_REAL, AS_TEXT, AS_LIST)
#define MASTRUCT_NAMES MASTRUCT(AS_NAME, AS_NAME, AS_NAME, AS_NAME)
void __real_mastruct(MASTRUCT_PARAMETERS char *matname);
void __real_insert(int *ipointer, int **mast1p, int **nextp, int *i1, int *i2, int *ifree, int *nzs_);

enum { RECENT_BITS = 16, STATIC_STEP = 1, TRANSIENT_STEP = 4 };

/* Entries listed lately, each at the place of its hash. It is NULL outside mastruct. */
static uint64_t *recent;
/* While only the equations are wanted, the count of elements that mastruct was given. It has numbered them when it
 * comes to its first entry, and is then told that there are no more elements. */
static int *elements_to_list;

void __wrap_insert(int *ipointer, int **mast1p, int **nextp, int *i1, int *i2, int *ifree, int *nzs_)
{
    if (elements_to_list) {
        *elements_to_list = 0;
        return;
    }
    if (recent) {
        uint64_t entry = *i1 < *i2 ? (uint64_t)*i1 << 32 | *i2 : (uint64_t)*i2 << 32 | *i1;
        uint64_t *place = recent + (entry * 0x9E3779B97F4A7C15u >> (64 - RECENT_BITS));
        if (*place == entry) return;
        *place = entry;
    }
    __real_insert(ipointer, mast1p, nextp, i1, i2, ifree, nzs_);
}

/* How much of kon the elements use, or -1 if one is no solid. */
static long solid_nodes(int count, const int *ipkon, const char *lakon)
{
    long used = 0;
    for (int e = 0; e < count; e++) {
        const char *label = lakon + LABEL_LENGTH * (size_t)e;
        if (ipkon[e] < 0) continue; /* removed, or a gap in the numbers */
        if (strncmp(label, "C3D", 3)) return -1;
        const int nodes = node_count_of(label);
        if (ipkon[e] + nodes > used) used = ipkon[e] + nodes;
    }
    return used;
}

static int is_as_before(MASTRUCT_PARAMETERS long used_nodes)
{
    static Snapshot known[9];
    size_t used_terms = terms_in_use(*nmpc, ipompc, nodempc);
    const int sizes[] = {*nk, mi[1], *ithermal};
    const Snapshot now[] = {
        {(void *)sizes, sizeof sizes},
        {kon, used_nodes * sizeof(int)},
        {ipkon, *ne * sizeof(int)},
        {lakon, (size_t)*ne * LABEL_LENGTH},
        {nodeboun, *nboun * sizeof(int)},
        {ndirboun, *nboun * sizeof(int)},
        {typeboun, *nboun},
        {ipompc, *nmpc * sizeof(int)},
        {nodempc, 3 * used_terms * sizeof(int)},
    };
    int differs = 0;
    for (int k = 0; k < 9; k++) differs |= changed(known + k, now[k].bytes, now[k].size);
    return !differs;
}

static void find_mechanical_structure(MASTRUCT_PARAMETERS char *matname)
{
    const int elements = *ne, reports = *iexpl <= 1;
    int listed = elements, without_report = 2;
    ne = elements_to_list = &listed;
    iexpl = &without_report;
    __real_mastruct(MASTRUCT_NAMES matname);
    elements_to_list = NULL;

    const Numbering numbering = {elements, neq[1], mi[1] + 1, kon, ipkon, nactdof, ipompc, nodempc, lakon};
    free(*irowp);
    *irowp = entries_below_diagonal(&numbering, icol, jq);
    nzs[0] = nzs[1] = nzs[2] = jq[neq[1]] - 1;
    if (reports)
        printf(" number of equations\n %d\n number of nonzero lower triangular matrix elements\n %d\n\n", neq[1], nzs[1]);
}

void __wrap_mastruct(MASTRUCT_PARAMETERS char *matname)
{
    static Snapshot kept[6];
    newton.structure++;
    /* Other procedures also ask for the entries between free and held freedoms. */
    int is_plain_procedure = abs(*nmethod) == STATIC_STEP || (*nmethod == TRANSIENT_STEP && *iperturb > 1);
    int is_plain_step = is_plain_procedure && *iit < 0 && !*icascade;
    long used_nodes = is_plain_step ? solid_nodes(*ne, ipkon, lakon) : -1;
    if (used_nodes > 0 && is_as_before(MASTRUCT_NAMES used_nodes)) {
        free(*irowp);
        *irowp = zeroed(kept[5].size, 1);
        int *results[] = {neq, nzs, nactdof, icol, jq, *irowp};
        for (int k = 0; k < 6; k++) memcpy(results[k], kept[k].bytes, kept[k].size);
        return;
    }
    if (used_nodes > 0 && *ithermal < 2) {
        find_mechanical_structure(MASTRUCT_NAMES matname);
    } else {
        recent = *nmpc ? zeroed(1 << RECENT_BITS, sizeof *recent) : NULL;
        __real_mastruct(MASTRUCT_NAMES matname);
        free(recent);
        recent = NULL;
    }
    if (used_nodes <= 0) return;
    const int *results[] = {neq, nzs, nactdof, icol, jq, *irowp};
    const size_t counts[] = {3, 3, (size_t)*nk * (mi[1] + 1), neq[1], neq[1] + 1, nzs[1]};
    for (int k = 0; k < 6; k++) changed(kept + k, results[k], counts[k] * sizeof(int));
}
