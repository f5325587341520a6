/* Parameters that are expressions in each other, turned into numbers. */
#ifndef MODEL_PARAMS_H
#define MODEL_PARAMS_H

#include "plugin/schema.h"

/* A new map in which every expression is a number. Parameters that `schema` declares as anything
 * but numbers stay as they are. With `allow_text`, so does text that names no other parameter. */
sj_value *params_resolve(const sj_value *definitions, const sj_value *schema, bool allow_text,
                         sj_error *error);

/* A new value, with each text in it computed from resolved parameters. */
sj_value *params_evaluate(const sj_value *params, const sj_value *value, sj_error *error);

/* The same, from definitions: only those that it needs are resolved. */
sj_value *params_evaluate_within(const sj_value *definitions, const sj_value *value,
                                 sj_error *error);

/* One finite number. */
bool params_number(const sj_value *params, const sj_value *value, double *number, sj_error *error);

resolver params_resolver(const sj_value *params);

#endif
