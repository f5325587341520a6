/* The stepping loop of several lanes. It follows kernel.h and block.h, as they do, and the includer
 * defines SERIES(series, coefficients, t). */

/* To within an eighth, by its bits; a step's length needs no more. */
INLINE vec rough_reciprocal(vec a) {
    return (vec)(0x7FDE6238DA3C2118 - (bits)a);
}

/* a^(-1/k) to within a few percent, likewise. */
INLINE vec rough_inverse_root(vec a, int k) {
    vec log2_size = (vec)(((bits)a >> 12) | 0x4330000000000000) - (0x1p52 + 1023 * 0x1p40);
    vec shifted = mul_add(log2_size, SPREAD(-1.0 / k), SPREAD(0x1p52 + 1022.93 * 0x1p40));
    return (vec)((bits)shifted << 12);
}

INLINE int any(mask m) {
#if LANES == 8
    unsigned char found = 0;
    __asm__("vptestmq %1, %1, %0" : "=k"(found) : "v"(m));
    return found;
#elif LANES == 4
    return __builtin_ia32_movmskpd256((vec)m);
#else
    return (m[0] | m[1]) != 0;
#endif
}

/* Jorba and Zou's rule from the last two terms, and the driver's limit on a rising log. */
INLINE vec step_length(const block *b, int n, int order) {
    const vec *once = (const vec *)b->once;
    vec last = SPREAD(1e-300), before = last, haste = rough_reciprocal(once[PACE] * GROWTH);
    UNROLL
    for (int j = 0; j < n; j++) {
        const vec *y = (const vec *)b->series + (ptrdiff_t)j * STRIDE(order),
                  *each = (const vec *)b->each + (ptrdiff_t)j * EACH_ITEMS;
        vec size = size_of(y[0]),
            weight = rough_reciprocal(mul_add(each[RELATIVE], size, each[FLOOR]));
        last = larger(last, size_of(y[order]) * weight);
        before = larger(before, size_of(y[order - 1]) * weight);
        haste = larger(haste, each[RISES] * y[1] * rough_reciprocal(larger(SPREAD(16.0), size)));
    }
    vec h =
        smaller(rough_inverse_root(last, order), rough_inverse_root(before, order - 1)) * b->safety;
    return smaller(smaller(h, SPREAD(b->max_step)), rough_reciprocal(haste));
}

/* Shortens the step until no exponent can change by more than 4, or a quarter of its size. */
INLINE vec within_exponents(const block *b, int order, vec h) {
    for (size_t i = 0; i < b->exponent_count; i++) {
        const vec *a = (const vec *)b->series + (ptrdiff_t)b->exponents[i] * STRIDE(order);
        vec change = SPREAD(0.0);
        for (int k = order - 1; k > 0; k--)
            change = (change + size_of(a[k])) * h;
        vec share = larger(SPREAD(4.0), size_of(a[0]) * 0.25) / change;
        h *= smaller(share, SPREAD(1.0));
    }
    return h;
}

/* Lanes whose slopes have all but stopped changing, so that the driver might leap. */
INLINE mask are_calm(const block *b, int n, int order) {
    vec change = SPREAD(0.0), fastest = SPREAD(1.0);
    for (int j = 0; j < n; j++) {
        vec slope = ((const vec *)b->series)[j * STRIDE(order) + 1],
            *last = (vec *)b->each + (ptrdiff_t)j * EACH_ITEMS + LAST_SLOPE;
        change = larger(change, size_of(slope - *last));
        fastest = larger(fastest, size_of(slope));
        *last = slope;
    }
    return HOLDS(change <= fastest * b->calm);
}

