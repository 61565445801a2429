/* The common tables of *EL PRINT and *NODE PRINT, in global axes. ccx still walks the sets and writes the headings,
 * and prints every other row. */
#include "../../laws/laws.h"
#include "../ccx.h"
#include "rows.h"

#define PRINTOUT(I, R, C) \
    C(set) I(nset) I(istartset) I(iendset) I(ialset) I(nprint) C(prlab) C(prset) R(v) R(t1) R(fn) I(ipkon) C(lakon) \
    R(stx) R(eei) R(xstate) R(ener) I(mi) I(nstate) I(ithermal) R(co) I(kon) R(qfx) R(ttime) R(trab) I(inotr) \
    I(ntrans) R(orab) I(ielorien) I(norien) I(nk) I(ne) I(inum) C(filab) R(vold) I(ikin) I(ielmat) R(thicke) R(eme) \
    I(islavsurf) I(mortar) R(time) I(ielprop) R(prop) R(veold) C(orname) I(nelemload) I(nload) C(sideload) R(xload) \
    R(rhcon) I(nrhcon) I(ntmat) I(ipobody) I(ibody) R(xbody) I(nbody) I(nmethod) R(dam) I(nactdof)
#define PRINTOUTINT(I, R, C) \
    C(prlab) I(ipkon) C(lakon) R(stx) R(eei) R(xstate) R(ener) I(mi) I(nstate) I(ii) I(nelem) R(qfx) R(orab) \
    I(ielorien) I(norien) R(co) I(konf) I(ielmat) R(thicke) R(eme) I(ielprop) R(prop) I(nelel) I(ithermal) \
    C(orname) R(dam)
#define PRINTOUTELEM(I, R, C) \
    C(prlab) I(ipkon) C(lakon) I(kon) R(co) R(ener) I(mi) I(ii) I(nelem) R(energytot) R(volumetot) R(enerkintot) \
    I(ne) R(stx) I(nodes) R(thicke) I(ielmat) I(ielem) I(iface) I(mortar) I(ielprop) R(prop) C(sideload) I(nload) \
    I(nelemload) R(xload) R(bhetot) R(xmasstot) R(xinertot) R(cg) I(ithermal) R(rhcon) I(nrhcon) I(ntmat) R(t1) \
    R(vold) I(ipobody) I(ibody) R(xbody) I(nbody)
#define PRINTOUTNODE(I, R, C) \
    C(prlab) R(v) R(t1) R(fn) I(ithermal) I(ii) I(node) R(rftot) R(trab) I(inotr) I(ntrans) R(co) I(mi) R(veold)

/* Fortran adds the length of each text to the arguments. */
void __real_printout_(PARAMETERS(PRINTOUT) size_t, size_t, size_t, size_t, size_t, size_t, size_t);
void __real_printoutint_(PARAMETERS(PRINTOUTINT) size_t, size_t, size_t);
void __real_printoutelem_(PARAMETERS(PRINTOUTELEM) size_t, size_t, size_t);
void __real_printoutnode_(PARAMETERS(PRINTOUTNODE) size_t);

/* A request is four letters for the quantity, one for totals, and G for global axes. */
enum { REQUEST_LENGTH = 6 };

static const char *request_of(const char *prlab, int ii) { return prlab + REQUEST_LENGTH * (ii - 1); }

static int asks_for(const char *request, const char *start) { return !memcmp(request, start, strlen(start)); }

static int asks_for_global_axes(const char *request) { return request[5] == 'G'; }

/* How many integration points an element has, by its label. It is zero for layered shells, beams and all else that
 * is not a solid or expanded into one. */
static int points_of(const char *label)
{
    if (memcmp(label, "C3D", 3) || label[6] == 'B' || label[7] == 'C') return 0;
    switch (label[3]) {
    case '2': return label[5] == 'R' ? 8 : 27;
    case '8': return label[4] == 'R' ? 1 : 8;
    case '1': return label[4] == '0' ? 4 : 9;
    case '6': return 2;
    case '4': return 1;
    default: return 0;
    }
}

/* Each element's, or zero until it is first printed. ccx prints the undeformed volume, and integrates it every time. */
static double *volumes;

void __wrap_printout_(PARAMETERS(PRINTOUT) size_t set_length, size_t prlab_length, size_t prset_length,
                      size_t lakon_length, size_t filab_length, size_t orname_length, size_t sideload_length)
{
    static Snapshot coordinates;
    static int elements;
    if (*nprint && (changed(&coordinates, co, 3 * (size_t)*nk * sizeof *co) || *ne > elements)) {
        free(volumes);
        elements = *ne;
        volumes = zeroed(elements, sizeof *volumes);
    }
    __real_printout_(NAMES(PRINTOUT) set_length, prlab_length, prset_length, lakon_length, filab_length, orname_length,
                     sideload_length);
    write_rows();
}

