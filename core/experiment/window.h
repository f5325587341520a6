/* Hands out the points of a sweep to threads, and writes their rows in sweep order. A row waits
 * here for those before it; when too many wait, no new point starts. */
#ifndef EXPERIMENT_WINDOW_H
#define EXPERIMENT_WINDOW_H

#include "experiment/progress.h"
#include "experiment/results.h"

#include <pthread.h>

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t moved;
    results *rows;
    progress shown;
    row_text *waiting; /* a ring, by index */
    size_t capacity, bytes;
    size_t points, started, done, failed;
    bool stopped;
    sj_error cause;
} window;

void window_open(window *w, results *rows, size_t points, bool quiet);
/* Waits for room. False when there is nothing more to run. */
bool window_take(window *w, size_t *index);
/* Takes the row. */
void window_put(window *w, size_t index, row_text row);
/* Ends the run once the points under way are done. The first cause is kept. */
void window_stop(window *w, const sj_error *cause);
/* After every thread has ended. False if the run was stopped. */
bool window_close(window *w, sj_error *error);

#endif
