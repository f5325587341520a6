/* Permutations of the variables that leave the field as it is, found by testing it. */
#ifndef COMMON_SYMMETRY_H
#define COMMON_SYMMETRY_H

#include "common/cycle.h"

/* Looks for one that takes node i of `from` to node i + shift of `to`. Variable j goes to image[j].
 */
bool symmetry_find(sj_field *field, const cycle *from, const cycle *to, size_t shift,
                   size_t *image);

/* For a cycle in the paper's class, whose n nodes the shift of the variables takes each to the
 * next. Otherwise fails, saying how hypothesis H1 does. */
bool symmetry_check_class(sj_field *field, const cycle *c, size_t *image, sj_error *error);

#endif
