/* One line on standard error that says how far a run has got. It shows only on a terminal. */
#ifndef EXPERIMENT_PROGRESS_H
#define EXPERIMENT_PROGRESS_H

#include "sojourn/types.h"

typedef struct {
    bool shown;
    size_t total;
    double started, drawn;
} progress;

progress progress_start(size_t total, bool quiet);
void progress_show(progress *p, size_t done, size_t failed);
void progress_clear(const progress *p);

#endif
