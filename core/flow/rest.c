/* Recognises that the state sits at an equilibrium, to within the tolerance.
 *
 * The coordinates split in two. The radial ones are at a stable root of their slopes. The others
 * are logs too small to change any slope, and so are linear in time. */
#include "base/memory.h"
#include "flow/driver.h"
#include "model/differences.h"

#include <float.h>
#include <gsl/gsl_eigen.h>
#include <gsl/gsl_linalg.h>
#include <string.h>

#define GONE (-1e300) /* the log of a coordinate that has been taken away */

static double largest_difference(const double *a, const double *b, size_t n) {
    double largest = 0;
    for (size_t j = 0; j < n; j++)
        if (!(fabs(a[j] - b[j]) <= largest))
            largest = isnan(a[j] - b[j]) ? INFINITY : fabs(a[j] - b[j]);
    return largest;
}

/* The widest offset whose square, which is all that snapping leaves, is within the tolerance. */
static double widest_hover(const sj_flow *f) {
    return larger(0.1 * sqrt(f->tolerance), 100 * f->tolerance);
}

/* An adaptive method hovers about an equilibrium, mostly at a few times its tolerance. One that has
 * come no closer after many calm steps is allowed more. */
static double hover(const sj_flow *f) {
    double usual = 100 * f->tolerance;
    return f->rest.calm < 64
               ? usual
               : smaller(ldexp(usual, (int)smaller(f->rest.calm / 64.0, 60)), widest_hover(f));
}

double rest_calm(const sj_flow *f) {
    return 10 * hover(f);
}

static double slope_noise(const sj_flow *f) {
    double fastest = 1;
    for (size_t j = 0; j < f->n; j++)
        fastest = larger(fastest, fabs(f->slope[j]));
    return rest_calm(f) * fastest;
}

bool rest_is_calm(const sj_flow *f) {
    return f->steps > 0 && largest_difference(f->slope, f->last_slope, f->n) <= slope_noise(f);
}

/* A change of slope below this, dying out at the slowest rate, adds up to the tolerance at most. */
double rest_allowance(const sj_flow *f) {
    double slowest = INFINITY, noise = slope_noise(f);
    for (size_t j = 0; j < f->n; j++)
        if (f->system.is_log[j] && f->system.sign[j] != 0 && fabs(f->slope[j]) > noise)
            slowest = smaller(slowest, fabs(f->slope[j]));
    return f->tolerance * (isinf(slowest) ? 1e-3 : slowest);
}

typedef struct {
    sj_flow *flow;
    double *y, *slope; /* with the small coordinates gone */
    sj_error *error;
    bool failed;
} trial;

static bool evaluate(trial *t, double *slope) {
    sj_flow *f = t->flow;
    t->failed = t->failed || !ode_slope(&f->system, f->t.high, t->y, slope, t->error);
    return !t->failed;
}

static bool changes_nothing(trial *t) {
    const sj_flow *f = t->flow;
    return evaluate(t, t->slope) &&
           largest_difference(t->slope, f->slope, f->n) <= rest_allowance(f);
}

/* Logs that move must be small. One that stands still may be either. */
static bool split(trial *t) {
    sj_flow *f = t->flow;
    double noise = slope_noise(f);
    for (size_t j = 0; j < f->n; j++) {
        bool moves = fabs(f->slope[j]) > noise;
        if (moves && !f->system.is_log[j] && fabs(f->slope[j]) > noise * f->scale[j])
            return false;
        t->y[j] = f->system.is_log[j] && (moves || f->system.sign[j] == 0) ? GONE : f->y[j];
    }
    if (!changes_nothing(t))
        return false;
    f->rest.count = 0;
    for (size_t j = 0; j < f->n; j++) {
        if (t->y[j] == GONE)
            continue;
        t->y[j] = GONE;
        if (!f->system.is_log[j] || f->y[j] > -10 || !changes_nothing(t)) {
            t->y[j] = f->y[j];
            f->rest.radial[f->rest.count++] = j;
        }
    }
    return evaluate(t, t->slope);
}

/* Every slope's derivative in each radial coordinate: n by count. */
static bool differentiate(trial *t, double *matrix) {
    const sj_flow *f = t->flow;
    AUTO_FREE double *slope = NEW(double, f->n);
    for (size_t k = 0; k < f->rest.count; k++) {
        size_t j = f->rest.radial[k];
        double h = ldexp(1, (f->system.is_log[j] ? 0 : ilogb(f->scale[j])) - 11);
        for (size_t s = 0; s < STENCIL; s++) {
            t->y[j] = f->y[j] + STENCIL_OFFSETS[s] * h;
            if (!evaluate(t, slope))
                return false;
            for (size_t i = 0; i < f->n; i++)
                matrix[i * f->rest.count + k] += STENCIL_WEIGHTS[s] * slope[i] / h;
        }
        t->y[j] = f->y[j];
    }
    return true;
}

/* The slowest rate at which radial offsets die out, as time now runs; not positive if some do not.
 */
