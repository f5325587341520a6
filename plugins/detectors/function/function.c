#include "sojourn/plugin.h"

#include <math.h>

static void *create(const sj_value *params, sj_field *field, sj_error *error) {
    (void)field, (void)error;
    return sj->copy(params);
}

static void destroy(void *self) {
    sj->release(self);
}

static bool value(void *self, const sj_state *state, double *height, sj_error *error) {
    return sj->call(sj->get(self, "function"), state, height, error);
}

static bool clear(void *self, const sj_state *state, double *below, double *above) {
    const sj_value *ceiling = sj->get(self, "ceiling");
    (void)below;
    for (size_t j = 0; j < sj->length(ceiling) && j < state->dimension; j++) {
        if (!state->is_log[j])
            return false;
        above[j] = fmin(above[j], sj->number(sj->at(ceiling, j)));
    }
    return sj->length(ceiling) == state->dimension;
}

static const sj_parameter parameters[] = {
    {"function", "function",
     "function(t, x, log_x); in an experiment file, a .lua file that returns one",
     .required = true},
    {"ceiling", "numbers",
     "a promise, which speeds up batches: it is not zero while each log is below its entry here",
     .required = false},
    {0}};

static const sj_detector_plugin detector = {
    SJ_PLUGIN(sj_detector_plugin, SJ_DETECTOR, "function",
              "The surface on which a Lua function is zero", parameters),
    .create = create,
    .destroy = destroy,
    .value = value,
    .clear = clear,
};

SJ_EXPORT(&detector.plugin)
