/* A cycle's stability indices and class, after Podvigina (2012) and Garrido-da-Silva and Castro
 * (2019). docs/methods.md states the rule. */
#ifndef COMMON_VERDICT_H
#define COMMON_VERDICT_H

#include "common/lap.h"

/* Puts `stability` and `indices` in the map. Where the theory gives none, fails with the reason. */
bool verdict_put(const lap *l, sj_value *map, sj_error *error);

#endif
