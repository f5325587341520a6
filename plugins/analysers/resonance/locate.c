#include "locate.h"

#include "common/lap.h"
#include "common/support.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_roots.h>

enum { INTERVALS = 32 };

typedef struct {
    sj_field *field;
    const cycle *cycle;
    const char *parameter;
    double *guesses; /* each node's coordinates, where it was last seen */
    sj_error error;
} follower;

static equilibrium *move_node(follower *f, sj_field *varied, size_t i) {
    size_t n = f->cycle->n;
    const connection *link = cycle_link(f->cycle, i);
    AUTO_FREE double *x = copy_of(f->guesses + i * n, n);
    bool singular = false;
    if (!equilibrium_refine(varied, x, &singular)) {
        memcpy(x, link->from->x, n * sizeof *x);
        if (!equilibrium_refine(varied, x, &singular))
            return NULL;
    }
    memcpy(f->guesses + i * n, x, n * sizeof *x);
    return equilibrium_new(varied, x, &f->error);
}

/* Each node must be a saddle on its own connection, and a sink on the one before. */
static bool can_connect(const cycle *c, size_t i) {
    const equilibrium *q = cycle_node(c, i);
    for (size_t j = 0; j < c->n; j++)
        if (cycle_is_present(c, i + c->m - 1, j) && q->rate[j] > 0)
            return false;
    return equilibrium_is_radially_stable(q) &&
           equilibrium_is_invaded_by(q, cycle_link(c, i)->along);
}

/* ln |rho|, or NaN where the cycle does not exist. */
static double log_ratio(double value, void *context) {
    follower *f = context;
    AUTO_FIELD sj_field *varied = sj->vary(f->field, f->parameter, value, &f->error);
    AUTO_CYCLE cycle moved = {f->cycle->n, f->cycle->m, NEW(const connection *, f->cycle->m)};
    AUTO_FREE connection *links = NEW(connection, moved.m);
    bool exists = varied && sj->dimension(varied) == moved.n;
    for (size_t i = 0; i < moved.m && exists; i++) {
        links[i] =
            (connection){.from = move_node(f, varied, i), .along = cycle_link(f->cycle, i)->along};
        moved.links[i] = &links[i];
        exists = links[i].from != NULL;
    }
    for (size_t i = 0; i < moved.m && exists; i++)
        exists = can_connect(&moved, i);
    AUTO_LAP lap l = {0};
    double result =
        exists && lap_start(&l, &moved, &f->error) ? log(fmax(modulus(l.values[0]), DBL_MIN)) : NAN;
    for (size_t i = 0; i < moved.m; i++)
        equilibrium_free((equilibrium *)links[i].from);
    return fabs(result) <= l.resolution / 16 ? 0 : result;
}

static double refine(follower *f, double low, double high) {
    gsl_function function = {log_ratio, f};
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    int status = gsl_root_fsolver_set(solver, &function, low, high);
    for (int i = 0; i < 200 && status == GSL_SUCCESS; i++) {
        status = gsl_root_fsolver_iterate(solver);
        if (gsl_root_test_interval(solver->x_lower, solver->x_upper, 0, 2 * DBL_EPSILON) ==
            GSL_SUCCESS)
            break;
    }
    double root = status == GSL_SUCCESS ? solver->root : NAN;
    gsl_root_fsolver_free(solver);
    return root;
}

/* Where the cycle exists at one end only, that end is paired with the edge of its existence. */
static double root_between(follower *f, double low, double at_low, double high, double at_high) {
    for (int i = 0; i < 30 && isnan(at_low) != isnan(at_high); i++) {
        double middle = (low + high) / 2, at_middle = log_ratio(middle, f);
        double known = isnan(at_low) ? at_high : at_low;
        bool replaces_missing_end = isnan(at_middle) || at_middle * known < 0;
        bool replaces_low = replaces_missing_end == (bool)isnan(at_low);
        *(replaces_low ? &low : &high) = middle;
        *(replaces_low ? &at_low : &at_high) = at_middle;
        if (at_middle == 0)
            return middle;
    }
    return at_low * at_high < 0 ? refine(f, low, high) : NAN;
}

bool locate_resonances(sj_field *field, const cycle *c, const char *parameter, double low,
                       double high, sj_value *found, sj_error *error) {
    AUTO_FREE double *guesses = NEW(double, c->m * c->n);
    for (size_t i = 0; i < c->m; i++)
        memcpy(guesses + i * c->n, cycle_node(c, i)->x, c->n * sizeof(double));
    follower f = {field, c, parameter, guesses};
    double before = NAN, at_before = NAN, least = NAN, most = NAN;
    for (int i = 0; i <= INTERVALS; i++) {
        double value = low + (high - low) * i / INTERVALS, at_value = log_ratio(value, &f);
        double root = at_value == 0 ? value
                      : i > 0 && at_before != 0
                          ? root_between(&f, before, at_before, value, at_value)
                          : NAN;
        if (!isnan(root))
            sj->push(found, sj->new_number(root));
        least = fmin(least, at_value);
        most = fmax(most, at_value);
        before = value;
        at_before = at_value;
    }
    if (isnan(least))
        return sj->fail(error, "the cycle does not exist for %s between %g and %g", parameter, low,
                        high);
    if (most - least < 1e-12)
        return sj->fail(error, "the cycle's ratio is %.6g whatever %s is", exp(least), parameter);
    return sj->length(found) > 0 || sj->fail(error,
                                             "no resonance for %s between %g and %g: the cycle's "
                                             "ratio stays between %.6g and %.6g, and must pass 1",
                                             parameter, low, high, exp(least), exp(most));
}
