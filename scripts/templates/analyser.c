/* An analyser: the mean of each variable along a trajectory.
 *
 * `sojourn run __NAME__.yaml` compiles and runs it. It knows the field only through
 * the host's services (sojourn/host.h), so it works with any. */
#include "sojourn/plugin.h"

#include <stdlib.h>

/* An experiment gives these under `options`. The host checks them and fills in the defaults. */
static const sj_parameter parameters[] = {
    {"duration", "number", "the time to average over", "10", .range = "(0, inf)"},
    {"samples", "integer", "evenly spaced states to average", "1000", .range = "[1, 1e9]"},
    {0}};

static const sj_parameter results[] = {{"mean", .help = "of each variable"}, {0}};

/* By the midpoint rule. `mean` starts at zero. */
static bool average(sj_flow *flow, const sj_value *options, double *mean, sj_error *error) {
    size_t samples = (size_t)sj->number(sj->get(options, "samples"));
    double spacing = sj->number(sj->get(options, "duration")) / (double)samples;
    for (size_t i = 0; i < samples; i++) {
        if (sj->advance(flow, ((double)i + 0.5) * spacing, error) == SJ_FAILED)
            return false;
        const sj_state *state = sj->state(flow);
        for (size_t j = 0; j < state->dimension; j++)
            mean[j] += state->x[j] / (double)samples;
    }
    return true;
}

/* Several threads may be in here at once, so keep nothing in a global. */
static bool run(sj_field *field, const sj_value *options, sj_value *result, sj_error *error) {
    /* `options` also holds the experiment's `initial` and `integrator`. */
    sj_flow *flow = sj->new_flow(field, options, NULL, error);
    if (!flow)
        return false;
    size_t n = sj->dimension(field);
    double *mean = sj->alloc(n, sizeof *mean);
    bool done = average(flow, options, mean, error);
    if (done)
        sj->put(result, "mean", sj->new_numbers(mean, n)); /* `result` now owns the list */
    free(mean);
    sj->release_flow(flow);
    return done;
}

static const sj_analyser_plugin descriptor = {
    SJ_PLUGIN(sj_analyser_plugin, SJ_ANALYSER, "__NAME__", "Means over time", parameters),
    .results = results,
    .run = run,
};

SJ_EXPORT(&descriptor.plugin)
