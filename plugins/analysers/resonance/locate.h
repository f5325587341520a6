/* Where a cycle's ratio passes through 1 as a parameter changes. */
#ifndef RESONANCE_LOCATE_H
#define RESONANCE_LOCATE_H

#include "common/cycle.h"

/* Puts each such value between `low` and `high` in the list, in order. Only the equilibria are
 * followed; the connections must be confirmed at each value. Fails, with the reason, if none. */
bool locate_resonances(sj_field *field, const cycle *c, const char *parameter, double low,
                       double high, sj_value *found, sj_error *error);

#endif
