/* The inner variable of a creep law, such as Anand's resistance, over skipped cycles. */
#ifndef SOLDERLIFE_RESISTANCE_H
#define SOLDERLIFE_RESISTANCE_H

#include "samples.h"

enum { RESISTANCE_NODES = 7 };

/* Its change in one cycle, at values that start from the present one and lie the way it is going. */
typedef struct { double value[RESISTANCE_NODES], change[RESISTANCE_NODES]; } ResistanceCourse;

/* `start` and `end` are its values in the cycle that gave the samples. */
void chart_resistance(const double *constants, const CreepSamples *samples, int count, double start, double end,
                      ResistanceCourse *course);
double resistance_after(const ResistanceCourse *course, double cycles);

#endif
