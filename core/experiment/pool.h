/* The threads that run a sweep, each with a worker of its own. */
#ifndef EXPERIMENT_POOL_H
#define EXPERIMENT_POOL_H

#include "experiment/results.h"
#include "experiment/run.h"

/* Adds every point's row to `rows`. The caller's thread is one of the pool, and uses `first`. */
bool pool_run(const worker *first, const run_plan *plan, results *rows, sj_error *error);

#endif
