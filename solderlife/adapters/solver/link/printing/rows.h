/* Rows of the .dat file, in the very bytes that ccx would write. They are gathered, and go out before anything else
 * that Fortran writes. */
#ifndef SOLDERLIFE_ROWS_H
#define SOLDERLIFE_ROWS_H

enum { MOST_PRINTED = 99, NO_POINT = 0 };

/* As the format (i10,1x,i3,1p,99(1x,e13.6)). With NO_POINT, the second column is left out. */
void print_row(int number, int point, const double *values, int count);

void write_rows(void);

#endif
