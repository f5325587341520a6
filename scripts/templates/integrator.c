/* An integrator: the explicit midpoint rule, with a fixed step.
 *
 * `sojourn run __NAME__.yaml` compiles and runs it. The host owns the loop, the
 * choice of coordinates and the crossings; an integrator only takes a step of y' = F(t, y). */
#include "sojourn/plugin.h"

#include <math.h>
#include <stdlib.h>

/* Each flow has its own instance, so keep state here and never in a global. */
typedef struct {
    const sj_system *system;
    double step;
    double middle[]; /* the state half a step on */
} method;

/* The host reads `step`, or `tolerance` for an adaptive method, to judge the accuracy. */
static const sj_parameter parameters[] = {
    {"step", "number", "the length of each step", "0.001", .range = "(0, inf)"}, {0}};

static void *create(const sj_value *params, const sj_system *system, sj_error *error) {
    (void)error;
    method *self = sj->alloc(1, sizeof(method) + system->dimension * sizeof(double));
    self->system = system;
    self->step = sj->number(sj->get(params, "step"));
    return self;
}

/* Chooses h, and gives y(t + h) - y(t). The limit is negative when time runs backward. */
static bool step(void *instance, const sj_step *from, double *h, double *increment,
                 sj_error *error) {
    method *self = instance;
    const sj_system *system = self->system;
    *h = copysign(fmin(self->step, fabs(from->limit)), from->limit);
    for (size_t j = 0; j < system->dimension; j++)
        self->middle[j] = from->y[j] + *h / 2 * from->slope[j];
    if (!system->rhs(system->context, from->t + *h / 2, self->middle, increment, error))
        return false;
    for (size_t j = 0; j < system->dimension; j++)
        increment[j] *= *h;
    return true;
}

/* With no `dense`, the host interpolates within a step by a cubic. */
static const sj_integrator_plugin descriptor = {
    SJ_PLUGIN(sj_integrator_plugin, SJ_INTEGRATOR, "__NAME__", "The midpoint rule", parameters),
    .order = 2,
    .create = create,
    .destroy = free,
    .step = step,
};

SJ_EXPORT(&descriptor.plugin)
