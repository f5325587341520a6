#include "sojourn/plugin.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    double level;
    double normal[];
} hyperplane;

static void *create(const sj_value *params, sj_field *field, sj_error *error) {
    const sj_value *normal = sj->get(params, "normal");
    size_t n = sj->dimension(field);
    bool any = false;
    for (size_t j = 0; j < sj->length(normal); j++)
        any = any || sj->number(sj->at(normal, j)) != 0;
    if (sj->length(normal) != n || !any) {
        sj->reject(error, normal,
                   "'normal' needs one entry for each of the %zu variables, not all zero", n);
        return NULL;
    }
    hyperplane *self = sj->alloc(1, sizeof *self + n * sizeof(double));
    self->level = sj->number(sj->get(params, "level"));
    for (size_t j = 0; j < n; j++)
        self->normal[j] = sj->number(sj->at(normal, j));
    return self;
}

/* Through the origin, the terms may all underflow. They are then scaled up, to keep the sign. */
static bool value(void *instance, const sj_state *state, double *height, sj_error *error) {
    const hyperplane *self = instance;
    (void)error;
    double largest = -INFINITY;
    for (size_t j = 0; j < state->dimension; j++)
        largest = self->normal[j] != 0 ? fmax(largest, state->log[j]) : largest;
    bool scaled = self->level == 0 && largest < -300 && isfinite(largest);
    *height = -self->level;
    for (size_t j = 0; j < state->dimension; j++)
        if (self->normal[j] != 0)
            *height += self->normal[j] *
                       (scaled ? state->sign[j] * exp(state->log[j] - largest - 300) : state->x[j]);
    return true;
}

static const sj_parameter parameters[] = {
    {"normal", "numbers", "one entry a variable; `up` is the way it points", .required = true},
    {"level", "number", "the value of normal . x on the section", .fallback = "0"},
    {0}};

static const sj_detector_plugin detector = {
    SJ_PLUGIN(sj_detector_plugin, SJ_DETECTOR, "hyperplane", "The hyperplane normal . x = level",
              parameters),
    .create = create,
    .destroy = free,
    .value = value,
};

SJ_EXPORT(&detector.plugin)
