/* The arithmetic of the Taylor method, for LANES trajectories at once: 1, 2 (portable), 4 (AVX2)
 * or 8 (AVX-512).
 *
 * The interpreter includes this file, and generated code starts with its text. Both do the same
 * operations in the same order, so a result does not depend on which of them ran. */
#include "sojourn/operation.h"

#include <string.h>

#define INLINE static inline __attribute__((always_inline))
#ifndef UNROLL
#define UNROLL
#endif

#if LANES == 1
typedef double vec;
#define SPREAD(x) (x)
#else
typedef double vec __attribute__((vector_size(8 * LANES)));
typedef int64_t mask __attribute__((vector_size(8 * LANES)));
typedef uint64_t bits __attribute__((vector_size(8 * LANES)));
#define SPREAD(x) ((x) - (vec){0})
#endif

/* a b + c, fused where the instruction set has it. */
INLINE vec mul_add(vec a, vec b, vec c) {
#if LANES == 8
    return __builtin_ia32_vfmaddpd512_mask(a, b, c, 0xFF, 4);
#elif LANES == 4
    return __builtin_ia32_vfmaddpd256(a, b, c);
#else
    return a * b + c;
#endif
}

#if LANES == 1
INLINE vec signed_exp(vec x, vec sign) {
    return sj_signed_exp(x, sign);
}

INLINE vec apply(uint32_t op, vec a, vec b) {
    return sj_apply(op, a, b, 0);
}
#else
/* gcc 12 fails on masks that it knows to come from comparisons, where they are of two doubles. */
INLINE mask settled(mask m) {
#if LANES == 2
    __asm__("" : "+m"(m));
#endif
    return m;
}
#define HOLDS(comparison) settled((mask)(comparison))

INLINE vec choose(mask when, vec a, vec b) {
    return (vec)((when & (mask)a) | (~when & (mask)b));
}

/* Each gives b if either is NaN. */
INLINE vec larger(vec a, vec b) {
#if LANES >= 4
    __asm__("vmaxpd %2, %1, %0" : "=v"(a) : "v"(a), "v"(b));
    return a;
#else
    return choose(HOLDS(a > b), a, b);
#endif
}

INLINE vec smaller(vec a, vec b) {
#if LANES >= 4
    __asm__("vminpd %2, %1, %0" : "=v"(a) : "v"(a), "v"(b));
    return a;
#else
    return choose(HOLDS(a < b), a, b);
#endif
}

INLINE vec size_of(vec a) {
    return (vec)((mask)a & INT64_MAX);
}

/* Within an ulp or so. Below exp(-600) it gives 0, as subnormal numbers are very slow. */
INLINE vec signed_exp(vec x, vec sign) {
    static const double inverse_factorials[] = {
        1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320,
        1.0 / 5040,       1.0 / 720,       1.0 / 120,      1.0 / 24,      1.0 / 6,      1.0 / 2};
    mask vanishes = HOLDS(x < -600.0) | HOLDS(sign == 0.0);
    x = smaller(SPREAD(709.9), larger(SPREAD(-600.0), x));
    vec shifted = mul_add(x, SPREAD(M_LOG2E), SPREAD(0x1.8p52)), whole = shifted - 0x1.8p52;
    vec r =
        mul_add(whole, SPREAD(-0x1.a39ef35793c76p-33), mul_add(whole, SPREAD(-0x1.62e42feep-1), x));
    vec square = r * r, odd = SPREAD(inverse_factorials[0]), even = SPREAD(inverse_factorials[1]);
    UNROLL
    for (int i = 2; i < 12; i += 2) {
        odd = mul_add(odd, square, SPREAD(inverse_factorials[i]));
        even = mul_add(even, square, SPREAD(inverse_factorials[i + 1]));
    }
    vec power = sign * (vec)(((bits)shifted + 1023) << 52);
    return (vec)(~vanishes &
                 (mask)mul_add(mul_add(mul_add(odd, r, even), square, r), power, power));
}

static inline vec apply(uint32_t op, vec a, vec b) {
    for (int i = 0; i < LANES; i++)
        a[i] = sj_apply(op, a[i], b[i], 0);
    return a;
}
#endif

/* The sum of a[j] b[-j] for j below count. Its two ends, which were computed last, come last. */
INLINE vec convolve(const vec *a, const vec *b, int count) {
    if (count < 3)
        return count == 1 ? a[0] * b[0] : mul_add(a[1], b[-1], a[0] * b[0]);
    vec sum = a[1] * b[-1];
#if LANES == 1
    vec other = 0; /* alone, one chain of additions would leave the processor idle */
    int j = 2;
    UNROLL
    for (; j + 1 < count - 1; j += 2) {
        other += a[j] * b[-j];
        sum += a[j + 1] * b[-j - 1];
    }
    sum += j < count - 1 ? other + a[j] * b[-j] : other;
#else
    UNROLL
    for (int j = 2; j < count - 1; j++)
        sum = mul_add(a[j], b[-j], sum);
#endif
    return mul_add(a[count - 1], b[1 - count], mul_add(a[0], b[0], sum));
}

/* Each of these gives order k of a series, from orders up to k of its operands. */

INLINE vec next_state(const vec *slope, int k) {
    return slope[k - 1] * (1.0 / k);
}

INLINE vec next_time(vec t, int k) {
    return k == 0 ? t : SPREAD(k == 1 ? 1.0 : 0.0);
}

INLINE vec next_product(const vec *a, const vec *b, int k) {
    return convolve(a, b + k, k + 1);
}

INLINE vec next_square(const vec *a, int k) {
    if (k == 0)
        return a[0] * a[0];
    vec half = convolve(a, a + k, (k + 1) / 2);
    return k % 2 ? half + half : mul_add(a[k / 2], a[k / 2], half + half);
}

INLINE vec next_quotient(const vec *out, const vec *a, const vec *b, int k) {
    return (k == 0 ? a[0] : a[k] - convolve(out, b + k, k)) / b[0];
}

INLINE vec next_growth(const vec *out, const vec *y, const vec *slope, vec sign, double power,
                       int k) {
    return k == 0 ? signed_exp(y[0] * power, sign) : convolve(slope, out + k - 1, k) * (power / k);
}

/* Of the integral of slope * da. */
INLINE vec next_integral(const vec *a, const vec *slope, int k) {
    vec sum = a[1] * slope[k - 1];
    UNROLL
    for (int j = 2; j <= k; j++)
        sum = mul_add(a[j] * (double)j, slope[k - j], sum);
    return sum * (1.0 / k);
}

INLINE vec next_chain(uint32_t op, const vec *a, const vec *slope, vec second, vec factor, int k) {
    if (k > 0)
        return next_integral(a, slope, k) * factor;
    return op == SJ_OP_SIGNED_EXP ? signed_exp(a[0], second) : apply(op, a[0], second);
}

INLINE vec next_angle(const vec *a, const vec *b, const vec *by_a, const vec *by_b, int k) {
    return k == 0 ? apply(SJ_OP_ATAN2, a[0], b[0])
                  : next_integral(a, by_a, k) - next_integral(b, by_b, k);
}
