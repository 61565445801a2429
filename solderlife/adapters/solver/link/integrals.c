/* From a solid's displacements to its strains, and from its stresses to its forces, four nodes at a time. */
#include <math.h>
#include "solids.h"

INLINE double total_of(const Quartet *terms) { return ((*terms)[0] + (*terms)[2]) + ((*terms)[1] + (*terms)[3]); }

INLINE void padded_strains(const Solid *solid, double u[3][MAX_NODES], double strains[][6], const int quartets)
{
    const Quartet *g = (const Quartet *)solid->gradient;
    for (int p = 0; p < solid->points; p++, g += 3 * quartets) {
        Quartet terms[6] = {0};
        for (int q = 0; q < quartets; q++)
            for (int i = 0; i < 3; i++)
                for (int k = 0; k < 3; k++) terms[VOIGT[i][k]] += ((const Quartet *)u[i])[q] * g[k * quartets + q];
        for (int c = 0; c < 6; c++) strains[p][c] = total_of(terms + c) * (c < 3 ? 1 : 0.5);
    }
}

HOT void strains_of(const Solid *solid, const double *v, int freedoms, double strains[][6])
{
    double u[3][MAX_NODES];
    for (int a = 0; a < solid->padded; a++)
        for (int i = 0; i < 3; i++)
            u[i][a] = a < solid->nodes ? v[(size_t)(solid->connectivity[a] - 1) * freedoms + i + 1] : 0;
    /* A constant width lets the compiler keep the sums in registers. */
    if (solid->padded == 8) padded_strains(solid, u, strains, 2);
    else if (solid->padded == 12) padded_strains(solid, u, strains, 3);
    else padded_strains(solid, u, strains, 5);
}

HOT void find_forces(const Solid *solid, const double *stresses)
{
    const int quartets = solid->padded / 4;
    double weighted[MAX_POINTS][6];
    for (int p = 0; p < solid->points; p++)
        for (int c = 0; c < 6; c++) weighted[p][c] = solid->volume[p] * stresses[6 * p + c];
    for (int q = 0; q < quartets; q++) {
        const Quartet *g = (const Quartet *)solid->gradient + q;
        Quartet force[3] = {0};
        for (int p = 0; p < solid->points; p++, g += 3 * quartets)
            for (int i = 0; i < 3; i++)
                force[i] += weighted[p][VOIGT[i][0]] * g[0] + weighted[p][VOIGT[i][1]] * g[quartets] +
                            weighted[p][VOIGT[i][2]] * g[2 * quartets];
        for (int i = 0; i < 3; i++) ((Quartet *)solid->forces)[i * quartets + q] = force[i];
    }
}

double add_forces(const Solid *solid, int freedoms, double *fn)
{
    double totals[3] = {0};
    for (int a = 0; a < solid->nodes; a++)
        for (int i = 0; i < 3; i++) {
            const double force = solid->forces[i * solid->padded + a];
            fn[(size_t)(solid->connectivity[a] - 1) * freedoms + i + 1] += force;
            totals[i] += fabs(force);
        }
    return totals[0] + totals[1] + totals[2];
}
