#include "series.h"

#include <float.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_integration.h>
#include <math.h>

enum { MOST_INTERVALS = 2000, MOST_TERMS = 10000000, LEVELS = 7 };

typedef struct {
    double q, v;
} argument;

/* The prefactor is taken inside, where it keeps the integrand below 1. */
static double integrand(double eta, void *context) {
    const argument *a = context;
    return pow(eta / (1 - eta) * (1 - a->v) / a->v, a->q);
}

double u1_by_quadrature(double q, double v) {
    gsl_integration_workspace *work = gsl_integration_workspace_alloc(MOST_INTERVALS);
    double integral = 0, error = INFINITY;
    gsl_integration_qag(&(gsl_function){integrand, &(argument){q, v}}, 0, v, 0, 1e-13,
                        MOST_INTERVALS, GSL_INTEG_GAUSS31, work, &integral, &error);
    gsl_integration_workspace_free(work);
    return error <= 1e-10 * integral ? q * integral : NAN;
}

/* c_n from c_(n-1), by the ratio of the Gamma functions in Lemma 2. */
static long double next_coefficient(double q, size_t n, long double before) {
    return n == 0 ? 1 / (q + 1.0L)
                  : before * (n == 1 ? -q : (long double)n) / (q + 1.0L + (long double)n);
}

double coefficient_closed(double q, size_t n) {
    long double c = 0;
    for (size_t k = 0; k <= n; k++)
        c = next_coefficient(q, k, c);
    return (double)c;
}

double u1_by_series(double q, double v) {
    long double sum = 0, c = 0, power = 1;
    for (size_t n = 0; n < MOST_TERMS; n++) {
        c = next_coefficient(q, n, c);
        sum += c * power;
        if (fabsl(c * power) < 1e-17L * (1 - v) * fabsl(sum))
            return (double)(q * v * sum);
        power *= v;
    }
    return NAN;
}

/* The terms alternate and can be far larger than their sum. */
double coefficient_by_double_sum(double q, size_t n) {
    long double sum = 0, size = 0, rising = 1;
    for (size_t k = 0; k <= n; k++) {
        long double falling = 1; /* (-1)^(n-k) binomial(q, n - k) */
        for (size_t i = 1; i <= n - k; i++)
            falling *= ((long double)i - 1 - q) / (long double)i;
        long double term = falling * rising / (q + (long double)k + 1);
        sum += term;
        size += fabsl(term);
        rising *= (q + (long double)k) / ((long double)k + 1);
    }
    return size * LDBL_EPSILON <= 1e-10 * fabsl(sum) ? (double)sum : NAN;
}

/* The tail after N terms is N^-decay (a + b/N + ...), which may be very slow. Richardson's method
 * takes those powers away, using partial sums at N, 2N, 4N and so on. */
static double sum_of(double q, bool of_d, double decay) {
    long double partial[LEVELS], sum = 0, c = 0, d = 0;
    size_t k = 0;
    for (size_t level = 0; level < LEVELS; level++) {
        for (; k < (size_t)128 << level; k++) {
            d += c = next_coefficient(q, k, c);
            sum += of_d ? d / ((long double)k + 1) : k > 0 ? c / (long double)k : 0;
        }
        partial[level] = sum;
    }
    long double before = 0;
    for (size_t round = 1; round < LEVELS; round++) {
        long double gain = exp2l(fmin(decay, 1000) + (long double)round - 1) - 1;
        before = partial[LEVELS - 1];
        for (size_t level = LEVELS - 1; level >= round; level--)
            partial[level] += (partial[level] - partial[level - 1]) / gain;
    }
    return fabsl(partial[LEVELS - 1] - before) <= 1e-10 * fabsl(before)
               ? (double)partial[LEVELS - 1]
               : NAN;
}

double sum_c(double q) {
    return sum_of(q, false, q + 1);
}

double sum_d(double q) {
    return sum_of(q, true, q);
}
