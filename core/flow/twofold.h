/* Sums kept in two doubles, so that a short step still counts after t = 1e30. */
#ifndef FLOW_TWOFOLD_H
#define FLOW_TWOFOLD_H

#include <math.h>

typedef struct {
    double high, low;
} twofold;

/* Knuth's error-free sum. */
static inline twofold twofold_sum(double a, double b) {
    double high = a + b, from_b = high - a;
    return (twofold){high, (a - (high - from_b)) + (b - from_b)};
}

static inline twofold twofold_add(twofold a, double b) {
    twofold sum = twofold_sum(a.high, b);
    return twofold_sum(sum.high, sum.low + a.low);
}

/* a + rate * time */
static inline twofold twofold_add_product(twofold a, double rate, twofold time) {
    double product = rate * time.high;
    return twofold_add(twofold_add(a, product), fma(rate, time.high, -product) + rate * time.low);
}

#endif
