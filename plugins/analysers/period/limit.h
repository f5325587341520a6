/* The limit of a sequence such as return times, by the paper's extrapolation. */
#ifndef PERIOD_LIMIT_H
#define PERIOD_LIMIT_H

#include "sojourn/types.h"

typedef enum { CONVERGES, GROWS, ALTERNATES, WANDERS } trend;

typedef struct {
    trend trend;
    double value, error; /* if it converges; if it alternates, `error` is half the swing */
    bool final;          /* more terms would not change the trend, or shrink the error */
} limit;

/* What is known beforehand; either may be 0. */
typedef struct {
    double rate; /* the factor by which theory expects the terms to converge; it widens the error */
    double artefact; /* a zigzag up to this size is the integrator's, and counts as noise */
} foreknowledge;

/* Needs at least 2 stride + 1 terms. */
limit limit_of(const double *terms, size_t count, size_t stride, foreknowledge known);

#endif