static double slowest_decay(const sj_flow *f) {
    size_t l = f->rest.count;
    AUTO_FREE double *copy = mem_copy(f->rest.jacobian, l * l, sizeof(double));
    AUTO_FREE double *values = NEW(double, 2 * l);
    for (size_t i = 0; i < l * l; i++)
        if (!isfinite(copy[i]))
            return 0;
    gsl_matrix_view matrix = gsl_matrix_view_array(copy, l, l);
    gsl_vector_complex_view eigenvalues = gsl_vector_complex_view_array(values, l);
    gsl_eigen_nonsymm_workspace *work = gsl_eigen_nonsymm_alloc(l);
    double slowest = gsl_eigen_nonsymm(&matrix.matrix, &eigenvalues.vector, work) ? 0 : INFINITY,
           fastest = 0;
    gsl_eigen_nonsymm_free(work);
    for (size_t k = 0; k < l; k++) {
        slowest = smaller(slowest, -f->direction * values[2 * k]);
        fastest = larger(fastest, hypot(values[2 * k], values[2 * k + 1]));
    }
    return slowest > 1e-9 * fastest ? slowest : 0;
}

static bool invert(const double *matrix, size_t l, double *inverse) {
    AUTO_FREE double *copy = mem_copy(matrix, l * l, sizeof(double));
    gsl_matrix_view factors = gsl_matrix_view_array(copy, l, l),
                    out = gsl_matrix_view_array(inverse, l, l);
    gsl_permutation *order = gsl_permutation_alloc(l);
    bool regular = gsl_linalg_LU_decomp(&factors.matrix, order, &(int){0}) == GSL_SUCCESS &&
                   gsl_linalg_LU_invert(&factors.matrix, order, &out.matrix) == GSL_SUCCESS;
    gsl_permutation_free(order);
    return regular;
}

/* Fills in the radial Jacobian and the drift, and gives Newton's step to the equilibrium. */
static bool linearise(trial *t, double *step) {
    sj_flow *f = t->flow;
    rest *r = &f->rest;
    size_t l = r->count;
    AUTO_FREE double *all = NEW(double, f->n *l);
    AUTO_FREE double *inverse = NEW(double, l *l);
    free(r->jacobian);
    free(r->drift);
    r->jacobian = NEW(double, l *l);
    r->drift = NEW(double, f->n *l);
    if (!differentiate(t, all))
        return false;
    for (size_t k = 0; k < l; k++)
        memcpy(r->jacobian + k * l, all + r->radial[k] * l, l * sizeof(double));
    r->decay = l ? slowest_decay(f) : INFINITY;
    if (l && !(r->decay > 0 && invert(r->jacobian, l, inverse)))
        return false;
    for (size_t k = 0; k < l; k++) {
        for (size_t m = 0; m < l; m++) {
            step[k] -= inverse[k * l + m] * t->slope[r->radial[m]];
            for (size_t i = 0; i < f->n; i++)
                r->drift[i * l + k] += all[i * l + m] * inverse[m * l + k];
        }
        size_t j = r->radial[k];
        if (!(fabs(step[k]) <= hover(f) * f->scale[j] + 4 * DBL_EPSILON * fabs(f->y[j])))
            return false;
    }
    return true;
}

/* The radial rows of the drift are the identity, so this takes Newton's step, and also gives the
 * small logs all that the offset would have added to them while it died out. */
static bool snap(trial *t, const double *step) {
    sj_flow *f = t->flow;
    const rest *r = &f->rest;
    for (size_t i = 0; i < f->n; i++) {
        twofold y = {f->y[i], t->y[i] == GONE ? f->low[i] : 0};
        for (size_t k = 0; k < r->count; k++)
            y = twofold_add(y, r->drift[i * r->count + k] * step[k]);
        f->y[i] = y.high;
        f->low[i] = y.low;
        t->y[i] = t->y[i] == GONE ? GONE : y.high;
    }
    if (!evaluate(t, f->slope))
        return false;
    for (size_t k = 0; k < r->count; k++)
        f->slope[r->radial[k]] = 0;
    return true;
}

bool rest_find(sj_flow *f, bool *found, sj_error *error) {
    rest *r = &f->rest;
    *found = false;
    double change = largest_difference(f->slope, f->last_slope, f->n);
    r->calm = !f->fixed && change <= widest_hover(f) ? r->calm + 1 : 0;
    if (!rest_is_calm(f)) {
        r->wait = r->patience = 0;
        return true;
    }
    if (r->wait > 0) {
        r->wait--;
        return true;
    }
    AUTO_FREE double *work = NEW(double, 3 * f->n);
    trial t = {f, work, work + f->n, error, false};
    if (!split(&t))
        return !t.failed;
    double *step = work + 2 * f->n;
    *found = linearise(&t, step) && snap(&t, step);
    /* Trying at every step would be costly where a slow drift only looks like rest. */
    r->calm = *found ? 0 : r->calm;
    r->wait = *found ? 0 : r->patience;
    r->patience += 1 + r->patience / 2;
    return !t.failed;
}