/* Lanes that might leave their box at some moment of the step. */
INLINE mask might_leave(const block *b, int n, int order, vec h) {
    mask leaves = {0};
    for (int j = 0; j < n; j++) {
        const vec *y = (const vec *)b->series + (ptrdiff_t)j * STRIDE(order),
                  *each = (const vec *)b->each + (ptrdiff_t)j * EACH_ITEMS;
        vec bend = size_of(y[order]), line = y[1] * h;
        for (int k = order - 1; k > 1; k--)
            bend = mul_add(bend, h, size_of(y[k]));
        bend *= h * h;
        leaves |= HOLDS(y[0] + larger(line, SPREAD(0.0)) + bend >= each[ABOVE]) |
                  HOLDS(y[0] + smaller(line, SPREAD(0.0)) - bend <= each[BELOW]);
    }
    return leaves;
}

/* Sums the series at h. Returns the lanes in which something is not finite, or a log gathers pace
 * and rises much further than its first slope allowed for. */
INLINE mask sum_series(const block *b, int n, int order, vec h) {
    vec total = SPREAD(0.0), excess = total, square = h * h;
    UNROLL
    for (int j = 0; j < n; j++) {
        const vec *y = (const vec *)b->series + (ptrdiff_t)j * STRIDE(order);
        vec sums[2] = {y[order - order % 2],
                       y[order - 1 + order % 2]}; /* even and odd, side by side */
        UNROLL
        for (int k = order - 2; k > 0; k--)
            sums[k % 2] = mul_add(sums[k % 2], square, y[k]);
        vec *each = (vec *)b->each + (ptrdiff_t)j * EACH_ITEMS;
        total += each[INCREMENT] = mul_add(sums[0], h, sums[1]) * h;
        excess = larger(excess, mul_add(each[RISES], each[INCREMENT], -size_of(y[0])));
    }
    return ~HOLDS(size_of(total) < 1e300) | HOLDS(excess > 24.0);
}

/* Kahan's sum, in the lanes that move. */
INLINE void accumulate(vec *high, vec *low, vec increment, mask moves) {
    vec part = increment + *low, sum = *high + part;
    *low = choose(moves, part - (sum - *high), *low);
    *high = choose(moves, sum, *high);
}

INLINE mask take_step(const block *b, int n, int order) {
    vec *once = (vec *)b->once, *series = (vec *)b->series;
    SERIES(series, (const vec *)b->coefficients, once[TIME]);
    vec room = (once[END] - once[TIME]) - once[TIME_LOW],
        h = within_exponents(b, order, smaller(step_length(b, n, order), room));
    mask active = HOLDS(once[ACTIVE] != 0.0), calm = {0};
    mask held = sum_series(b, n, order, h) | ~HOLDS(h > once[PACE] * 1e-9);
    if (b->calm > 0)
        calm = are_calm(b, n, order);
    if (b->boxed)
        held |= might_leave(b, n, order, h);
    mask moves = active & ~(held | calm), arrives = moves & HOLDS(h == room);
    UNROLL
    for (int j = 0; j < n; j++) {
        vec *each = (vec *)b->each + (ptrdiff_t)j * EACH_ITEMS;
        accumulate(series + (ptrdiff_t)j * STRIDE(order), each + LOW, each[INCREMENT], moves);
    }
    accumulate(once + TIME, once + TIME_LOW, h, moves);
    once[PACE] = choose(moves, larger(h, once[PACE] * 0.5), once[PACE]);
    once[STEPS_LEFT] -= (vec)(moves & (mask)SPREAD(1.0));
    mask halts = active & (held | calm | arrives | HOLDS(once[STEPS_LEFT] <= 0.0));
    if (any(halts)) {
        once[TIME] = choose(arrives, once[END], once[TIME]);
        once[TIME_LOW] = (vec)(~arrives & (mask)once[TIME_LOW]);
        once[HALTED] = (vec)(halts & (mask)choose(calm, SPREAD((double)HALT_CALM),
                                                  SPREAD((double)HALT_OTHER)));
    }
    return halts;
}

/* Until some lane halts, or for `most` steps. Returns the number taken. */
INLINE int step_lanes(const block *b, int n, int order, int most) {
    int steps = 1;
    while (!any(take_step(b, n, order)) && steps < most)
        steps++;
    return steps;
}
