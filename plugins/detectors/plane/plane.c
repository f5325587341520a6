#include "sojourn/plugin.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    size_t variable;
    double level;
} plane;

static void *create(const sj_value *params, sj_field *field, sj_error *error) {
    size_t variable = 0;
    if (!sj->find_variable(field, sj->get(params, "variable"), &variable, error))
        return NULL;
    plane *self = sj->alloc(1, sizeof *self);
    *self = (plane){variable, sj->number(sj->get(params, "level"))};
    return self;
}

static bool value(void *instance, const sj_state *state, double *height, sj_error *error) {
    const plane *self = instance;
    size_t j = self->variable;
    (void)error;
    /* A log coordinate keeps its sign, also where x underflows to zero. */
    *height = self->level == 0 && state->is_log[j] ? state->sign[j] : state->x[j] - self->level;
    return true;
}

static bool clear(void *instance, const sj_state *state, double *below, double *above) {
    const plane *self = instance;
    size_t j = self->variable;
    if (state->is_log[j] && state->sign[j] * self->level <= 0)
        return true;
    double level = state->is_log[j] ? log(fabs(self->level)) : self->level,
           margin = 1e-9 * (1 + fabs(level));
    if (state->y[j] < level)
        above[j] = fmin(above[j], level - margin);
    else
        below[j] = fmax(below[j], level + margin);
    return true;
}

static const sj_parameter parameters[] = {
    {"variable", "any", "its name, or its number from 1", .required = true},
    {"level", "number", "its value on the section", .fallback = "0"},
    {0}};

static const sj_detector_plugin detector = {
    SJ_PLUGIN(sj_detector_plugin, SJ_DETECTOR, "plane",
              "The plane on which one variable has a given level", parameters),
    .create = create,
    .destroy = free,
    .value = value,
    .clear = clear,
};

SJ_EXPORT(&detector.plugin)
