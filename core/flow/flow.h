/* One trajectory. sojourn/host.h describes each call. */
#ifndef FLOW_FLOW_H
#define FLOW_FLOW_H

#include "sojourn/types.h"

sj_flow *flow_new(sj_field *field, const sj_value *settings, const sj_start *start,
                  sj_error *error);
sj_stop flow_advance(sj_flow *flow, double t, sj_error *error);
sj_stop flow_cross(sj_flow *flow, double t, sj_error *error);
sj_stop flow_settle(sj_flow *flow, uint64_t steps, sj_error *error);
const sj_state *flow_state(const sj_flow *flow);
void flow_free(sj_flow *flow);

/* The name of the integrator in use. */
const char *flow_method(const sj_flow *flow);

#endif
