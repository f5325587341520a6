#include "experiment/window.h"

enum { MOST_ROWS = 1 << 16, MOST_BYTES = 32 << 20 };

void window_open(window *w, results *rows, size_t points, bool quiet) {
    size_t capacity = points < MOST_ROWS ? points : MOST_ROWS;
    *w = (window){.rows = rows,
                  .shown = progress_start(points, quiet),
                  .waiting = NEW(row_text, capacity),
                  .capacity = capacity,
                  .points = points};
    pthread_mutex_init(&w->lock, NULL);
    pthread_cond_init(&w->moved, NULL);
}

static bool has_more(const window *w) {
    return !w->stopped && w->started < w->points;
}

/* The first unwritten point is then under way, so a full window always empties. */
static bool is_full(const window *w) {
    return w->started - w->rows->count >= w->capacity || w->bytes > MOST_BYTES;
}

bool window_take(window *w, size_t *index) {
    pthread_mutex_lock(&w->lock);
    while (has_more(w) && is_full(w))
        pthread_cond_wait(&w->moved, &w->lock);
    bool taken = has_more(w);
    if (taken)
        *index = w->started++;
    pthread_mutex_unlock(&w->lock);
    return taken;
}

static size_t bytes_of(const row_text *row) {
    return row->json.capacity + row->columns.capacity;
}

static void write_ready_rows(window *w) {
    while (!w->stopped) {
        row_text *next = &w->waiting[w->rows->count % w->capacity];
        if (!next->json.text)
            return;
        w->stopped = !results_add(w->rows, next, &w->cause);
        w->bytes -= bytes_of(next);
        row_text_free(next);
    }
}

void window_put(window *w, size_t index, row_text row) {
    pthread_mutex_lock(&w->lock);
    w->waiting[index % w->capacity] = row;
    w->bytes += bytes_of(&row);
    w->failed += row.failed;
    progress_show(&w->shown, ++w->done, w->failed);
    if (index == w->rows->count) {
        write_ready_rows(w);
        pthread_cond_broadcast(&w->moved);
    }
    pthread_mutex_unlock(&w->lock);
}

void window_stop(window *w, const sj_error *cause) {
    pthread_mutex_lock(&w->lock);
    if (!w->stopped)
        w->cause = *cause;
    w->stopped = true;
    pthread_cond_broadcast(&w->moved);
    pthread_mutex_unlock(&w->lock);
}

bool window_close(window *w, sj_error *error) {
    progress_clear(&w->shown);
    for (size_t i = w->rows->count; i < w->started; i++)
        row_text_free(&w->waiting[i % w->capacity]);
    free(w->waiting);
    pthread_cond_destroy(&w->moved);
    pthread_mutex_destroy(&w->lock);
    if (w->stopped)
        *error = w->cause;
    return !w->stopped;
}
