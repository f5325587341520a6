#include "limit.h"

#include <float.h>
#include <math.h>

/* An error above this share of the value means that no limit has been shown. */
#define LOOSEST 1e-3
/* Further laps are not worth their time once it is below this. */
#define CLOSE_ENOUGH 1e-9

/* The scatter of the last terms about a smooth curve, from their highest differences. */
static double noise_of(const double *terms, size_t count) {
    double d[12], scatter = 0;
    size_t length = count < 12 ? count : 12, order = length > 8 ? 6 : length - 1;
    for (size_t i = 0; i < length; i++)
        d[i] = terms[count - length + i];
    for (size_t k = 1; k <= order; k++)
        for (size_t i = 0; i + k < length; i++)
            d[i] = (d[i + 1] - d[i]) / 2;
    for (size_t i = 0; i + order < length; i++)
        scatter = fmax(scatter, 3 * fabs(d[i]));
    return scatter + 4 * DBL_EPSILON * fabs(terms[count - 1]);
}

/* Half the zigzag that ends at a term, or 0 if the terms before it do not zigzag. */
static double zigzag(const double *last, size_t available) {
    if (available < 6)
        return 0;
    for (int i = 0; i < 3; i++)
        if ((last[-i] - last[-i - 1]) * (last[-i - 1] - last[-i - 2]) >= 0)
            return 0;
    bool regular = fabs(last[0] - last[-2]) < fabs(last[0] - last[-1]) / 4 &&
                   fabs(last[-1] - last[-3]) < fabs(last[0] - last[-1]) / 4;
    return regular ? fabs(last[0] - last[-1]) / 2 : 0;
}

/* The paper's formula in differences, which do not cancel. NaN unless they shrink, with one sign.
 */
static double extrapolate(const double *last, size_t stride, double *ratio) {
    double newer = *last - *(last - stride), older = *(last - stride) - *(last - 2 * stride);
    *ratio = newer / older;
    return *ratio > 0 && *ratio < 1 ? *last + newer * *ratio / (1 - *ratio) : NAN;
}

/* A drift too slow to show above the noise may still have far to go. */
static limit settled(const double *last, size_t stride, double noise, double rate) {
    double mean = 0, spread = 0;
    for (size_t i = 0; i < stride; i++)
        mean += (*(last - i) - *last) / (double)stride;
    for (size_t i = 0; i <= stride; i++)
        spread = fmax(spread, fabs(*(last - i) - *last - mean));
    double hidden = (fabs(*last - *(last - stride)) + noise) / fabs(1 - pow(rate, (double)stride));
    return (limit){CONVERGES, *last + mean, spread + hidden, false};
}

/* The error is the disagreement with earlier windows, and the noise as the formula magnifies it. */
static limit extrapolated(const double *last, size_t count, size_t stride, double noise) {
    double ratio = 0, earlier = 0, value = extrapolate(last, stride, &ratio);
    size_t room = count - 1 - 2 * stride, back = room < stride ? room : stride;
    double error = noise * pow((1 + ratio) / (1 - ratio), 2);
    if (back == 0)
        error += fabs(value - *last);
    else
        error += 2 * (double)stride / (double)back / (1 - fmin(ratio, 0.9)) *
                 fabs(extrapolate(last - back, stride, &earlier) - value);
    if (error <= LOOSEST * fabs(value))
        return (limit){CONVERGES, value, error, false};
    bool rises = *last > *(last - stride) && ratio > 0.5 && *last - *(last - stride) > 8 * noise;
    extrapolate(last - back, stride, &earlier);
    /* Growth that has doubled the terms, and is no slower than before, will go on. */
    bool steady =
        ratio >= 1 && ratio >= 0.99 * earlier && *last > 2 * *(last - 2 * stride) && count >= 40;
    return (limit){rises ? GROWS : WANDERS, .final = rises && steady};
}

/* A fixed step's error wobbles slowly, as the crossings drift over the grid. */
static bool only_wobbles(const double *last, size_t stride) {
    bool rises = false, falls = false;
    for (size_t i = 0; i < 2 * stride; i++) {
        if (fabs(*(last - i - 1) - *last) > 1e-6 * fabs(*last))
            return false;
        rises |= *(last - i) > *(last - i - 1);
        falls |= *(last - i) < *(last - i - 1);
    }
    return rises && falls;
}

limit limit_of(const double *terms, size_t count, size_t stride, foreknowledge known) {
    const double *last = terms + count - 1;
    double noise = noise_of(terms, count), swing = zigzag(last, count);
    if (swing > fmax(1e-5 * fabs(*last), known.artefact)) {
        size_t back = 2 * (count / 4);
        return (limit){ALTERNATES, .error = swing,
                       .final = fabs(zigzag(last - back, count - back) - swing) < 1e-7 * swing};
    }
    limit found = fabs(*last - *(last - stride)) <= 4 * noise && noise <= LOOSEST * fabs(*last)
                      ? settled(last, stride, noise, known.rate)
                      : extrapolated(last, count, stride, noise);
    if (found.trend != CONVERGES && only_wobbles(last, stride))
        found = settled(last, 2 * stride, noise, known.rate);
    if (found.trend == CONVERGES && found.error > LOOSEST * fabs(found.value))
        return (limit){WANDERS};
    bool noise_is_all = found.error <= fmax(30 * noise, fmin(1000 * noise, 1e-5 * fabs(*last))) &&
                        noise > noise_of(terms, count - count / 2) / 3;
    found.final |= found.trend == CONVERGES &&
                   (found.error <= CLOSE_ENOUGH * fabs(found.value) || noise_is_all);
    return found;
}
