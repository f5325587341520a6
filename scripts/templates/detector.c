/* A detector: the section is a sphere about the origin.
 *
 * `sojourn run __NAME__.yaml` compiles and runs it. A detector gives a function of
 * the state that changes sign on the section, and the host finds its roots. */
#include "sojourn/plugin.h"

#include <math.h>
#include <stdlib.h>

/* Each flow has its own instance, so keep state here and never in a global. */
typedef struct {
    double radius;
} sphere;

/* The host adds `direction`, which every section has. */
static const sj_parameter parameters[] = {
    {"radius", "number", "the distance from the origin", "1", .range = "(0, inf)"}, {0}};

static void *create(const sj_value *params, sj_field *field, sj_error *error) {
    (void)field, (void)error; /* sj->find_variable looks a name up in the field */
    sphere *self = sj->alloc(1, sizeof *self);
    self->radius = sj->number(sj->get(params, "radius"));
    return self;
}

/* It rises on the way out, so that is `direction: up`. */
static bool value(void *instance, const sj_state *state, double *height, sj_error *error) {
    const sphere *self = instance;
    (void)error;
    double distance = 0;
    for (size_t j = 0; j < state->dimension; j++)
        distance = hypot(distance, state->x[j]);
    *height = distance - self->radius;
    return true;
}

static const sj_detector_plugin descriptor = {
    SJ_PLUGIN(sj_detector_plugin, SJ_DETECTOR, "__NAME__", "A sphere about the origin", parameters),
    .create = create,
    .destroy = free,
    .value = value,
};

SJ_EXPORT(&descriptor.plugin)
