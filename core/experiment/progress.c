#include "experiment/progress.h"

#include <stdio.h>
#include <time.h>
#include <unistd.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

progress progress_start(size_t total, bool quiet) {
    return (progress){!quiet && isatty(STDERR_FILENO), total, now(), 0};
}

void progress_show(progress *p, size_t done, size_t failed) {
    if (!p->shown || now() - p->drawn < 0.1)
        return;
    p->drawn = now();
    fprintf(stderr, "\r\033[K%zu of %zu points done", done, p->total);
    if (failed > 0)
        fprintf(stderr, ", %zu failed", failed);
    double left = done ? (p->drawn - p->started) * (double)(p->total - done) / (double)done : 0;
    if (left >= 1)
        fprintf(stderr, left < 120 ? ", about %.0f s left" : ", about %.0f min left",
                left < 120 ? left : left / 60);
}

void progress_clear(const progress *p) {
    if (p->shown)
        fputs("\r\033[K", stderr);
}
