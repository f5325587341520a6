/* The limit of a sequence such as return times, by the paper's extrapolation. */
#ifndef PERIOD_LIMIT_H
#define PERIOD_LIMIT_H

#include "sojourn/types.h"

typedef enum { CONVERGES, GROWS, ALTERNATES, WANDERS } trend;

typedef struct {
    trend trend;
    double value, error; /* if it converges */
    bool final;          /* more terms would not change the trend, or shrink the error */
} limit;

/* Needs at least 2 stride + 1 terms. `rate` is the factor by which theory expects them to
 * converge, or 0; it only widens the error. */
limit limit_of(const double *terms, size_t count, size_t stride, double rate);

#endif
