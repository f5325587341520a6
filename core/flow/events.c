/* Switches and resets. An adaptive step holds every switch in one position, so that the field is
 * smooth across it. The span is then cut where the first of them would have moved. */
#include "base/memory.h"
#include "flow/driver.h"

#include <float.h>

typedef struct {
    sj_flow *flow;
    size_t which;
    double *values;
} watch;

static size_t event_count(const sj_flow *f) {
    const model *m = f->field->model;
    return m->triggers.count + (f->system.form & HOLD_SWITCHES ? m->switches.count : 0);
}

static double nonzero(double value, int side_of_zero) {
    return value == 0 ? side_of_zero * DBL_MIN : value;
}

/* Positive while a switch stays in its mode. A NaN lies in a branch that is not taken. */
static double switch_margin(uint32_t op, double argument, double mode) {
    if (isnan(argument))
        return 1;
    if (op == SJ_OP_FLOOR)
        return argument >= mode + 1 ? fmin(mode + 1 - argument, -DBL_MIN)
                                    : nonzero((argument - mode) * (mode + 1 - argument), 1);
    double above = nonzero(argument, op == SJ_OP_LESS ? 1 : -1);
    return mode != 0 ? -above : above;
}

/* Never zero, so that a root always lies strictly between two points. */
static void event_values(sj_flow *f, double t, const double *y, double *values) {
    const model *m = f->field->model;
    machine_run(&f->system.events, t, y, values);
    for (size_t i = 0; i < m->triggers.count; i++)
        values[i] =
            isnan(values[i]) ? DBL_MAX : nonzero(values[i], m->resets[i].direction < 0 ? -1 : 1);
    for (size_t i = m->triggers.count; i < event_count(f); i++) {
        size_t k = i - m->triggers.count;
        values[i] =
            switch_margin(m->graph.nodes[m->switches.items[k]].op, values[i], f->system.mode[k]);
    }
}

static bool values_at(sj_flow *f, double s, bool rough, double *values, sj_error *error) {
    if (!span_y(f, s, rough, f->probe.y, error))
        return false;
    event_values(f, span_time(f, s), f->probe.y, values);
    return true;
}

static bool watched_value(void *context, double s, double *value, sj_error *error) {
    const watch *w = context;
    bool found = values_at(w->flow, s, false, w->values, error);
    *value = w->values[w->which];
    return found;
}

static bool fires(const sj_flow *f, size_t which, int new_side) {
    const model *m = f->field->model;
    return which >= m->triggers.count || m->resets[which].direction * f->direction * new_side >= 0;
}

/* Where an event first fires, or infinity; `side` is its sign after that. */
static bool first_firing(watch *w, double at_start, double at_end, double *s, int *side,
                         sj_error *error) {
    search roots = {watched_value, w, error, .at = at_start, .side = sign_of(at_start)};
    search_result result = SEARCH_FOUND;
    do
        result = search_next(&roots, w->flow->length, at_end);
    while (result == SEARCH_FOUND && !fires(w->flow, w->which, roots.side));
    *s = result == SEARCH_FOUND ? roots.beyond : INFINITY;
    *side = result == SEARCH_FOUND ? roots.side : 0;
    return result != SEARCH_FAILED;
}

bool events_find(sj_flow *f, sj_error *error) {
    if (!f->system.events.tape)
        return true;
    size_t count = event_count(f), stride = f->system.events.tape->output_count;
    AUTO_FREE double *samples = NEW(double, (ROUGH_SAMPLES + 2) * stride);
    AUTO_FREE int *sides = NEW(int, count);
    double *last = samples + (ROUGH_SAMPLES - 1) * stride, *values = last + stride,
           *when = values + stride;
    for (size_t i = 0; i < ROUGH_SAMPLES; i++)
        if (!values_at(f, f->length * ((double)i / (ROUGH_SAMPLES - 1)), true, samples + i * stride,
                       error))
            return false;
    double first = INFINITY;
    for (size_t i = 0; i < count; i++) {
        when[i] = INFINITY;
        if (!search_can_skip(samples + i, stride) &&
            !first_firing(&(watch){f, i, values}, samples[i], last[i], &when[i], &sides[i], error))
            return false;
        first = fmin(first, when[i]);
    }
    f->eventful = isfinite(first);
    if (!f->eventful)
        return true;
    if (!span_cut(f, first, error))
        return false;
    event_values(f, span_time(f, first), f->end, values);
    for (size_t i = 0; i < f->field->model->triggers.count; i++) /* several may fire at once */
        f->fired[i] =
            when[i] == first || (when[i] <= first * (1 + 1e-9) && sign_of(values[i]) == sides[i]);
    return true;
}

/* A reset's new values all come from the state before it. Resets that fire together are applied
 * in their written order, so that none undoes another. */
static void jump(sj_flow *f) {
    const model *m = f->field->model;
    AUTO_FREE double *values = NEW(double, m->reset_values.count);
    const double *value = values;
    for (size_t i = 0; i < m->triggers.count; value += m->resets[i++].count) {
        if (!f->fired[i])
            continue;
        ode_to_x(&f->system, f->y, f->probe.x);
        field_reset_values(f->field, f->t.high, f->probe.x, values);
        for (size_t k = 0; k < m->resets[i].count; k++) {
            ode_from_x(&f->system, m->resets[i].variables[k], value[k], f->y);
            f->low[m->resets[i].variables[k]] = 0;
        }
    }
    ode_refresh(&f->system, f->t.high, f->y);
}

/* A jump may carry another reset over its threshold. Each fires once at most. */
void events_apply(sj_flow *f) {
    size_t count = f->field->model->triggers.count, stride = f->system.events.tape->output_count;
    AUTO_FREE double *before = NEW(double, 2 * stride);
    AUTO_FREE bool *done = NEW(bool, count);
    double *after = before + stride;
    for (bool more = count > 0; more;) {
        event_values(f, f->t.high, f->y, before);
        jump(f);
        event_values(f, f->t.high, f->y, after);
        more = false;
        for (size_t i = 0; i < count; i++) {
            done[i] |= f->fired[i];
            f->fired[i] = !done[i] && sign_of(before[i]) != sign_of(after[i]) &&
                          fires(f, i, sign_of(after[i]));
            more |= f->fired[i];
        }
    }
}
