/* results.json and results.csv, written as rows arrive so that a sweep's size is not in memory. */
#ifndef EXPERIMENT_RESULTS_H
#define EXPERIMENT_RESULTS_H

#include "base/files.h"
#include "base/memory.h"

typedef struct {
    const char *folder;
    output json; /* one row a line */
    names columns;
    size_t count, failed;
} results;

/* A row made ready to write, which any thread may do. */
typedef struct {
    buffer json;
    buffer columns; /* the names of its scalars, each ended by a NUL */
    bool failed;
} row_text;

row_text row_text_of(const sj_value *row);
void row_text_free(row_text *row);

bool results_open(results *r, const char *folder, sj_error *error);
bool results_add(results *r, const row_text *row, sj_error *error);
bool results_finish(results *r, sj_error *error);
void results_free(results *r);

#endif
