#include "stepper.h"

#include <gsl/gsl_errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct stepper stepper;

/* GSL integrates z = y - origin over the time since then, so that increments keep their digits. */
typedef struct {
    stepper *owner;
    gsl_odeiv2_system system;
    gsl_odeiv2_driver *driver;
    double t_origin, elapsed;
    double *origin, *z;
} track;

struct stepper {
    const sj_system *system;
    const sj_step *from;
    sj_error *error;
    double tolerance, fixed_step, h;
    bool multistep, failed;
    track main, again;
    double *y;
};

static const double *state_of(const track *k, const double *z) {
    for (size_t j = 0; j < k->system.dimension; j++)
        k->owner->y[j] = k->origin[j] + z[j];
    return k->owner->y;
}

/* GSL takes NaN for success. GSL_FAILURE makes it halve the step, and GSL_EBADFUNC stop. */
static int status_of(stepper *s, bool evaluated, const double *values, size_t count) {
    s->failed |= !evaluated;
    for (size_t j = 0; evaluated && j < count; j++)
        if (!isfinite(values[j]))
            return GSL_FAILURE;
    return evaluated ? GSL_SUCCESS : GSL_EBADFUNC;
}

static int rhs(double t, const double *z, double *slope, void *context) {
    const track *k = context;
    const sj_system *system = k->owner->system;
    bool evaluated =
        system->rhs(system->context, k->t_origin + t, state_of(k, z), slope, k->owner->error);
    return status_of(k->owner, evaluated, slope, system->dimension);
}

static int jacobian(double t, const double *z, double *by_y, double *by_t, void *context) {
    const track *k = context;
    const sj_system *system = k->owner->system;
    bool evaluated = system->jacobian(system->context, k->t_origin + t, state_of(k, z), by_y, by_t,
                                      k->owner->error);
    return status_of(k->owner, evaluated, by_y, system->dimension * system->dimension);
}

/* GSL's own controls fix their scales once, and the driver's change with each step. */
static int allowed_error(void *state, double z, double slope, double h, size_t j, double *level) {
    const stepper *s = state;
    (void)z, (void)slope, (void)h;
    *level = s->tolerance * s->from->scale[j];
    return GSL_SUCCESS;
}

static int adjust(void *state, size_t n, unsigned order, const double *z, const double *estimate,
                  const double *slope, double *h) {
    const stepper *s = state;
    (void)slope;
    double ratio = 1e-30;
    for (size_t j = 0; j < n; j++)
        ratio = fmax(ratio, isfinite(z[j] + estimate[j])
                                ? fabs(estimate[j]) / (s->tolerance * s->from->scale[j])
                                : 1e30);
    if (ratio > 1.1) {
        *h *= fmax(0.2, 0.9 * pow(ratio, -1.0 / order));
        return GSL_ODEIV_HADJ_DEC;
    }
    double factor = fmin(5, 0.9 * pow(ratio, -1.0 / (order + 1)));
    if (s->multistep && (ratio > 0.5 || factor < 1)) /* a change of step costs it a factorisation */
        return GSL_ODEIV_HADJ_NIL;
    *h *= factor;
    return factor > 1 ? GSL_ODEIV_HADJ_INC : GSL_ODEIV_HADJ_NIL;
}

static void leave_state(void *state) {
    (void)state;
}

static const gsl_odeiv2_control_type CONTROL = {
    .name = "scaled", .hadjust = adjust, .errlevel = allowed_error, .free = leave_state};

static bool start_track(stepper *s, track *k, const gsl_odeiv2_step_type *type) {
    size_t n = s->system->dimension;
    *k = (track){
        .owner = s, .system = {rhs, jacobian, n, k}, .origin = sj->alloc(2 * n, sizeof(double))};
    k->z = k->origin + n;
    k->driver = gsl_odeiv2_driver_alloc_y_new(&k->system, type, 1, 1, 0);
    if (!k->driver)
        return false;
    gsl_odeiv2_control *control = k->driver->c;
    control->type->free(control->state);
    *control = (gsl_odeiv2_control){&CONTROL, s};
    return true;
}

