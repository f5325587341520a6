/* results.json and results.csv, written as rows arrive so that a sweep's size is not in memory. */
#ifndef EXPERIMENT_RESULTS_H
#define EXPERIMENT_RESULTS_H

#include "base/files.h"

typedef struct {
    const char *folder;
    output json; /* one row a line */
    names columns;
    size_t count, failed;
} results;

bool results_open(results *r, const char *folder, sj_error *error);
bool results_add(results *r, const sj_value *row, sj_error *error);
bool results_finish(results *r, sj_error *error);
void results_free(results *r);

#endif
