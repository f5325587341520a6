#include "sample.h"

#include "common/near.h"
#include "common/support.h"

enum { FIRST_LAPS = 2, DECISIVE = 4 };

/* Watches the variables that are small on one connection, for the first to invade. */
typedef struct {
    const cycle *cycle;
    size_t link, first;
    double *level; /* in logs */
} lookout;

static bool highest_invader(void *context, const sj_state *state, double *value, sj_error *error) {
    lookout *w = context;
    (void)error;
    *value = -INFINITY;
    for (size_t j = 0; j < state->dimension; j++) {
        if (!cycle_is_present(w->cycle, w->link, j) && state->y[j] - w->level[j] > *value) {
            *value = state->y[j] - w->level[j];
            w->first = j;
        }
    }
    return true;
}

/* One lap, in which `follows` says whether the right variable invaded at every node. */
static bool go_round(const sampler *s, lookout *w, const sj_value *settings, double *y,
                     bool *follows, sj_error *error) {
    const cycle *c = s->cycle;
    *follows = false;
    for (w->link = s->link; w->link < s->link + c->m; w->link++) {
        AUTO_FLOW sj_flow *flow = sj->new_flow(s->atlas->tracer.field, settings,
                                               &(sj_start){sizeof(sj_start), .y = y}, error);
        if (!flow)
            return false;
        double height = 0;
        highest_invader(w, sj->state(flow), &height, error);
        if (height >= 0 || sj->cross(flow, INFINITY, error) != SJ_CROSSED)
            return true;
        highest_invader(w, sj->state(flow), &height, error);
        if (w->first != cycle_link(c, w->link + 1)->along)
            return true;
        memcpy(y, sj->state(flow)->y, c->n * sizeof *y);
    }
    *follows = true;
    return true;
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

/* Only the flow decides. A trajectory that sinks towards the cycle may be bound for a periodic
 * orbit, so after its first laps it is moved far deeper along its own direction. It converges if it
 * still follows the cycle there, and still sinks. */
static bool converges(const sampler *s, lookout *w, const sj_value *settings, double *y,
                      bool *inside, sj_error *error) {
    *inside = true;
    for (int i = 0; i < FIRST_LAPS && *inside; i++)
        if (!go_round(s, w, settings, y, inside, error))
            return false;
    double start = deepen(s, y, 1e4), depth = start, halfway = start;
    for (size_t i = 0;
         i < s->laps && *inside && depth < DECISIVE * start && depth > start / DECISIVE; i++) {
        if (!go_round(s, w, settings, y, inside, error))
            return false;
        depth = deepen(s, y, 1);
        halfway = i + 1 == s->laps / 2 ? depth : halfway;
    }
    *inside = *inside && depth > halfway;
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

bool sample_box(sampler *s, double size, tally *found, sj_error *error) {
    const cycle *c = s->cycle;
    AUTO_FREE double *zero = NEW(double, 4 * c->n);
    double *gate = zero + c->n, *y = gate + c->n;
    lookout w = {c, .level = y + c->n};
    set_levels(s, w.level);
    sj_value *section = new_function_section(highest_invader, &w, "up");
    put_number(section, "max_steps", (double)s->atlas->tracer.max_steps);
    AUTO_VALUE sj_value *settings = new_settings(s->integrator, section);
    if (!near_gate(s->atlas, c, s->link, zero, gate, error))
        return false;
    for (size_t i = 0; i < s->count; i++) {
        double weight = 1;
        for (size_t j = 0; j < c->n; j++)
            y[j] = cycle_is_present(c, s->link, j)
                       ? gate[j]
                       : log(size) - draw_depth(s, fmax(2, -log(size)), &weight);
        bool inside = false;
        if (!converges(s, &w, settings, y, &inside, error))
            return false;
        found->weight[inside] += weight;
        found->square[inside] += weight * weight;
        found->hits[inside]++;
    }
    return true;
}
