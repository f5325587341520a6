/* An experiment file, with the command line's changes. Once read it is constant, and shared. */
#ifndef EXPERIMENT_EXPERIMENT_H
#define EXPERIMENT_EXPERIMENT_H

#include "base/source.h"
#include "experiment/sweep.h"

typedef struct {
    sj_value *tree;
    sweep sweep;
} experiment;

/* Each change is KEY=VALUE, as after --set. Free the experiment whether or not this succeeds. */
bool experiment_read(experiment *e, const char *path, char *const *changes, size_t count,
                     sj_error *error);
void experiment_free(experiment *e);

/* The place of a key such as "options.between", or of the nearest thing above it. */
place experiment_place(const experiment *e, const char *key);

#endif
