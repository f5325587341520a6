#include "program.h"

#include "common/support.h"
#include "sojourn/operation.h"

typedef enum { ANY_SIGN, NOT_NEGATIVE, POSITIVE } sign_class;

static sign_class class_of(const sj_operation *o, const sign_class *known) {
    sign_class a = sj_arity(o->op) ? known[o->a] : ANY_SIGN, b = known[o->b], least = a < b ? a : b;
    switch (o->op) {
    case SJ_OP_CONSTANT: return o->value > 0 ? POSITIVE : ANY_SIGN;
    case SJ_OP_ADD: return least == ANY_SIGN ? ANY_SIGN : a > b ? a : b;
    case SJ_OP_MULTIPLY: return o->a == o->b && a != POSITIVE ? NOT_NEGATIVE : least;
    case SJ_OP_DIVIDE: return least;
    case SJ_OP_EXP:
    case SJ_OP_COSH: return POSITIVE;
    case SJ_OP_SQRT:
    case SJ_OP_POWER: return a;
    default: return ANY_SIGN;
    }
}

/* A series goes straight on through the zero of a root, where the function itself turns back. */
static bool is_analytic(const sj_tape *tape, const sj_operation *o, const sign_class *known,
                        bool asked) {
    const sj_operation *inner = &tape->operations[o->a];
    switch (o->op) {
    case SJ_OP_SQRT:
    case SJ_OP_POWER:
        if (known[o->a] == POSITIVE || (o->op == SJ_OP_POWER && tape->operations[o->b].value < 0))
            return true;
        return asked && (inner->op != SJ_OP_MULTIPLY || inner->a != inner->b);
    case SJ_OP_ASIN:
    case SJ_OP_ACOS:
    case SJ_OP_ACOSH:
    case SJ_OP_ATAN2: return asked;
    default:
        return o->op <= SJ_OP_ERFC && o->op != SJ_OP_FLOOR &&
               (o->op < SJ_OP_LESS || o->op > SJ_OP_IF);
    }
}

bool program_suits(const sj_tape *tape, bool asked) {
    AUTO_FREE sign_class *known = NEW(sign_class, tape->count);
    for (size_t i = 0; i < tape->count; i++) {
        const sj_operation *o = &tape->operations[i];
        if (i >= tape->fixed && sj_arity(o->op) > 0 && !is_analytic(tape, o, known, asked))
            return false;
        known[i] = class_of(o, known);
    }
    return true;
}

typedef struct {
    const sj_tape *tape;
    program *p;
    uint32_t *row, *uses; /* for each operation */
    bool *absorbed;       /* into the one operation that uses it */
} lowering;

static uint32_t add_coefficient(program *p, double factor, uint32_t times, uint32_t fixed,
                                uint32_t plus) {
    if (fixed == NONE && plus == NOUGHT && fabs(factor) == 1 &&
        (times == UNIT || times == MINUS_UNIT))
        return (times == UNIT) == (factor > 0) ? UNIT : MINUS_UNIT;
    APPEND(p->coefficients, p->coefficient_count, (coefficient){factor, times, fixed, plus});
    return (uint32_t)p->coefficient_count - 1;
}

static uint32_t number(program *p, double value) {
    return add_coefficient(p, value, UNIT, NONE, NOUGHT);
}

static uint32_t emit(program *p, instruction step) {
    step.out = (uint32_t)p->rows++;
    APPEND(p->instructions, p->instruction_count, step);
    return step.out;
}

/* Coefficient `constant`, plus coefficient `factor` times a row unless that is NONE. */
static uint32_t affine(program *p, uint32_t constant, uint32_t factor, uint32_t row) {
    uint32_t first = (uint32_t)p->term_count;
    if (row != NONE)
        APPEND(p->terms, p->term_count, (term){row, factor});
    return emit(p, (instruction){STEP_LINEAR, .a = first, .b = constant, .c = row != NONE});
}

static bool is_fixed(const lowering *l, uint32_t i) {
    return i < l->tape->fixed;
}

static uint32_t fixed_value(const lowering *l, uint32_t i) {
    return add_coefficient(l->p, 1, UNIT, i, NOUGHT);
}

