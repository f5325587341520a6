/* Fields given as functions, in C or Lua. What they leave out is found numerically. */
#ifndef MODEL_CALLBACKS_H
#define MODEL_CALLBACKS_H

#include "model/field.h"

bool callbacks_bind(sj_field *field, const sj_value *params, sj_error *error);
void callbacks_release(sj_field *field);

bool callbacks_growth(sj_field *field, double t, const double *x, double *g, sj_error *error);
bool callbacks_jacobian(sj_field *field, double t, const double *x, double *matrix,
                        sj_error *error);
bool callbacks_derivative(sj_field *field, const char *parameter, double t, const double *x,
                          double *df, sj_error *error);

/* Compares the Jacobian and growth rates that a field gives with its right-hand side. */
bool field_audit(sj_field *field, sj_error *error);

#endif
