/* Two equations have an entry if some element moves with both, directly or through a constraint. Going through the
 * rows in order finds each entry once, and leaves every column sorted. */
#include "../ccx.h"
#include "entries.h"

/* List k is members[start[k]] up to members[start[k + 1]]. Elements and equations count from zero here. */
typedef struct { size_t *start; int *members; } Lists;

int node_count_of(const char *label)
{
    if (!strncmp(label, "C3D8I", 5)) return 11;
    const int has_two_digits = label[4] >= '0' && label[4] <= '9';
    return has_two_digits ? 10 * (label[3] - '0') + label[4] - '0' : label[3] - '0';
}

/* An equation, counted from one; or else even for a held freedom, and odd for one that a constraint ties to others. */
static int role_of(const Numbering *numbering, int node, int freedom)
{
    return numbering->nactdof[(size_t)(node - 1) * numbering->freedoms + freedom];
}

/* Returns how many were found. `taken_by` tells for each equation the last element, from one, that has listed it. */
static int equations_of(const Numbering *numbering, int element, int *taken_by, int *found)
{
    if (numbering->ipkon[element] < 0) return 0;
    const int *nodes = numbering->kon + numbering->ipkon[element];
    const int node_count = node_count_of(numbering->lakon + LABEL_LENGTH * (size_t)element);
    int count = 0;
    for (int k = 0; k < 3 * node_count; k++) {
        int role = role_of(numbering, nodes[k / 3], k % 3 + 1);
        /* A term is a node, a freedom and the next term. A constraint's first is the tied freedom itself. */
        const int is_tied = role < 0 && role % 2;
        int next = is_tied ? numbering->ipompc[-role / 2] : 0;
        do {
            if (next) {
                const int *term = numbering->nodempc + 3 * (size_t)(next - 1);
                role = role_of(numbering, term[0], term[1]);
                next = term[2];
            }
            if (role <= 0 || taken_by[role - 1] == element + 1) continue;
            taken_by[role - 1] = element + 1;
            found[count++] = role - 1;
        } while (next);
    }
    return count;
}

static Lists equations_of_elements(const Numbering *numbering)
{
    Lists lists = {zeroed(numbering->elements + 1, sizeof(size_t)), NULL};
    int *taken_by = zeroed(numbering->equations, sizeof(int));
    size_t room = 0;
    for (int e = 0; e < numbering->elements; e++) {
        const size_t at_most = lists.start[e] + numbering->equations;
        if (at_most > room) {
            room = 2 * at_most;
            lists.members = allocated(realloc(lists.members, room * sizeof(int)));
        }
        lists.start[e + 1] = lists.start[e] + equations_of(numbering, e, taken_by, lists.members + lists.start[e]);
    }
    free(taken_by);
    return lists;
}

/* For each possible member, the lists that hold it. */
static Lists inverted(Lists lists, int list_count, int member_count)
{
    const size_t total = lists.start[list_count];
    Lists inverse = {zeroed(member_count + 1, sizeof(size_t)), zeroed(total, sizeof(int))};
    for (size_t at = 0; at < total; at++) inverse.start[lists.members[at]]++;
    /* Each start is first put at its list's end, and moves down as the list is filled. */
    for (int m = 0; m < member_count; m++) inverse.start[m + 1] += inverse.start[m];
    for (int k = 0; k < list_count; k++)
        for (size_t at = lists.start[k]; at < lists.start[k + 1]; at++)
            inverse.members[--inverse.start[lists.members[at]]] = k;
    return inverse;
}

/* Counts each column's entries in icol. Given irow, it also puts them there. */
static void visit_entries(int size, Lists equations, Lists elements, int *icol, const int *jq, int *irow)
{
    int *last_row = zeroed(size, sizeof(int));
    memset(icol, 0, size * sizeof(int));
    for (int row = 1; row < size; row++)
        for (size_t k = elements.start[row]; k < elements.start[row + 1]; k++) {
            const int element = elements.members[k];
            for (size_t at = equations.start[element]; at < equations.start[element + 1]; at++) {
                const int column = equations.members[at];
                if (column >= row || last_row[column] == row) continue;
                last_row[column] = row;
                if (irow) irow[jq[column] - 1 + icol[column]] = row + 1;
                icol[column]++;
            }
        }
    free(last_row);
}

int *entries_below_diagonal(const Numbering *numbering, int *icol, int *jq)
{
    const int size = numbering->equations;
    const Lists equations = equations_of_elements(numbering);
    const Lists elements = inverted(equations, numbering->elements, size);
    visit_entries(size, equations, elements, icol, NULL, NULL);
    jq[0] = 1;
    for (int column = 0; column < size; column++) jq[column + 1] = jq[column] + icol[column];
    int *irow = zeroed(jq[size] - 1, sizeof(int));
    visit_entries(size, equations, elements, icol, jq, irow);
    free(equations.start);
    free(equations.members);
    free(elements.start);
    free(elements.members);
    return irow;
}
