/* The n = 5 field written by hand for GSL's rk8pd, in plain and in log coordinates. */
#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>
#include <math.h>

enum { N = 5 };

static inline void growth(const double *u, double *g) {
    double rest = 1 - (u[0] + u[1] + u[2] + u[3] + u[4]);
    for (int j = 0; j < N; j++)
        g[j] = rest - 0.5 * u[(j + 1) % N] - 0.05 * (u[(j + 2) % N] + u[(j + 3) % N]) +
               0.7 * u[(j + 4) % N];
}

static int plain(double t, const double *x, double *slope, void *unused) {
    double u[N], g[N];
    (void)t, (void)unused;
    for (int j = 0; j < N; j++)
        u[j] = x[j] * x[j];
    growth(u, g);
    for (int j = 0; j < N; j++)
        slope[j] = x[j] * g[j];
    return GSL_SUCCESS;
}

static int in_logs(double t, const double *y, double *slope, void *unused) {
    double u[N];
    (void)t, (void)unused;
    for (int j = 0; j < N; j++)
        u[j] = exp(2 * y[j]);
    growth(u, slope);
    return GSL_SUCCESS;
}

/* Replaces each start by its state at t_end. Returns GSL's status. */
int integrate(double *states, long count, double t_end, double tolerance, int logs) {
    gsl_odeiv2_system system = {logs ? in_logs : plain, NULL, N, NULL};
    gsl_odeiv2_driver *driver = gsl_odeiv2_driver_alloc_y_new(
        &system, gsl_odeiv2_step_rk8pd, 0.1, logs ? tolerance : 0, logs ? 0 : tolerance);
    int status = GSL_SUCCESS;
    for (long i = 0; i < count && status == GSL_SUCCESS; i++) {
        double t = 0;
        gsl_odeiv2_driver_reset_hstart(driver, 0.1);
        status = gsl_odeiv2_driver_apply(driver, &t, t_end, states + i * N);
    }
    gsl_odeiv2_driver_free(driver);
    return status;
}
