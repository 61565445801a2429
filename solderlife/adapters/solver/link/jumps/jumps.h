#ifndef SOLDERLIFE_JUMPS_H
#define SOLDERLIFE_JUMPS_H

#include <stddef.h>
#include "../../laws/laws.h"

int is_jumping(void);
double skipped_time(void);

/* Before a jump, each point notes the state in which it starts each increment, once. */
int needs_note(size_t point, int number);
void note_point(size_t point, int number, const double *constants, const Increment *increment, const double *state);

/* solderlife_update for ccx's point of this index, in a run that may skip cycles. `step_time` is that at the end of
 * the increment, which has this number in its step. */
int update_point(size_t point, int number, double step_time, const double *constants, const Increment *increment,
                 double *state, StressUpdate *response);

#endif
