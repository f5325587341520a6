/* Runs a program. Each instruction set has a file that sets LANES and ENTRY and includes this. */
#include "engine.h"
#include "kernel.h"

static vec linear(const program *p, const instruction *s, const vec *series,
                  const vec *coefficients, int k) {
    size_t stride = STRIDE(p->order);
    vec sum = k == 0 ? coefficients[s->b] : SPREAD(0.0);
    for (const term *t = p->terms + s->a; t < p->terms + s->a + s->c; t++)
        sum = mul_add(coefficients[t->coefficient], series[t->row * stride + (size_t)k], sum);
    return sum;
}

static void interpret(const program *p, vec *series, const vec *coefficients, vec t) {
    size_t stride = STRIDE(p->order);
#define ROW(r) (series + (r)*stride)
    for (int k = 0; k < (int)p->order; k++) {
        for (const instruction *s = p->instructions; s < p->instructions + p->instruction_count;
             s++) {
            vec *out = ROW(s->out);
            if (s->kind == STEP_LINEAR)
                out[k] = linear(p, s, series, coefficients, k);
            else if (s->kind == STEP_GROWTH)
                out[k] = next_growth(out, ROW(s->a), ROW(s->b), coefficients[s->c], s->function, k);
            else if (s->kind == STEP_MULTIPLY)
                out[k] = next_product(ROW(s->a), ROW(s->b), k);
            else if (s->kind == STEP_SQUARE)
                out[k] = next_square(ROW(s->a), k);
            else if (s->kind == STEP_DIVIDE)
                out[k] = next_quotient(out, ROW(s->a), ROW(s->b), k);
            else if (s->kind == STEP_CHAIN)
                out[k] = next_chain(s->function, ROW(s->a), ROW(s->b), coefficients[s->c],
                                    coefficients[s->d], k);
            else
                out[k] = s->kind == STEP_TIME
                             ? next_time(t, k)
                             : next_angle(ROW(s->a), ROW(s->b), ROW(s->c), ROW(s->d), k);
        }
        for (size_t j = 0; j < p->n; j++)
            ROW(j)[k + 1] = next_state(ROW(p->slopes[j]), k + 1);
    }
#undef ROW
}

#if LANES == 1
int ENTRY(const block *b, int most) {
    (void)most;
    interpret(b->program, b->series, b->coefficients, b->once[TIME]);
    return 1;
}
#else
#define SERIES(series, coefficients, t) interpret(b->program, series, coefficients, t)
#include "lanes.h"

int ENTRY(const block *b, int most) {
    const program *p = b->program;
    return step_lanes(b, (int)p->n, (int)p->order, most);
}
#endif
