#include "model/differences.h"

#include "base/memory.h"

#include <math.h>

/* Opposite points are neighbours, so that a constant cancels exactly. */
const double STENCIL_OFFSETS[STENCIL] = {-2, 2, -1, 1};
const double STENCIL_WEIGHTS[STENCIL] = {1.0 / 12, -1.0 / 12, -2.0 / 3, 2.0 / 3};

double differences_step(double size) {
    return ldexp(1, (size == 0 ? -4 : ilogb(fmax(fabs(size), 1e-3))) - 11);
}

/* The derivative in `argument`, which is *t or an entry of y, written at the given stride. */
static bool column(differenced d, const double *t, const double *y, double *argument, double h,
                   double *out, size_t stride, sj_error *error) {
    AUTO_FREE double *f = NEW(double, d.n);
    double centre = *argument;
    for (size_t i = 0; i < d.n; i++)
        out[i * stride] = 0;
    for (size_t s = 0; s < STENCIL; s++) {
        *argument = centre + STENCIL_OFFSETS[s] * h;
        if (!d.f(d.context, *t, y, f, error))
            return false;
        for (size_t i = 0; i < d.n; i++)
            out[i * stride] += STENCIL_WEIGHTS[s] * f[i] / h;
    }
    *argument = centre;
    return true;
}

bool differences_jacobian(differenced d, double t, const double *y, double *by_y, double *by_t,
                          sj_error *error) {
    AUTO_FREE double *moved = mem_copy(y, d.n, sizeof(double));
    for (size_t k = 0; k < d.n; k++) {
        double h = differences_step(d.is_log && d.is_log[k] ? 1 : y[k]);
        if (!column(d, &t, moved, &moved[k], h, by_y + k, d.n, error))
            return false;
    }
    return !by_t || column(d, &t, moved, &t, differences_step(1), by_t, 1, error);
}
