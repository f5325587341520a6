#include "sample.h"

#include "common/near.h"
#include "common/support.h"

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

/* Only the flow decides: a start is in the basin if the right variable invades at every node for
 * some laps, and the last lap leaves every small variable deeper than it was. */
static bool converges(const sampler *s, lookout *w, const sj_value *settings, double *y,
                      bool *inside, sj_error *error) {
    const cycle *c = s->cycle;
    AUTO_FREE double *before = copy_of(y, c->n);
    *inside = false;
    for (size_t k = 0; k < s->laps * c->m; k++) {
        w->link = s->link + k;
        if (k % c->m == 0)
            memcpy(before, y, c->n * sizeof *y);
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
    *inside = true;
    for (size_t j = 0; j < c->n; j++)
        *inside = *inside && (cycle_is_present(c, s->link, j) || y[j] < before[j]);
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
