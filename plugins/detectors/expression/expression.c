#include "sojourn/plugin.h"

static void *create(const sj_value *params, sj_field *field, sj_error *error) {
    return sj->new_expression(field, sj->get(params, "expression"), error);
}

static void destroy(void *self) {
    sj->release_expression(self);
}

static bool value(void *self, const sj_state *state, double *height, sj_error *error) {
    (void)error;
    *height = sj->evaluate(self, state);
    return true;
}

static const sj_parameter parameters[] = {
    {"expression", "text", "in the variables, definitions, parameters and t", .required = true},
    {0}};

static const sj_detector_plugin detector = {
    SJ_PLUGIN(sj_detector_plugin, SJ_DETECTOR, "expression",
              "The surface on which an expression is zero", parameters),
    .create = create,
    .destroy = destroy,
    .value = value,
};

SJ_EXPORT(&detector.plugin)
