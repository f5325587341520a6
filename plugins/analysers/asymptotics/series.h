/* Section 4 of the paper: the first-order connection u = 1 - v + beta u1(v), with q = 1/c. */
#ifndef ASYMPTOTICS_SERIES_H
#define ASYMPTOTICS_SERIES_H

#include "sojourn/types.h"

/* Each is NaN if it cannot be computed to about ten digits. */
double u1_by_quadrature(double q, double v);
double u1_by_series(double q, double v);

double coefficient_by_double_sum(double q, size_t n);
double coefficient_closed(double q, size_t n); /* Lemma 2 */

/* The infinite sums of c_k / k and of d_k / (k + 1), from their terms. */
double sum_c(double q);
double sum_d(double q);

#endif
