/* Under NLGEOM, ccx splits the deformation gradient into a mechanical and a thermal part, F = Fm Ft. It drops the
 * shear of an orthotropic expansion whose axes are turned, and reads an unset array for an anisotropic one. Both
 * are taken here as the general case. */
#include "../mesh.h"
#include "../tensors.h"
#include "expansion.h"

void __wrap_calcmechstrain_(PARAMETERS(CALCMECHSTRAIN) double *vthj)
{
    if (iperturb[1] != 1 || !expands_unequally(nalcon, *imat)) {
        __real_calcmechstrain_(NAMES(CALCMECHSTRAIN) vthj);
        return;
    }
    double thermal[3][3], (*inverse)[3] = (double (*)[3])xthi, mechanical[3][3] = {{0}};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) thermal[i][j] = (i == j) + eth[VOIGT[i][j]];
    *vthj = invert(thermal, inverse);
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++) {
            double F = (i == k) + vkl[4 * k + i + 1]; /* Fortran's vkl(0:3, 3) */
            for (int j = 0; j < 3; j++) mechanical[i][j] += F * inverse[k][j];
        }
    green_strain(mechanical, emec);
}

void pull_back_from_expansion(PARAMETERS(MODIFYSTRESSSTIFF) double *vthj)
{
    int anisotropic[2] = {6, 1}, first = 1;
    if (*mattyp == ANISOTROPIC && expands_unequally(nalcon, *imat)) {
        nalcon = anisotropic;
        imat = &first;
    }
    __real_modifystressstiff_(NAMES(MODIFYSTRESSSTIFF) vthj);
}
