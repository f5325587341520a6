/* A vector field: May and Leonard's three competing species,
 *
 *     x_j' = x_j (1 - x_j - alpha x_(j+1) - beta x_(j+2)).
 *
 * `sojourn run __NAME__.yaml` compiles and runs it.
 * `sojourn check __NAME__.yaml` tests `jacobian` and `growth` against `rhs`. */
#include "sojourn/plugin.h"

#include <stdlib.h>

enum { N = 3 };

/* Each thread has its own instance, so keep state here and never in a global. */
typedef struct {
    double harm[N]; /* harm[k] is done to a species by the one k places on */
} model;

/* The host checks these and fills in the defaults before it calls `create`. */
static const sj_parameter parameters[] = {
    {"alpha", "number", "competition from the next species", "0.8", .range = "[0, inf)"},
    {"beta", "number", "competition from the one before", "1.3", .range = "[0, inf)"},
    {0}};

static void *create(const sj_value *params, sj_shape *shape, sj_error *error) {
    static const char *const variables[N] = {"x", "y", "z"};
    static const double initial[N] = {0.6, 0.3, 0.1};
    (void)error; /* to refuse the parameters, call sj->reject and return NULL */
    shape->dimension = N;
    shape->variables = variables;
    shape->initial = initial;
    model *self = sj->alloc(1, sizeof *self);
    self->harm[0] = 1;
    self->harm[1] = sj->number(sj->get(params, "alpha"));
    self->harm[2] = sj->number(sj->get(params, "beta"));
    return self;
}

static double rate(const model *self, const double *x, int j) {
    double g = 1;
    for (int k = 0; k < N; k++)
        g -= self->harm[k] * x[(j + k) % N];
    return g;
}

static bool rhs(void *self, double t, const double *x, double *f, sj_error *error) {
    (void)t, (void)error;
    for (int j = 0; j < N; j++)
        f[j] = x[j] * rate(self, x, j);
    return true;
}

/* Optional: g_j = f_j / x_j, with which the host integrates ln|x_j|. Without it the host divides.
 */
static bool growth(void *self, double t, const double *x, double *g, sj_error *error) {
    (void)t, (void)error;
    for (int j = 0; j < N; j++)
        g[j] = rate(self, x, j);
    return true;
}

/* Optional: df_j/dx_k, by rows. Without it the host takes differences. */
static bool jacobian(void *instance, double t, const double *x, double *matrix, sj_error *error) {
    const model *self = instance;
    (void)t, (void)error;
    for (int j = 0; j < N; j++) {
        for (int k = 0; k < N; k++)
            matrix[j * N + (j + k) % N] = -x[j] * self->harm[k];
        matrix[j * N + j] += rate(self, x, j);
    }
    return true;
}

static const sj_field_plugin descriptor = {
    SJ_PLUGIN(sj_field_plugin, SJ_FIELD, "__NAME__", "Three competing species", parameters),
    .create = create,
    .destroy = free,
    .rhs = rhs,
    .growth = growth,
    .jacobian = jacobian,
};

SJ_EXPORT(&descriptor.plugin)
