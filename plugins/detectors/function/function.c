#include "sojourn/plugin.h"

static void *create(const sj_value *params, sj_field *field, sj_error *error) {
    (void)field, (void)error;
    return sj->copy(sj->get(params, "function"));
}

static void destroy(void *self) {
    sj->release(self);
}

static bool value(void *self, const sj_state *state, double *height, sj_error *error) {
    return sj->call(self, state, height, error);
}

static const sj_parameter parameters[] = {
    {"function", "function",
     "function(t, x, log_x); in an experiment file, a .lua file that returns one",
     .required = true},
    {0}};

static const sj_detector_plugin detector = {
    SJ_PLUGIN(sj_detector_plugin, SJ_DETECTOR, "function",
              "The surface on which a Lua function is zero", parameters),
    .create = create,
    .destroy = destroy,
    .value = value,
};

SJ_EXPORT(&detector.plugin)
