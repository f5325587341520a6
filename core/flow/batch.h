/* Many trajectories, on threads and in the lanes of an integrator that has them. */
#ifndef FLOW_BATCH_H
#define FLOW_BATCH_H

#include "sojourn/types.h"

bool batch_run(sj_field *field, const sj_value *settings, const sj_batch *batch, sj_error *error);

#endif
