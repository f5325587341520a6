/* fmax and fmin are calls into the library, and were a tenth of the driver's time. Like them, these
 * ignore a NaN in b. */
#ifndef FLOW_EXTREMES_H
#define FLOW_EXTREMES_H

static inline double larger(double a, double b) {
    return b > a ? b : a;
}

static inline double smaller(double a, double b) {
    return b < a ? b : a;
}

#endif
