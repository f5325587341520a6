/* Any of GSL's steppers as an integrator. */
#ifndef GSL_STEPPER_H
#define GSL_STEPPER_H

#include "sojourn/plugin.h"

#include <gsl/gsl_odeiv2.h>

/* GSL has no dense output, so a second stepper steps again from the last step's start. A multistep
 * method cannot do that, and names a one-step method as `again`. */
void *stepper_new(const gsl_odeiv2_step_type *type, const gsl_odeiv2_step_type *again,
                  const sj_value *params, const sj_system *system, sj_error *error);
void stepper_free(void *instance);
bool stepper_step(void *instance, const sj_step *from, double *h, double *increment,
                  sj_error *error);
bool stepper_dense(void *instance, const sj_step *from, double elapsed, double *increment,
                   sj_error *error);

#endif
