/* The period of the orbit that a trajectory tends to, from its return times. */
#include "common/near.h"
#include "common/support.h"
#include "limit.h"

enum { FIRST_LAPS = 24, MOST_LAPS = 1536, MOST_STEPS = 10000000, TRANSIENT_STEPS = 600 };

typedef struct {
    sj_field *field;
    size_t n;
    sj_value *settings;
    double *y, *sign;    /* a start near the cycle, or NULL for `initial` */
    double ratio;        /* the cycle's, or 0 if there is none */
    double conditioning; /* the share of the period that the rounding of its rates leaves open */
} experiment;

typedef struct {
    sj_flow *flow;
    double *times, *speeds;
    size_t count;
    double *x,
        moved; /* the last crossing, and its distance from the one before as a share of its size */
} returns;

static void returns_free(returns *r) {
    sj->release_flow(r->flow);
    free(r->times);
    free(r->speeds);
    free(r->x);
}

static sj_flow *new_flow(const experiment *e, bool second_opinion, sj_error *error) {
    sj_start start = {sizeof start, .second_opinion = second_opinion};
    return e->y ? near_flow(e->field, e->settings, e->y, e->sign, start, error)
                : sj->new_flow(e->field, e->settings, &start, error);
}

static bool collect(const experiment *e, returns *r, size_t laps, sj_error *error) {
    while (!r->times || !r->speeds || r->count < laps) {
        if (sj->cross(r->flow, INFINITY, error) != SJ_CROSSED)
            return false;
        const sj_state *s = sj->state(r->flow);
        if (r->x) {
            size_t count = r->count;
            APPEND(r->speeds, count, largest(s->slope, e->n));
            APPEND(r->times, r->count, s->lap);
            r->moved = distance(r->x, s->x, e->n) / fmax(largest(s->x, e->n), DBL_MIN);
        }
        free(r->x);
        r->x = copy_of(s->x, e->n);
    }
    return true;
}

static size_t stride_for(const sj_value *options, size_t laps) {
    size_t quarter = laps >= 8 ? laps / 8 * 2 : 1; /* even, so that a dying zigzag cancels */
    return (size_t)option(options, "stride", (double)quarter);
}

/* Steady return times prove nothing alone: a spiral has them too. */
static bool crossings_settle(const returns *r, size_t stride) {
    limit speed = limit_of(r->speeds, r->count, stride, (foreknowledge){.artefact = INFINITY});
    double last = r->speeds[r->count - 1];
    bool steady = fabs(last - r->speeds[r->count - 1 - 2 * stride]) < 1e-7 * last;
    return (steady || (speed.trend == CONVERGES && fabs(speed.value - last) < 0.05 * last)) &&
           r->moved < 0.02;
}

static bool refuse(const experiment *e, const returns *r, trend seen, sj_error *error) {
    const double *last = r->times + r->count - 1;
    if (fabs(*last - r->times[0]) < 1e-9 * *last && *last < 1e6) /* a drift of rounding errors */
        seen = CONVERGES;
    if (seen == GROWS)
        return sj->fail(error,
                        "no periodic orbit found: the return times grow without settling (%.6g, "
                        "then %.6g, after %zu laps)%s",
                        last[-1], last[0], r->count,
                        e->ratio < 1 && last[0] < 2 * r->times[r->count / 2]
                            ? "; they may yet settle with more `laps`"
                            : ", as they do where a cycle attracts");
    if (seen == ALTERNATES)
        return sj->fail(
            error,
            "no single period: the return times alternate between %.6g and %.6g, as after a period "
            "doubling; the orbit closes after %.8g",
            fmax(last[-1], last[0]), fmin(last[-1], last[0]), last[-1] + last[0]);
    if (seen == WANDERS)
        return sj->fail(
            error,
            "no period: the return times have not settled after %zu laps (the last are %.6g, "
            "%.6g and %.6g); more `laps` or a shorter step may help, unless the motion is not "
            "periodic",
            r->count, last[-2], last[-1], last[0]);
    return sj->fail(error,
                    "no period: the return times tend to %.6g, but the crossings do not settle on "
                    "one point; the "
                    "trajectory spirals in or out, or crosses the section more than once a period",
                    last[0]);
}

static bool has_grown(const returns *r) {
    const double *end = r->times + r->count;
    return r->count >= 4 && end[-1] > end[-2] && end[-2] > end[-3] && end[-1] > 1e6 * r->times[0];
}

