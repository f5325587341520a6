#include "sample.h"

#include "common/near.h"
#include "common/support.h"

enum { FIRST_LAPS = 2, DECISIVE = 4, BLOCK = 2048 };

typedef enum { UNDECIDED, INSIDE, OUTSIDE } fate;

typedef struct {
    double *y, weight;
    double first_depth, halfway_depth;
    fate fate;
} sample;

/* Some samples, which pass each node together as one batch. */
typedef struct {
    const sampler *sampler;
    sample *all, **moving;
    size_t count, link;
    double *level; /* in logs, at which each variable has invaded */
} flock;

/* Of the variables that are small on the present connection, the nearest to its level. */
static size_t first_invader(const flock *f, const double *y, double *height) {
    size_t first = 0;
    *height = -INFINITY;
    for (size_t j = 0; j < f->sampler->cycle->n; j++) {
        if (!cycle_is_present(f->sampler->cycle, f->link, j) && y[j] - f->level[j] > *height) {
            *height = y[j] - f->level[j];
            first = j;
        }
    }
    return first;
}

static bool invasion(void *context, const sj_state *state, double *value, sj_error *error) {
    (void)error;
    first_invader(context, state->y, value);
    return true;
}

static void start_sample(void *context, size_t index, sj_start *start, sj_field **field) {
    (void)field;
    start->y = ((flock *)context)->moving[index]->y;
}

static bool stop_sample(void *context, size_t index, sj_stop stop, const sj_state *state,
                        const sj_error *error) {
    const flock *f = context;
    (void)error;
    if (stop == SJ_CROSSED && first_invader(f, state->y, &(double){0}) ==
                                  cycle_link(f->sampler->cycle, f->link + 1)->along)
        memcpy(f->moving[index]->y, state->y, state->dimension * sizeof(double));
    else
        f->moving[index]->fate = OUTSIDE;
    return false;
}

/* A sample is outside as soon as the wrong variable invades. */
static bool pass_node(flock *f, sj_error *error) {
    const sampler *s = f->sampler;
    sj_batch batch = {sizeof batch, 0, INFINITY, f, start_sample, stop_sample};
    for (sample *one = f->all; one < f->all + f->count; one++) {
        double height = 0;
        first_invader(f, one->y, &height);
        one->fate = one->fate == UNDECIDED && height >= 0 ? OUTSIDE : one->fate;
        if (one->fate == UNDECIDED)
            f->moving[batch.count++] = one;
    }
    sj_value *section = new_function_section(invasion, f, "up"),
             *ceiling = put_list(section, "ceiling");
    for (size_t j = 0; j < s->cycle->n; j++)
        sj->push(ceiling,
                 sj->new_number(cycle_is_present(s->cycle, f->link, j) ? DBL_MAX : f->level[j]));
    put_number(section, "max_steps", (double)s->atlas->tracer.max_steps);
    AUTO_VALUE sj_value *settings = new_settings(s->integrator, section);
    put_number(settings, "jobs", s->jobs);
    return batch.count == 0 || sj->batch(s->atlas->tracer.field, settings, &batch, error);
}

/* Multiplies the small logs, and returns the depth of those that the cycle uses. */
static double deepen(const sampler *s, double *y, double factor) {
    double depth = 0;
    for (size_t j = 0; j < s->cycle->n; j++) {
        y[j] *= cycle_is_present(s->cycle, s->link, j) ? 1 : factor;
        depth -= cycle_is_present(s->cycle, s->link, j) || !cycle_uses(s->cycle, j) ? 0 : y[j];
    }
    return depth;
}

/* A trajectory that sinks towards the cycle may be bound for a periodic orbit, so after its first
 * laps it is moved far deeper along its own direction. It converges if it still sinks there. */
static void judge(const sampler *s, sample *one, size_t laps) {
    double depth = deepen(s, one->y, laps == FIRST_LAPS ? 1e4 : 1);
    if (laps <= FIRST_LAPS)
        one->first_depth = one->halfway_depth = depth;
    else if (depth > DECISIVE * one->first_depth || depth < one->first_depth / DECISIVE ||
             laps == FIRST_LAPS + s->laps)
        one->fate = depth > one->halfway_depth ? INSIDE : OUTSIDE;
    else if (laps == FIRST_LAPS + s->laps / 2)
        one->halfway_depth = depth;
}

/* Only the flow decides. */
static bool decide(flock *f, sj_error *error) {
    const sampler *s = f->sampler;
    for (size_t laps = 1; laps <= FIRST_LAPS + s->laps; laps++) {
        for (f->link = s->link; f->link < s->link + s->cycle->m; f->link++)
            if (!pass_node(f, error))
                return false;
        for (sample *one = f->all; one < f->all + f->count; one++)
            if (one->fate == UNDECIDED)
                judge(s, one, laps);
    }
    return true;
}

/* A uniform coordinate lies a depth Exp(1) below the top of the box, in logs. The thin cusps that
 * decide an index lie about ln(size) deep, so half the draws go that far, with a smaller weight. */
static double draw_depth(sampler *s, double reach, double *weight) {
    double mean = sj->uniform(&s->stream) < 0.5 ? 1 : reach;
    double depth = -mean * log1p(-sj->uniform(&s->stream));
    *weight *= 2 / (1 + exp(depth - depth / reach) / reach);
    return depth;
}

/* A variable has invaded once it reaches a part of its usual size. */
static void set_levels(const sampler *s, double *level) {
    const cycle *c = s->cycle;
    for (size_t j = 0; j < c->n; j++) {
        double usual = INFINITY;
        for (size_t i = 0; i < c->m; i++)
            usual = cycle_node(c, i)->x[j] > 0 ? fmin(usual, cycle_node(c, i)->x[j]) : usual;
        level[j] = log(0.4 * (isinf(usual) ? largest(cycle_node(c, 0)->x, c->n) : usual));
    }
}

static sample draw(sampler *s, const double *gate, double size, double *y) {
    sample one = {y, 1};
    for (size_t j = 0; j < s->cycle->n; j++)
        y[j] = cycle_is_present(s->cycle, s->link, j)
                   ? gate[j]
                   : log(size) - draw_depth(s, fmax(2, -log(size)), &one.weight);
    return one;
}

bool sample_box(sampler *s, double size, tally *found, sj_error *error) {
    size_t n = s->cycle->n;
    AUTO_FREE double *zero = NEW(double, (3 + BLOCK) * n);
    AUTO_FREE sample *all = NEW(sample, BLOCK);
    AUTO_FREE sample **moving = NEW(sample *, BLOCK);
    double *gate = zero + n, *logs = gate + 2 * n;
    flock f = {s, all, moving, .level = gate + n};
    set_levels(s, f.level);
    if (!near_gate(s->atlas, s->cycle, s->link, zero, gate, error))
        return false;
    for (size_t left = s->count; left > 0; left -= f.count) {
        for (f.count = 0; f.count < left && f.count < BLOCK; f.count++)
            all[f.count] = draw(s, gate, size, logs + f.count * n);
        if (!decide(&f, error))
            return false;
        for (const sample *one = all; one < all + f.count; one++) {
            found->weight[one->fate == INSIDE] += one->weight;
            found->square[one->fate == INSIDE] += one->weight * one->weight;
            found->hits[one->fate == INSIDE]++;
        }
    }
    return true;
}
