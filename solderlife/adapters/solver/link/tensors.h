/* Symmetric tensors and tangents in ccx's layout: 11, 22, 33, 12, 13, 23. */
#ifndef SOLDERLIFE_VOIGT_TENSORS_H
#define SOLDERLIFE_VOIGT_TENSORS_H

static const int VOIGT[3][3] = {{0, 3, 4}, {3, 1, 5}, {4, 5, 2}};
static const int FIRST_AXIS[6] = {0, 1, 2, 0, 0, 1}, SECOND_AXIS[6] = {0, 1, 2, 1, 2, 2};

/* ccx's mattyp: a tangent is E and nu, nine orthotropic moduli, or the upper triangle column by column. */
enum { ISOTROPIC = 1, ORTHOTROPIC = 2, ANISOTROPIC = 3, TANGENT_SIZE = 21 };

static inline int tangent_size(int symmetry)
{
    return symmetry == ISOTROPIC ? 2 : symmetry == ORTHOTROPIC ? 9 : TANGENT_SIZE;
}

static inline int packed_index(int i, int j) { return i < j ? j * (j + 1) / 2 + i : i * (i + 1) / 2 + j; }

/* C multiplies engineering strains. */
static inline void unpack_tangent(int symmetry, const double *packed, double C[6][6])
{
    double shear = 0, lame = 0;
    if (symmetry == ISOTROPIC) {
        shear = packed[0] / (2 * (1 + packed[1]));
        lame = 2 * shear * packed[1] / (1 - 2 * packed[1]);
    }
    for (int j = 0; j < 6; j++)
        for (int i = 0; i <= j; i++) {
            if (symmetry == ISOTROPIC)
                C[i][j] = j < 3 ? lame + (i == j) * 2 * shear : (i == j) * shear;
            else if (symmetry == ORTHOTROPIC && j >= 3)
                C[i][j] = i == j ? packed[3 + j] : 0;
            else
                C[i][j] = packed[packed_index(i, j)];
            C[j][i] = C[i][j];
        }
}

static inline void pack_tangent(double C[6][6], double *packed)
{
    for (int j = 0; j < 6; j++)
        for (int i = 0; i <= j; i++) packed[packed_index(i, j)] = C[i][j];
}

/* Returns the determinant. */
static inline double invert(double A[3][3], double inverse[3][3])
{
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            int i1 = (i + 1) % 3, i2 = (i + 2) % 3, j1 = (j + 1) % 3, j2 = (j + 2) % 3;
            inverse[j][i] = A[i1][j1] * A[i2][j2] - A[i1][j2] * A[i2][j1];
        }
    double determinant = A[0][0] * inverse[0][0] + A[0][1] * inverse[1][0] + A[0][2] * inverse[2][0];
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) inverse[i][j] /= determinant;
    return determinant;
}

/* E = (F'F - I) / 2, with tensor shears. */
static inline void green_strain(double F[3][3], double *E)
{
    for (int c = 0; c < 6; c++) {
        int i = FIRST_AXIS[c], j = SECOND_AXIS[c];
        E[c] = (F[0][i] * F[0][j] + F[1][i] * F[1][j] + F[2][i] * F[2][j] - (i == j)) / 2;
    }
}

#endif