/* Crossings that fall by turns early and late in a fixed step zigzag too. A true zigzag is the same
 * at another step. */
static bool is_artefact(const experiment *e, const returns *r, double swing) {
    if (swing > 1e-3 * r->times[r->count - 1])
        return false;
    sj_error ignored;
    __attribute__((cleanup(returns_free))) returns again = {.flow = new_flow(e, true, &ignored)};
    return again.flow && collect(e, &again, r->count, &ignored) &&
           fabs(again.times[r->count - 1] - again.times[r->count - 2]) < swing;
}

/* Doubles the laps until the answer is final, unless the user has fixed them. */
static bool measure(const experiment *e, const sj_value *options, returns *r, limit *found,
                    sj_error *error) {
    size_t laps =
        (size_t)option(options, "laps", fmax(FIRST_LAPS, 4 * option(options, "stride", 0)));
    foreknowledge known = {.rate = e->ratio};
    for (double before = INFINITY;; laps *= 2) {
        if (!collect(e, r, laps, error))
            return has_grown(r) ? refuse(e, r, GROWS, error) : false;
        *found = limit_of(r->times, laps, stride_for(options, laps), known);
        if (found->trend == ALTERNATES && is_artefact(e, r, found->error)) {
            known.artefact = 4 * found->error;
            *found = limit_of(r->times, laps, stride_for(options, laps), known);
        }
        bool settles = found->trend == CONVERGES && crossings_settle(r, stride_for(options, laps));
        bool stalls = settles && found->error > before / 2 && found->error < 1e-6 * found->value;
        bool done = stalls || (found->final && (settles || found->trend != CONVERGES));
        before = settles ? found->error : INFINITY;
        if (done || sj->get(options, "laps") || laps >= MOST_LAPS ||
            sj->state(r->flow)->steps > MOST_STEPS)
            return settles || refuse(e, r, found->trend, error);
    }
}

/* The integrator's own error is magnified near resonance, and only another run shows by how much.
 */
static bool add_method_error(const experiment *e, size_t laps, size_t stride, limit *found,
                             sj_error *error) {
    __attribute__((cleanup(returns_free))) returns again = {.flow = new_flow(e, true, error)};
    if (!again.flow || !collect(e, &again, laps, error))
        return sj->fail(error,
                        "the period %.8g cannot be confirmed at another step or tolerance: %s",
                        found->value, error->message);
    limit second = limit_of(again.times, laps, stride, (foreknowledge){.artefact = INFINITY});
    found->error += second.trend == CONVERGES ? 2 * fabs(second.value - found->value) : INFINITY;
    return found->error <= 0.02 * found->value ||
           sj->fail(error,
                    "the period %.8g changes with the integrator's step or tolerance; tighten "
                    "that, unless the orbits form a neutral family",
                    found->value);
}

/* The paper's section: the first variable of the cycle, rising through a fifth of its height. */
static void choose_cycle_section(const cycle *c, sj_value *settings) {
    size_t variable = cycle_node(c, 0)->support[0];
    double highest = 0, lowest = INFINITY;
    for (size_t i = 0; i < c->m; i++) {
        highest = fmax(highest, cycle_node(c, i)->x[variable]);
        lowest = fmin(lowest, cycle_node(c, i)->x[variable]);
    }
    double level = 0.2 * highest;
    if (lowest > 0)
        variable = cycle_gate(c, 0, &level);
    sj->put(settings, "section", new_plane(variable, level, "up"));
}

static bool start_near_cycle(experiment *e, const sj_value *options, sj_error *error) {
    AUTO_ATLAS atlas *a = atlas_new(e->field, NULL, error);
    AUTO_CYCLE cycle c = {0};
    AUTO_LAP lap l = {0};
    if (!a || !cycle_find(a, sj->text(sj->get(options, "cycle")), &c, error) ||
        !lap_start(&l, &c, error))
        return false;
    if (!sj->get(e->settings, "section"))
        choose_cycle_section(&c, e->settings);
    AUTO_FREE double *lines = NEW(double, e->n);
    near_lines(&l, lines);
    e->ratio = modulus(l.values[0]);
    e->conditioning = l.resolution / 8 / fmax(fabs(1 - e->ratio), l.resolution);
    e->y = NEW(double, 2 * e->n);
    e->sign = e->y + e->n;
    for (size_t j = 0; j < e->n; j++)
        e->sign[j] = cycle_uses(&c, j);
    return near_gate(a, &c, l.start, lines, e->y, error);
}