void __wrap_printoutelem_(PARAMETERS(PRINTOUTELEM) size_t prlab_length, size_t lakon_length, size_t sideload_length)
{
    const size_t element = *nelem - 1;
    const int is_volume = asks_for(request_of(prlab, *ii), "EVOL ");
    if (!is_volume || ipkon[element] < 0 || !points_of(lakon + LABEL_LENGTH * element)) {
        __real_printoutelem_(NAMES(PRINTOUTELEM) prlab_length, lakon_length, sideload_length);
        return;
    }
    if (!volumes[element]) {
        /* Asked for the total only, ccx adds the volume to it and prints nothing. */
        int first = 1;
        prlab = "EVOLOG";
        ii = &first;
        volumetot = volumes + element;
        __real_printoutelem_(NAMES(PRINTOUTELEM) prlab_length, lakon_length, sideload_length);
    }
    print_row(*nelem, NO_POINT, volumes + element, 1);
}

/* ccx can print no more than 99 state variables of a point. Of a longer state, only the first part is printed, which
 * holds all that is read. */
static int printed_states(int states) { return states > MOST_PRINTED ? BACK_STRAINS : states; }

/* That part of one element's state, in room for all elements, as ccx finds its own in it. */
static double *shortened_state(const double *xstate, int states, size_t element, int most_points)
{
    static double *shortened;
    static size_t room;
    const int printed = printed_states(states);
    const size_t end = (element + 1) * most_points;
    if (end > room) {
        free(shortened);
        room = 2 * end;
        shortened = zeroed(room * printed, sizeof(double));
    }
    for (size_t point = end - most_points; point < end; point++)
        memcpy(shortened + point * printed, xstate + point * states, printed * sizeof(double));
    return shortened;
}

/* Where the values of a table lie: so many are printed of each point, and the next point's lie a stride on. */
typedef struct { const double *values; int printed, stride; } Columns;

void __wrap_printoutint_(PARAMETERS(PRINTOUTINT) size_t prlab_length, size_t lakon_length, size_t orname_length)
{
    const char *request = request_of(prlab, *ii);
    const size_t element = *nelel - 1;
    if (ipkon[element] < 0) return;
    int printed = printed_states(*nstate);

    Columns columns = {0};
    if (asks_for(request, "S   ")) columns = (Columns){stx, 6, 6};
    else if (asks_for(request, "E   ")) columns = (Columns){eei, 6, 6};
    else if (asks_for(request, "ME  ")) columns = (Columns){eme, 6, 6};
    else if (asks_for(request, "PEEQ")) columns = (Columns){xstate, 1, *nstate};
    else if (asks_for(request, "SDV ")) columns = (Columns){xstate, printed, *nstate};
    else if (asks_for(request, "HFL ") && *ithermal > 1) columns = (Columns){qfx, 3, 3};

    const int points = points_of(lakon + LABEL_LENGTH * element);
    const int is_turned = *norien && !asks_for_global_axes(request) && ielorien[element * mi[2]] > 0;
    if (columns.stride && points && !is_turned) {
        for (int p = 0; p < points; p++)
            print_row(*nelem, p + 1, columns.values + (element * mi[0] + p) * columns.stride, columns.printed);
        return;
    }
    if (printed < *nstate) {
        xstate = shortened_state(xstate, *nstate, element, mi[0]);
        nstate = &printed;
    }
    __real_printoutint_(NAMES(PRINTOUTINT) prlab_length, lakon_length, orname_length);
}

void __wrap_printoutnode_(PARAMETERS(PRINTOUTNODE) size_t prlab_length)
{
    const char *request = request_of(prlab, *ii);
    const size_t at = *node - 1;
    const double *freedoms = v + at * (mi[1] + 1); /* the temperature, then the displacements */
    const int is_turned = *ntrans && !asks_for_global_axes(request) && inotr[2 * at];
    if (asks_for(request, "NT  ")) print_row(*node, NO_POINT, *ithermal > 1 ? freedoms : t1 + at, 1);
    else if (asks_for(request, "U   ") && mi[1] == 3 && !is_turned) print_row(*node, NO_POINT, freedoms + 1, 3);
    else __real_printoutnode_(NAMES(PRINTOUTNODE) prlab_length);
}
