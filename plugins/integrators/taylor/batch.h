#ifndef TAYLOR_BATCH_H
#define TAYLOR_BATCH_H

#include "sojourn/plugin.h"

void run_lanes(const sj_value *params, const sj_system *system, const sj_lanes *lanes);

#endif