static uint32_t row_of(const lowering *l, uint32_t i) {
    return is_fixed(l, i) ? affine(l->p, fixed_value(l, i), NOUGHT, NONE) : l->row[i];
}

static bool is_linear(const lowering *l, const sj_operation *o) {
    return o->op == SJ_OP_ADD || o->op == SJ_OP_SUBTRACT || o->op == SJ_OP_NEGATE ||
           (o->op == SJ_OP_MULTIPLY && (is_fixed(l, o->a) || is_fixed(l, o->b)));
}

static int by_row(const void *first, const void *second) {
    const term *a = first, *b = second;
    return a->row != b->row ? (a->row < b->row ? -1 : 1)
                            : (a->coefficient > b->coefficient) - (a->coefficient < b->coefficient);
}

/* A tree of sums and fixed factors becomes one sum. Its latest rows come last, to be waited for
 * least. */
static uint32_t lower_linear(const lowering *l, uint32_t root) {
    program *p = l->p;
    AUTO_FREE term *waiting = NULL; /* operations, each with its factor */
    size_t count = 0, first = p->term_count;
    uint32_t constant = NOUGHT;
    APPEND(waiting, count, (term){root, UNIT});
    for (size_t next = 0; next < count; next++) {
        term t = waiting[next];
        const sj_operation *o = &l->tape->operations[t.row];
        if (is_fixed(l, t.row)) {
            constant = add_coefficient(p, 1, t.coefficient, t.row, constant);
        } else if (t.row != root && !l->absorbed[t.row]) {
            APPEND(p->terms, p->term_count, (term){l->row[t.row], t.coefficient});
        } else if (o->op == SJ_OP_MULTIPLY) {
            uint32_t factor = is_fixed(l, o->a) ? o->a : o->b;
            APPEND(
                waiting, count,
                (term){o->a + o->b - factor, add_coefficient(p, 1, t.coefficient, factor, NOUGHT)});
        } else {
            uint32_t last = o->op == SJ_OP_ADD
                                ? t.coefficient
                                : add_coefficient(p, -1, t.coefficient, NONE, NOUGHT);
            if (o->op != SJ_OP_NEGATE)
                APPEND(waiting, count, (term){o->a, t.coefficient});
            APPEND(waiting, count, (term){o->op == SJ_OP_NEGATE ? o->a : o->b, last});
        }
    }
    qsort(p->terms + first, p->term_count - first, sizeof(term), by_row);
    return emit(p, (instruction){STEP_LINEAR, .a = (uint32_t)first, .b = constant,
                                 .c = (uint32_t)(p->term_count - first)});
}

static uint32_t divide(program *p, uint32_t a, uint32_t b) {
    return emit(p, (instruction){STEP_DIVIDE, .a = a, .b = b});
}

static uint32_t reciprocal(program *p, uint32_t a) {
    return divide(p, affine(p, UNIT, NOUGHT, NONE), a);
}

/* constant + factor * a^2 */
static uint32_t quadratic(program *p, uint32_t constant, uint32_t factor, uint32_t a) {
    return affine(p, constant, factor, emit(p, (instruction){STEP_SQUARE, .a = a}));
}

static uint32_t lower_function(program *p, uint32_t op, uint32_t a, uint32_t second);

static uint32_t over_root(program *p, uint32_t a) {
    return lower_function(p, SJ_OP_POWER, a, number(p, -0.5));
}

/* The row that, times `factor`, is the derivative of out = op(a). Only its lower orders are ever
 * needed, so it may come after `out`, and use it. */
