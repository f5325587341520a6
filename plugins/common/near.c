#include "common/near.h"

#include "common/support.h"

#define MODEST_DEPTH 8.0

bool near_gate(const atlas *a, const cycle *c, size_t i, const double *lines, double *y,
               sj_error *error) {
    double level = 0;
    size_t variable = cycle_gate(c, i, &level);
    if (!connection_crossing(&a->tracer, cycle_link(c, i), variable, level, "up", y, error))
        return false;
    for (size_t j = 0; j < c->n; j++)
        y[j] += cycle_is_present(c, i, j) ? 0 : lines[j];
    return true;
}

void near_lines(const lap *l, double *lines) {
    AUTO_FREE double *block = NEW(double, l->p);
    double rho = modulus(l->values[0]);
    bool resolved = fabs(rho - 1) > l->resolution;
    if (resolved && lap_fixed_point(l, block) && lap_stays_small(l, block, true)) {
        /* Shallower return times have less rounding error to extrapolate. */
        double factor = rho < 1 ? fmin(0.9, 1e3 / largest(block, l->p)) : 1.5;
        for (size_t k = 0; k < l->p; k++)
            block[k] *= factor;
    } else {
        bool along_eigenvector =
            lap_rho_is_real_and_simple(l) && lap_stays_small(l, l->right, false);
        for (size_t k = 0; k < l->p; k++)
            block[k] = along_eigenvector ? 2 * MODEST_DEPTH * l->right[k] / largest(l->right, l->p)
                                         : -MODEST_DEPTH;
    }
    lap_spread(l, block, true, lines);
}

bool near_is_plain(const sj_value *settings) {
    const char *coordinates = sj->text(sj->get(sj->get(settings, "integrator"), "coordinates"));
    return coordinates && strcmp(coordinates, "plain") == 0;
}

sj_flow *near_flow(sj_field *field, const sj_value *settings, const double *y, const double *sign,
                   sj_start start, sj_error *error) {
    size_t n = sj->dimension(field);
    AUTO_FREE double *x = NEW(double, n);
    start.size = sizeof start;
    bool plain = near_is_plain(settings);
    start.y = plain ? NULL : y;
    start.sign = sign;
    start.x = x;
    for (size_t j = 0; j < n && plain; j++) {
        x[j] = sign[j] == 0 ? 0 : sign[j] * exp(y[j]);
        if (sign[j] != 0 && y[j] < -640) {
            sj->fail(error,
                     "%s falls to exp(%.0f) here, which underflows; this needs `coordinates: log`",
                     sj->variable(field, j), y[j]);
            return NULL;
        }
    }
    return sj->new_flow(field, settings, &start, error);
}
