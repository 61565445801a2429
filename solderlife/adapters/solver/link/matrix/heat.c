#include "heat.h"

enum { LOAD_LABEL_LENGTH = 20 };

static struct {
    int can_serve, is_current, with_capacity;
    Snapshot matrices[4];
} kept;

static int has_constant_solids(const HeatStep *step)
{
    for (int e = 0; e < step->elements; e++) {
        if (step->mesh.ipkon[e] < 0) continue; /* removed, or a gap in the numbers */
        int material = material_of(&step->mesh, e) - 1;
        if (material < 0 || strncmp(label_of(&step->mesh, e), "C3D", 3)) return 0;
        /* A user's conductivity has a negative count of constants. */
        if (step->ncocon[2 * material] < 0 || step->ncocon[2 * material + 1] > 1) return 0;
        if (step->nshcon[material] > 1 || step->nrhcon[material] > 1) return 0;
    }
    return 1;
}

/* Fills in the element, face and coefficient of each film. Returns their number, or -1 for a load such as radiation,
 * whose part of the matrix depends on the temperature. */
static int list_films(const HeatStep *step, double films[][3])
{
    int count = 0;
    for (int k = 0; k < step->loads; k++) {
        const char *label = step->sideload + LOAD_LABEL_LENGTH * (size_t)k;
        if (label[2] != ' ' || !strchr("FSB", label[0])) return -1;
        if (label[0] != 'F') continue;
        const double film[3] = {step->nelemload[2 * k], label[1], step->xload[2 * k]};
        memcpy(films[count++], film, sizeof film);
    }
    return count;
}

int heat_matrices_are_kept(const HeatStep *step, const Pattern *pattern)
{
    static Snapshot known[8];
    double (*films)[3] = zeroed(step->loads, sizeof *films);
    int film_count = has_constant_solids(step) ? list_films(step, films) : -1, differs = !kept.can_serve;
    kept.can_serve = film_count >= 0;
    if (kept.can_serve) {
        const int kind[] = {step->with_capacity, step->scheme};
        size_t terms = terms_in_use(pattern->constraints, pattern->ipompc, pattern->nodempc);
        differs |= changed(known, kind, sizeof kind);
        differs |= changed(known + 1, films, film_count * sizeof *films);
        differs |= changed(known + 2, pattern->nactdof, (size_t)pattern->nodes * pattern->freedoms * sizeof(int));
        differs |= changed(known + 3, pattern->irow, pattern->entries * sizeof(int));
        differs |= changed(known + 4, pattern->nodempc, 3 * terms * sizeof(int));
        differs |= changed(known + 5, pattern->coefmpc, terms * sizeof(double));
        differs |= changed(known + 6, step->mesh.ielmat, (size_t)step->elements * step->mesh.mi[2] * sizeof(int));
        differs |= changed(known + 7, step->mesh.ipkon, step->elements * sizeof(int));
    }
    free(films);
    kept.with_capacity = step->with_capacity;
    return kept.is_current = kept.can_serve && !differs;
}

void exchange_heat_matrices(const Pattern *pattern, double *ad, double *au, double *adb, double *aub)
{
    double *matrices[] = {ad, au, adb, aub};
    for (int k = 0; kept.can_serve && k < (kept.with_capacity ? 4 : 2); k++) {
        size_t size = (k % 2 ? pattern->entries : pattern->equations) * sizeof(double);
        if (!kept.is_current) changed(kept.matrices + k, matrices[k], size);
        else if (size) memcpy(matrices[k], kept.matrices[k].bytes, size);
    }
}
