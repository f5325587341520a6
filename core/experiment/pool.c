#include "experiment/pool.h"

#include "base/number.h"
#include "base/value.h"
#include "experiment/window.h"

enum { STACK_BYTES = 8 << 20 }; /* the usual main thread's, which the limits on nesting assume */

typedef struct {
    const experiment *experiment;
    const run_plan *plan;
    size_t jobs_per_point;
    bool reload; /* a worker cannot be restored, so it serves one point only */
    window window;
} pool;

static void run_point(pool *p, const worker *w, size_t index) {
    AUTO_VALUE sj_value *row = worker_run(w, index, p->jobs_per_point);
    window_put(&p->window, index, row_text_of(row));
}

static bool start_worker(pool *p, worker *w) {
    sj_error error;
    bool started = worker_start(w, p->experiment, &error) &&
                   worker_set_output(w, p->plan->folder, p->plan->figures, &error);
    if (!started)
        window_stop(&p->window, &error);
    return started;
}

static void serve(pool *p, const worker *w) {
    for (size_t index = 0; window_take(&p->window, &index);)
        run_point(p, w, index);
}

static void serve_reloading(pool *p) {
    for (size_t index = 0; window_take(&p->window, &index);) {
        worker w;
        if (start_worker(p, &w))
            run_point(p, &w, index);
        worker_stop(&w);
    }
}

static void *run_thread(void *context) {
    pool *p = context;
    worker w = {0};
    number_fix_locale();
    if (p->reload)
        serve_reloading(p);
    else if (start_worker(p, &w))
        serve(p, &w);
    worker_stop(&w);
    return NULL;
}

/* Returns how many the system grants. Fewer give the same results. */
static size_t start_threads(pool *p, pthread_t *threads, size_t wanted) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    size_t count = 0;
    while (count < wanted && pthread_create(&threads[count], &attributes, run_thread, p) == 0)
        count++;
    pthread_attr_destroy(&attributes);
    return count;
}

bool pool_run(const worker *first, const run_plan *plan, results *rows, sj_error *error) {
    size_t points = first->experiment->sweep.points;
    size_t at_once = points < plan->jobs ? points : plan->jobs;
    pool p = {first->experiment, plan, plan->jobs / at_once, points > 1 && !first->restorable};
    window_open(&p.window, rows, points, plan->quiet);
    AUTO_FREE pthread_t *threads = NEW(pthread_t, at_once);
    size_t others = start_threads(&p, threads, at_once - 1);
    if (p.reload)
        serve_reloading(&p);
    else
        serve(&p, first);
    for (size_t i = 0; i < others; i++)
        pthread_join(threads[i], NULL);
    return window_close(&p.window, error);
}
