/* Unpacks a material's row of constants at one temperature.
 *
 * After the header come three tables (elasticity, creep, hardening) and the yield curves. Each has its
 * own temperatures, is interpolated linearly, and is constant beyond its ends.
 *
 *     table:   rows, columns, then each row: its temperature and its values
 *     curves:  count, then each curve: its temperature, its number of points, and (y, x) pairs
 *
 * Layout 1 ends there. Layout 2 goes on with optional parts, each its number (enum Part), its length
 * and its values, and ends with a zero. */
#include <string.h>
#include "material.h"

enum { CURVE_TEMPERATURE, CURVE_POINT_COUNT, CURVE_POINTS };
enum { SATURATION, SATURATION_RATE, HARDENING_MODULUS, FIRST_BACK_STRESS };

/* Interpolates the table at *cursor into values, moves past it, and returns its column count. */
static int read_table(const double **cursor, double temperature, double *values)
{
    const int rows = (int)(*cursor)[0], columns = (int)(*cursor)[1], width = 1 + columns;
    const double *row = *cursor + 2;
    *cursor = row + rows * width;
    if (rows == 0) return 0;

    const double *last = *cursor - width;
    while (row < last && row[width] <= temperature) row += width;
    if (row == last || temperature <= row[0]) {
        for (int i = 0; i < columns; i++) values[i] = row[1 + i];
        return columns;
    }
    const double *next = row + width;
    const double weight = (temperature - row[0]) / (next[0] - row[0]);
    for (int i = 0; i < columns; i++) values[i] = (1 - weight) * row[1 + i] + weight * next[1 + i];
    return columns;
}

/* Finds the two curves around the temperature, moves past all, and returns their count. */
static int read_curves(const double **cursor, double temperature, CurvePair *pair)
{
    const int count = (int)**cursor;
    const double *curve = *cursor + 1;
    *pair = (CurvePair){.colder = curve, .hotter = curve};
    for (int i = 1; i <= count; i++) {
        const double *next = curve + CURVE_POINTS + 2 * (int)curve[CURVE_POINT_COUNT];
        if (i < count && curve[CURVE_TEMPERATURE] < temperature) {
            double span = next[CURVE_TEMPERATURE] - curve[CURVE_TEMPERATURE];
            double weight = fmin(1, (temperature - curve[CURVE_TEMPERATURE]) / span);
            *pair = (CurvePair){.colder = curve, .hotter = next, .hotter_weight = weight};
        }
        curve = next;
    }
    *cursor = curve;
    return count;
}

static double on_curve(const double *curve, double x, double *slope)
{
    typedef struct { double y, x; } Point;
    const Point *point = (const Point *)(curve + CURVE_POINTS);
    const Point *last = point + (int)curve[CURVE_POINT_COUNT] - 1;
    while (point < last && point[1].x <= x) point++;
    *slope = point < last ? (point[1].y - point->y) / (point[1].x - point->x) : 0;
    return point->y + *slope * (x - point->x);
}

double on_curves(const CurvePair *curves, double x, double *slope)
{
    double colder_slope, hotter_slope;
    const double colder = on_curve(curves->colder, x, &colder_slope);
    const double hotter = on_curve(curves->hotter, x, &hotter_slope);
    const double weight = curves->hotter_weight;
    *slope = (1 - weight) * colder_slope + weight * hotter_slope;
    return (1 - weight) * colder + weight * hotter;
}

static void read_elasticity(const double **cursor, double temperature, Material *material)
{
    double values[2] = {0};
    read_table(cursor, temperature, values);
    const double young_modulus = values[0], poisson_ratio = values[1];
    material->shear_modulus = young_modulus / (2 * (1 + poisson_ratio));
    material->bulk_modulus = young_modulus / (3 * (1 - 2 * poisson_ratio));
}

static void read_plasticity(const double **cursor, double temperature, Material *material)
{
    double values[FIRST_BACK_STRESS + 2 * MAX_BACK_STRESSES] = {0};
    const int columns = read_table(cursor, temperature, values);
    material->saturation = values[SATURATION];
    material->saturation_rate = values[SATURATION_RATE];
    material->hardening_modulus = values[HARDENING_MODULUS];
    material->back_stresses = columns > FIRST_BACK_STRESS ? (columns - FIRST_BACK_STRESS) / 2 : 0;
    for (int k = 0; k < material->back_stresses; k++) {
        material->back_modulus[k] = values[FIRST_BACK_STRESS + 2 * k];
        material->back_recall[k] = values[FIRST_BACK_STRESS + 2 * k + 1];
    }
    material->plastic = read_curves(cursor, temperature, &material->yield_curves) > 0;
}

