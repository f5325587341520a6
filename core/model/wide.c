/* Runs a tape on numbers of the form factor * exp(log). A section such as x - y is then crossed at
 * the right time even when both are near exp(-1000). */
#include "base/memory.h"
#include "model/tape.h"
#include "sojourn/operation.h"

#define SMALL_LOG (-460.0)

typedef struct {
    double factor, log;
} wide;

static double narrow(wide w) {
    return w.log == 0 ? w.factor : sj_signed_exp(w.log, w.factor);
}

static wide sum(wide a, wide b, double sign) {
    if (a.factor == 0 || b.factor == 0)
        return a.factor == 0 ? (wide){sign * b.factor, b.log} : a;
    double log = fmax(a.log, b.log);
    return (wide){a.factor * exp(a.log - log) + sign * b.factor * exp(b.log - log), log};
}

static bool is_tiny(wide w) {
    return w.log + log(fabs(w.factor)) < SMALL_LOG;
}

static wide apply(uint32_t op, wide a, wide b, wide c) {
    switch (op) {
    case SJ_OP_ADD: return sum(a, b, 1);
    case SJ_OP_SUBTRACT: return sum(a, b, -1);
    case SJ_OP_MULTIPLY: return (wide){a.factor * b.factor, a.log + b.log};
    case SJ_OP_DIVIDE: return (wide){a.factor / b.factor, a.log - b.log};
    case SJ_OP_NEGATE: return (wide){-a.factor, a.log};
    case SJ_OP_POWER: return (wide){pow(a.factor, narrow(b)), a.log * narrow(b)};
    case SJ_OP_SQRT: return (wide){sqrt(a.factor), a.log / 2};
    case SJ_OP_LOG: return (wide){log(a.factor) + a.log, 0};
    case SJ_OP_EXP: return (wide){1, narrow(a)};
    case SJ_OP_LESS:
    case SJ_OP_AT_MOST:
    case SJ_OP_EQUAL: return (wide){sj_apply(op, sum(a, b, -1).factor, 0, 0), 0};
    case SJ_OP_IF: return a.factor != 0 ? b : c;
    default: break;
    }
    /* sin, tanh and their like are linear at zero. */
    if (sj_arity(op) == 1 && is_tiny(a) && sj_apply(op, 0, 0, 0) == 0)
        return (wide){a.factor * sj_apply(op, 0x1p-100, 0, 0) * 0x1p100, a.log};
    return (wide){sj_apply(op, narrow(a), narrow(b), narrow(c)), 0};
}

static wide variable(const sj_state *state, size_t j) {
    bool small = state->sign[j] != 0 && state->log[j] < -10;
    return small ? (wide){state->sign[j], state->log[j]} : (wide){state->x[j], 0};
}

double machine_run_wide(const machine *m, const sj_state *state) {
    const sj_tape *tape = m->tape;
    AUTO_FREE wide *r = NEW(wide, tape->count);
    for (size_t i = 0; i < tape->count; i++) {
        const sj_operation *o = &tape->operations[i];
        if (i < tape->fixed || o->op == SJ_OP_TIME)
            r[i] = (wide){i < tape->fixed ? m->registers[i] : state->t, 0};
        else if (o->op == SJ_OP_VARIABLE)
            r[i] = variable(state, o->a);
        else
            r[i] = apply(o->op, r[o->a], r[o->b], r[o->c]);
    }
    wide result = r[tape->outputs[0]];
    if (result.factor == 0 || !is_tiny(result))
        return narrow(result);
    double depth = SMALL_LOG - result.log - log(fabs(result.factor));
    return copysign(exp(SMALL_LOG) / (1 + log1p(depth)), result.factor);
}
