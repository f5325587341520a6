/* States close to a cycle. */
#ifndef COMMON_NEAR_H
#define COMMON_NEAR_H

#include "common/lap.h"

/* The logs at the gate of connection i, for an orbit whose lines on that connection are `lines`. */
bool near_gate(const atlas *a, const cycle *c, size_t i, const double *lines, double *y,
               sj_error *error);

/* The lines of an orbit that follows the cycle at first: off the fixed point of the lap
 * map where there is one, and otherwise a modest way along the dominant eigenvector. */
void near_lines(const lap *l, double *lines);

/* A flow from logs y, in whichever coordinates the settings ask for. */
sj_flow *near_flow(sj_field *field, const sj_value *settings, const double *y, const double *sign,
                   sj_start start, sj_error *error);
bool near_is_plain(const sj_value *settings);

#endif