/* The values are: whether the elastic table holds the long-term moduli, the number of terms, the terms. */
static void read_prony_series(const double *values, Material *material)
{
    material->prony_terms = (int)values[1];
    material->prony = (const PronyTerm *)(values + 2);
    if (!values[0]) return;

    double lasting_shear = 1, lasting_bulk = 1;
    for (int k = 0; k < material->prony_terms; k++) {
        lasting_shear -= material->prony[k].shear;
        lasting_bulk -= material->prony[k].bulk;
    }
    material->shear_modulus /= lasting_shear;
    material->bulk_modulus /= lasting_bulk;
}

static void read_part(enum Part part, const double *values, double temperature, Material *material)
{
    switch (part) {
    case CREEP_STEPS:
        material->creep_steps = (enum CreepSteps)values[0];
        break;
    case CREEP_TIME:
        material->ages_by_creep_time = 1;
        break;
    case OVERSTRESS_POWER:
    case JOHNSON_COOK:
        material->rate_law = part;
        read_table(&values, temperature, material->rate_constants);
        break;
    case YIELD_RATIOS:
        material->rate_law = part;
        read_curves(&values, temperature, &material->yield_ratios);
        break;
    case PRONY_SERIES:
        read_prony_series(values, material);
        break;
    case WLF_SHIFT:
    case ARRHENIUS_SHIFT:
        material->shift_law = part;
        material->shift_constants = values;
        break;
    case NO_PART:
        break;
    }
}

void material_at(const double *constants, double temperature, Material *material)
{
    material->absolute_zero = constants[ABSOLUTE_ZERO];
    material->absolute_temperature = temperature - constants[ABSOLUTE_ZERO];
    /* An increment that ends on the melting point was liquid throughout. */
    material->molten = temperature > constants[MELTING_POINT] - 1e-6;
    material->creep_law = creep_law_numbered((int)constants[CREEP_LAW]);

    const double *cursor = constants + FIRST_TABLE;
    read_elasticity(&cursor, temperature, material);
    read_table(&cursor, temperature, material->creep);
    read_plasticity(&cursor, temperature, material);

    material->creep_steps = UNLESS_STATIC;
    material->ages_by_creep_time = 0;
    material->prony_terms = 0;
    material->rate_law = material->shift_law = NO_PART;
    const int has_parts = constants[LAYOUT_VERSION] != 1;
    for (; has_parts && cursor[0] != NO_PART; cursor += 2 + (int)cursor[1])
        read_part((enum Part)cursor[0], cursor + 2, temperature, material);
    material->row_length = cursor - constants + has_parts;
}

/* The caller may have put another row in the same place, so the row itself is compared. */
static int starts_with(const double *constants, const double *row, int length)
{
    return !memcmp(constants, row, length * sizeof *row);
}

const Material *recent_material(const double *constants, double temperature, enum Instant instant)
{
    enum { LONGEST_ROW = 160 };
    typedef struct { const double *constants; double temperature, row[LONGEST_ROW]; Material material; } Recent;
    static _Thread_local Recent recents[2];
    Recent *recent = recents + instant;
    Material *material = &recent->material;
    if (recent->constants == constants && recent->temperature == temperature &&
        starts_with(constants, recent->row, material->row_length))
        return material;
    material_at(constants, temperature, material);
    recent->constants = material->row_length <= LONGEST_ROW ? constants : NULL;
    recent->temperature = temperature;
    if (recent->constants) memcpy(recent->row, constants, material->row_length * sizeof(double));
    return material;
}

int solderlife_knows(const double *constants)
{
    if (constants[LAYOUT_VERSION] != 1 && constants[LAYOUT_VERSION] != 2) return 0;
    const double *elastic_table = constants + FIRST_TABLE;
    if (elastic_table[1] != 2) return 0;

    const double *creep_table = elastic_table + 2 + 3 * (int)elastic_table[0];
    const CreepLaw *law = creep_law_numbered((int)constants[CREEP_LAW]);
    if (constants[CREEP_LAW] == 0) return creep_table[1] == 0;
    return law != NULL && creep_table[1] == law->constant_count;
}
