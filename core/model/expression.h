/* One expression in a field's variables, definitions, parameters and time. */
#ifndef MODEL_EXPRESSION_H
#define MODEL_EXPRESSION_H

#include "sojourn/types.h"

sj_expression *expression_new(sj_field *field, const sj_value *text, sj_error *error);
double expression_value(sj_expression *expression, const sj_state *state);
void expression_free(sj_expression *expression);

#endif