/* The middle of the widest variable's range, once a transient has passed. */
static bool choose_section(const experiment *e, sj_error *error) {
    AUTO_FLOW sj_flow *flow = sj->new_flow(e->field, e->settings, NULL, error);
    AUTO_FREE double *low = NEW(double, 2 * e->n);
    double *high = low + e->n, span = 1e-3;
    for (; flow && sj->state(flow)->steps < TRANSIENT_STEPS && span < 1e12;) {
        span *= 1.5;
        if (sj->advance(flow, span, error) == SJ_FAILED)
            return false;
    }
    span = fmax(span, 100 * (sj->get(e->settings, "integrator") !=
                             NULL)); /* fixed steps say little of time */
    size_t widest = 0;
    for (int i = 0; flow && i <= 400; i++) {
        if (sj->advance(flow, span * (1 + i / 200.0), error) == SJ_FAILED)
            return false;
        for (size_t j = 0; j < e->n; j++) {
            low[j] = i ? fmin(low[j], sj->state(flow)->x[j]) : sj->state(flow)->x[j];
            high[j] = i ? fmax(high[j], sj->state(flow)->x[j]) : low[j];
            widest = high[j] - low[j] > high[widest] - low[widest] ? j : widest;
        }
    }
    if (flow && high[widest] - low[widest] <= 1e-9 * fmax(largest(high, e->n), 1e-3))
        return sj->fail(error, "no periodic orbit: the trajectory comes to rest at an equilibrium");
    sj->put(e->settings, "section", new_plane(widest, (low[widest] + high[widest]) / 2, "up"));
    return flow != NULL;
}

static bool prepare(experiment *e, const sj_value *options, sj_error *error) {
    bool from_cycle = !sj->get(options, "initial");
    sj_error cause;
    bool has_cycle = start_near_cycle(e, options, &cause);
    if (!has_cycle || !from_cycle) {
        free(e->y);
        e->y = NULL;
    }
    if (!has_cycle && sj->get(options, "cycle"))
        return sj->fail(error, "%s", cause.message);
    AUTO_FLOW sj_flow *trial = !has_cycle && from_cycle ? new_flow(e, false, error) : NULL;
    if (!has_cycle && from_cycle && !trial)
        return sj->fail(error, "give `initial`, as there is no cycle to start from: %s",
                        cause.message);
    return sj->get(e->settings, "section") || choose_section(e, error);
}

static void experiment_free(experiment *e) {
    sj->release(e->settings);
    free(e->y);
}

static bool run(sj_field *field, const sj_value *options, sj_value *result, sj_error *error) {
    if (option(options, "laps", INFINITY) < 2 * option(options, "stride", 1) + 1)
        return sj->reject(error, sj->get(options, "laps"),
                          "'laps' must be at least 2 * stride + 1");
    __attribute__((cleanup(experiment_free)))
    experiment e = {field, sj->dimension(field), sj->copy(options)};
    __attribute__((cleanup(returns_free))) returns r = {0};
    r.flow = prepare(&e, options, error) ? new_flow(&e, false, error) : NULL;
    if (!r.flow)
        return false;
    limit found = {0};
    bool measured = measure(&e, options, &r, &found, error) &&
                    add_method_error(&e, r.count, stride_for(options, r.count), &found, error);
    if (measured) {
        put_number(result, "period", found.value);
        put_number(result, "period_error", found.error + e.conditioning * found.value);
    }
    sj->put(result, "return_times", sj->new_numbers(r.times, r.count));
    return measured;
}

static const sj_parameter parameters[] = {
    {"laps", "integer",
     "return times to take; by default 24, doubled until they settle, up to 1536",
     .range = "[3, 1e7]"},
    {"stride", "integer",
     "the paper's m, the spacing of the three times; by default a quarter of the laps",
     .range = "[1, 2e6]"},
    CYCLE_OPTION,
    {0}};

static const sj_parameter results[] = {
    {"period", .help = "the limit of the return times"},
    {"period_error",
     .help = "an estimate of its error, from extrapolation, integration and rounding"},
    {"return_times", .help = "every one measured; they are kept when no period is found"},
    {0}};

static const sj_analyser_plugin analyser = {
    SJ_PLUGIN(sj_analyser_plugin, SJ_ANALYSER, "period",
              "The period of an attracting orbit, by extrapolating its return times", parameters),
    results, run};

SJ_EXPORT(&analyser.plugin)