static uint32_t lower_slope(program *p, uint32_t op, uint32_t a, uint32_t out, uint32_t *factor) {
    *factor = op == SJ_OP_COS || op == SJ_OP_ACOS ? MINUS_UNIT : *factor;
    switch (op) {
    case SJ_OP_SIN:
        return emit(p, (instruction){STEP_CHAIN, 0, a, out, NOUGHT, MINUS_UNIT, SJ_OP_COS});
    case SJ_OP_COS: return emit(p, (instruction){STEP_CHAIN, 0, a, out, NOUGHT, UNIT, SJ_OP_SIN});
    case SJ_OP_SINH: return emit(p, (instruction){STEP_CHAIN, 0, a, out, NOUGHT, UNIT, SJ_OP_COSH});
    case SJ_OP_COSH: return emit(p, (instruction){STEP_CHAIN, 0, a, out, NOUGHT, UNIT, SJ_OP_SINH});
    case SJ_OP_TAN: return quadratic(p, UNIT, UNIT, out);
    case SJ_OP_TANH: return quadratic(p, UNIT, MINUS_UNIT, out);
    case SJ_OP_LOG: return reciprocal(p, a);
    case SJ_OP_SQRT: *factor = number(p, 0.5); return reciprocal(p, out);
    case SJ_OP_POWER: return divide(p, out, a);
    case SJ_OP_ATAN: return reciprocal(p, quadratic(p, UNIT, UNIT, a));
    case SJ_OP_ATANH: return reciprocal(p, quadratic(p, UNIT, MINUS_UNIT, a));
    case SJ_OP_ASIN:
    case SJ_OP_ACOS: return over_root(p, quadratic(p, UNIT, MINUS_UNIT, a));
    case SJ_OP_ASINH: return over_root(p, quadratic(p, UNIT, UNIT, a));
    case SJ_OP_ACOSH: return over_root(p, quadratic(p, MINUS_UNIT, UNIT, a));
    case SJ_OP_ERF:
    case SJ_OP_ERFC:
        *factor = number(p, op == SJ_OP_ERF ? M_2_SQRTPI : -M_2_SQRTPI);
        return lower_function(p, SJ_OP_SIGNED_EXP, quadratic(p, NOUGHT, MINUS_UNIT, a), UNIT);
    default: return out;
    }
}

static uint32_t lower_function(program *p, uint32_t op, uint32_t a, uint32_t second) {
    size_t at = p->instruction_count;
    if (op == SJ_OP_SIGNED_EXP || op == SJ_OP_TANH) /* erf has an exp as its slope */
        APPEND(p->exponents, p->exponent_count, a);
    uint32_t out = emit(p, (instruction){STEP_CHAIN, .a = a, .c = second, .function = op});
    uint32_t factor = op == SJ_OP_POWER ? second : UNIT,
             slope = lower_slope(p, op, a, out, &factor);
    p->instructions[at].b = slope;
    p->instructions[at].d = factor;
    return out;
}

static uint32_t lower_angle(program *p, uint32_t a, uint32_t b) {
    term squares[] = {{emit(p, (instruction){STEP_SQUARE, .a = a}), UNIT}, {NONE, UNIT}};
    squares[1].row = emit(p, (instruction){STEP_SQUARE, .a = b});
    for (int i = 0; i < 2; i++)
        APPEND(p->terms, p->term_count, squares[i]);
    uint32_t sum =
        emit(p, (instruction){STEP_LINEAR, .a = (uint32_t)p->term_count - 2, .b = NOUGHT, .c = 2});
    uint32_t c = divide(p, b, sum), d = divide(p, a, sum);
    return emit(p, (instruction){STEP_ANGLE, 0, a, b, c, d});
}

static bool is_growth(const lowering *l, const sj_operation *o) {
    return o->op == SJ_OP_SIGNED_EXP && l->tape->operations[o->a].op == SJ_OP_VARIABLE;
}

/* x or x^2 of a log coordinate. Row b is filled in once the slopes have rows. */
static uint32_t lower_growth(const lowering *l, const sj_operation *o, uint32_t power) {
    uint32_t sign = fixed_value(l, o->b);
    sign = power == 2 ? add_coefficient(l->p, 1, sign, o->b, NOUGHT) : sign;
    return emit(l->p, (instruction){STEP_GROWTH, .a = l->row[o->a], .c = sign, .function = power});
}

static uint32_t lower_power(const lowering *l, const sj_operation *o) {
    if (is_fixed(l, o->b))
        return lower_function(l->p, SJ_OP_POWER, l->row[o->a], fixed_value(l, o->b));
    uint32_t log_base = lower_function(l->p, SJ_OP_LOG, row_of(l, o->a), NOUGHT);
    return lower_function(
        l->p, SJ_OP_SIGNED_EXP,
        emit(l->p, (instruction){STEP_MULTIPLY, .a = log_base, .b = l->row[o->b]}), UNIT);
}

