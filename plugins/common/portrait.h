/* All that is reported of one cycle. */
#ifndef COMMON_PORTRAIT_H
#define COMMON_PORTRAIT_H

#include "common/cycle.h"

/* Puts its name, ratio, eigenvalues, matrices, stability and indices in the map. Where the theory
 * gives no verdict, `note` says why. */
void portrait_put(const sj_field *field, const cycle *c, sj_value *map);

#endif