void *stepper_new(const gsl_odeiv2_step_type *type, const gsl_odeiv2_step_type *again,
                  const sj_value *params, const sj_system *system, sj_error *error) {
    stepper *s = sj->alloc(1, sizeof *s);
    *s = (stepper){.system = system,
                   .tolerance = sj->number(sj->get(params, "tolerance")),
                   .fixed_step = sj->number(sj->get(params, "step")),
                   .multistep = type != again,
                   .y = sj->alloc(system->dimension, sizeof(double))};
    if (start_track(s, &s->main, type) && start_track(s, &s->again, again))
        return s;
    stepper_free(s);
    sj->fail(error, "GSL cannot make a stepper for %zu equations", system->dimension);
    return NULL;
}

void stepper_free(void *instance) {
    stepper *s = instance;
    track *tracks[] = {&s->main, &s->again};
    for (int i = 0; i < 2; i++) {
        if (tracks[i]->driver)
            gsl_odeiv2_driver_free(tracks[i]->driver);
        free(tracks[i]->origin);
    }
    free(s->y);
    free(s);
}

static void move_origin(track *k, const sj_step *from) {
    memcpy(k->origin, from->y, k->system.dimension * sizeof(double));
    memset(k->z, 0, k->system.dimension * sizeof(double));
    k->t_origin = from->t;
    k->elapsed = 0;
}

/* Short: it may grow fivefold a step, and too long a one could miss something. */
static double first_step(const stepper *s, const sj_step *from) {
    double fastest = 1;
    for (size_t j = 0; j < s->system->dimension; j++)
        fastest = fmax(fastest, fabs(from->slope[j]) / from->scale[j]);
    return (s->multistep ? 1e-7 : 1e-2) / fastest;
}

static bool evolve(track *k, double until, bool adaptive, double *h) {
    gsl_odeiv2_driver *d = k->driver;
    double before = k->elapsed;
    return gsl_odeiv2_evolve_apply(d->e, adaptive ? d->c : NULL, d->s, &k->system, &k->elapsed,
                                   until, h, k->z) == GSL_SUCCESS &&
           k->elapsed != before && !k->owner->failed;
}

bool stepper_step(void *instance, const sj_step *from, double *h, double *increment,
                  sj_error *error) {
    stepper *s = instance;
    track *k = &s->main;
    s->from = from;
    s->error = error;
    if (from->restart)
        gsl_odeiv2_driver_reset(k->driver);
    if (from->restart || !s->multistep)
        move_origin(k, from);
    bool adaptive = isnan(s->fixed_step);
    if (!adaptive || s->h == 0 || (from->restart && s->multistep))
        s->h = adaptive ? first_step(s, from) : s->fixed_step;
    s->h = copysign(s->h, from->limit);
    double before = k->elapsed, until = before + from->limit;
    memcpy(increment, k->z, k->system.dimension * sizeof(double));
    if (until != before && !evolve(k, until, adaptive, &s->h))
        return false;
    *h = k->elapsed == until ? from->limit : k->elapsed - before;
    for (size_t j = 0; j < k->system.dimension; j++)
        increment[j] = k->z[j] - increment[j];
    return true;
}

bool stepper_dense(void *instance, const sj_step *from, double elapsed, double *increment,
                   sj_error *error) {
    stepper *s = instance;
    track *k = &s->again;
    s->error = error;
    if (fabs(elapsed) < 1e-150) { /* the implicit methods divide by it, and overflow */
        for (size_t j = 0; j < k->system.dimension; j++)
            increment[j] = elapsed * from->slope[j];
        return true;
    }
    gsl_odeiv2_driver_reset(k->driver);
    move_origin(k, from);
    /* One step, unless an implicit method's iteration fails and GSL has to halve it. */
    for (double h = elapsed; k->elapsed != elapsed;)
        if (!evolve(k, elapsed, s->multistep, &h))
            return s->failed ? false : sj->fail(error, "cannot step again from t = %.10g", from->t);
    memcpy(increment, k->z, k->system.dimension * sizeof(double));
    return true;
}
