/* What one thread needs to run an experiment's points: its own Lua state, script and field. */
#ifndef EXPERIMENT_WORKER_H
#define EXPERIMENT_WORKER_H

#include "experiment/experiment.h"
#include "lua/script.h"

typedef struct {
    const experiment *experiment;
    interpreter *lua;
    script script;
    family *family;
    sj_value *settings; /* initial, integrator and section, with their files found */
} worker;

/* Stop it whether or not this succeeds. */
bool worker_start(worker *w, const experiment *e, sj_error *error);
void worker_stop(worker *w);

bool worker_prepare(const worker *w, size_t index, point *p, sj_error *error);
void point_free(point *p);

/* The point's row: params, status, error if it failed, and the script's fields. */
sj_value *worker_run(const worker *w, size_t index);

#endif
