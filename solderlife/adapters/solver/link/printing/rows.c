/* Fortran's formatted write takes a microsecond a number, as it works out every digit exactly. One multiplication
 * gives the seven that are printed, unless the number lies next to a tie. */
#include <math.h>
#include <string.h>
#include "rows.h"

void write_to_dat(const char *text, int length);
void format_as_ccx(double number, char *text);

enum { NUMBER_WIDTH = 10, POINT_WIDTH = 4, VALUE_WIDTH = 13, DECIMALS = 6, LARGEST_EXPONENT = 99 };
enum { LONGEST_ROW = NUMBER_WIDTH + POINT_WIDTH + MOST_PRINTED * (1 + VALUE_WIDTH) + 1 };

/* In units of the last digit. The product's own error is under 1e-8 of one. */
static const double NEAR_A_TIE = 1e-6;

static char waiting[1 << 16];
static int waiting_length;

/* What turns a number of this decimal exponent into one of seven digits. */
static double scale_for(int exponent)
{
    static double scales[2 * LARGEST_EXPONENT + 1];
    double *scale = scales + LARGEST_EXPONENT + exponent;
    if (!*scale) *scale = pow(10, DECIMALS - exponent);
    return *scale;
}

/* Fails for what is left to Fortran: ties, exponents of three digits, and what is not finite. */
static int round_to_digits(double size, unsigned *digits, int *exponent)
{
    *digits = *exponent = 0;
    if (size == 0) return 1;
    if (!(size > 1e-98 && size < 1e98)) return 0;
    /* The binary exponent gives the decimal one, or one less. */
    *exponent = (int)floor(ilogb(size) * (M_LN2 / M_LN10));
    double scaled = size * scale_for(*exponent);
    if (scaled >= 1e7) scaled = size * scale_for(++*exponent);
    *digits = (unsigned)(scaled + 0.5);
    if (fabs(scaled - *digits) > 0.5 - NEAR_A_TIE) return 0;
    if (*digits == 10000000) {
        *digits /= 10;
        ++*exponent;
    }
    return 1;
}

static void put_digits(char *text, int count, unsigned digits)
{
    for (int k = count - 1; k >= 0; k--, digits /= 10) text[k] = '0' + digits % 10;
}

static char *put_value(char *text, double value)
{
    unsigned digits;
    int exponent;
    if (round_to_digits(fabs(value), &digits, &exponent)) {
        memcpy(text, " 0.000000E+00", VALUE_WIDTH);
        if (signbit(value)) text[0] = '-';
        put_digits(text + 1, 1, digits / 1000000);
        put_digits(text + 3, DECIMALS, digits);
        if (exponent < 0) text[10] = '-';
        put_digits(text + 11, 2, exponent < 0 ? -exponent : exponent);
    } else {
        format_as_ccx(value, text);
    }
    return text + VALUE_WIDTH;
}

static char *put_whole(char *text, int width, unsigned number)
{
    memset(text, ' ', width);
    for (int k = width - 1; number; k--, number /= 10) text[k] = '0' + number % 10;
    return text + width;
}

void print_row(int number, int point, const double *values, int count)
{
    /* It is put together apart, as format_as_ccx sends out the rows that wait. */
    char row[LONGEST_ROW];
    char *end = put_whole(row, NUMBER_WIDTH, number);
    if (point != NO_POINT) end = put_whole(end, POINT_WIDTH, point);
    for (int k = 0; k < count; k++) {
        *end++ = ' ';
        end = put_value(end, values[k]);
    }
    *end++ = '\n';
    const int length = end - row;
    if (waiting_length + length > (int)sizeof waiting) write_rows();
    memcpy(waiting + waiting_length, row, length);
    waiting_length += length;
}

void write_rows(void)
{
    if (!waiting_length) return;
    const int without_last_newline = waiting_length - 1;
    waiting_length = 0;
    write_to_dat(waiting, without_last_newline);
}

/* Every write statement of gfortran starts with this call. So ccx's headings, and the rows that are left to it, keep
 * their places among ours. */
void __real__gfortran_st_write(void *statement);

void __wrap__gfortran_st_write(void *statement)
{
    write_rows();
    __real__gfortran_st_write(statement);
}