static uint32_t lower(const lowering *l, uint32_t i) {
    const sj_operation *o = &l->tape->operations[i];
    program *p = l->p;
    if (is_linear(l, o))
        return lower_linear(l, i);
    if (is_growth(l, o))
        return lower_growth(l, o, 1);
    switch (o->op) {
    case SJ_OP_VARIABLE: return o->a;
    case SJ_OP_TIME: return emit(p, (instruction){STEP_TIME});
    case SJ_OP_MULTIPLY:
        if (l->absorbed[o->a])
            return lower_growth(l, &l->tape->operations[o->a], 2);
        return emit(p, (instruction){o->a == o->b ? STEP_SQUARE : STEP_MULTIPLY, .a = l->row[o->a],
                                     .b = l->row[o->b]});
    case SJ_OP_DIVIDE:
    case SJ_OP_ATAN2: {
        uint32_t a = row_of(l, o->a), b = row_of(l, o->b);
        return o->op == SJ_OP_DIVIDE ? divide(p, a, b) : lower_angle(p, a, b);
    }
    case SJ_OP_POWER: return lower_power(l, o);
    case SJ_OP_SIGNED_EXP: return lower_function(p, o->op, l->row[o->a], fixed_value(l, o->b));
    case SJ_OP_EXP: return lower_function(p, SJ_OP_SIGNED_EXP, l->row[o->a], UNIT);
    default: return lower_function(p, o->op, l->row[o->a], NOUGHT);
    }
}

static void find_absorbed(const lowering *l) {
    const sj_tape *tape = l->tape;
    for (size_t j = 0; j < tape->output_count; j++)
        l->uses[tape->outputs[j]] += 3;
    for (int pass = 0; pass < 2; pass++) {
        for (const sj_operation *o = tape->operations + tape->fixed;
             o < tape->operations + tape->count; o++) {
            for (int k = 0; k < sj_arity(o->op); k++) {
                uint32_t i = k == 0 ? o->a : o->b;
                const sj_operation *operand = &tape->operations[i];
                l->uses[i] += pass == 0;
                bool joins_sum = l->uses[i] == 1 && is_linear(l, o) && is_linear(l, operand);
                bool only_squared = l->uses[i] == 2 && o->op == SJ_OP_MULTIPLY && o->a == o->b &&
                                    is_growth(l, operand);
                l->absorbed[i] |= pass == 1 && !is_fixed(l, i) && (joins_sum || only_squared);
            }
        }
    }
}

program program_of(const sj_tape *tape, size_t order) {
    program p = {.n = tape->output_count, .order = order, .rows = tape->output_count};
    for (int k = 0; k < 3; k++)
        APPEND(p.coefficients, p.coefficient_count, (coefficient){0});
    AUTO_FREE uint32_t *row = NEW(uint32_t, 2 * tape->count);
    AUTO_FREE bool *absorbed = NEW(bool, tape->count);
    lowering l = {tape, &p, row, row + tape->count, absorbed};
    find_absorbed(&l);
    for (uint32_t i = (uint32_t)tape->fixed; i < tape->count; i++)
        row[i] = absorbed[i] ? NONE : lower(&l, i);
    uint32_t *slopes = NEW(uint32_t, p.n);
    for (size_t j = 0; j < p.n; j++)
        slopes[j] = row_of(&l, tape->outputs[j]);
    for (size_t i = 0; i < p.instruction_count; i++)
        if (p.instructions[i].kind == STEP_GROWTH)
            p.instructions[i].b = slopes[p.instructions[i].a];
    p.slopes = slopes;
    return p;
}

void program_free(program *p) {
    free((void *)p->slopes);
    free(p->instructions);
    free(p->terms);
    free(p->exponents);
    free(p->coefficients);
}

void program_bind(const program *p, const double *fixed, double *out, size_t stride) {
    out[NOUGHT * stride] = 0;
    out[UNIT * stride] = 1;
    out[MINUS_UNIT * stride] = -1;
    for (size_t k = MINUS_UNIT + 1; k < p->coefficient_count; k++) {
        const coefficient *c = &p->coefficients[k];
        out[k * stride] =
            c->factor * out[c->times * stride] * (c->fixed == NONE ? 1 : fixed[c->fixed]) +
            out[c->plus * stride];
    }
}
