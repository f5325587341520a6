#include "model/functions.h"

#include "base/memory.h"

#include <math.h>

static node less(graph *g, node a, node b) {
    return graph_binary(g, SJ_OP_LESS, a, b);
}

static node negate(graph *g, node a) {
    return graph_unary(g, SJ_OP_NEGATE, a);
}

static node truth(graph *g, node a) {
    return graph_apply(g, SJ_OP_IF, a, ONE, ZERO);
}

/* Every kink is a comparison, which is what the driver watches. A function of one argument is
 * built with b = ZERO. */
static node build_min(graph *g, node a, node b) {
    return graph_apply(g, SJ_OP_IF, less(g, b, a), b, a);
}

static node build_max(graph *g, node a, node b) {
    return graph_apply(g, SJ_OP_IF, less(g, a, b), b, a);
}

static node build_abs(graph *g, node a, node zero) {
    return graph_apply(g, SJ_OP_IF, less(g, a, zero), negate(g, a), a);
}

static node build_heaviside(graph *g, node a, node zero) {
    return graph_binary(g, SJ_OP_AT_MOST, zero, a);
}

static node build_sign(graph *g, node a, node zero) {
    return graph_subtract(g, less(g, zero, a), less(g, a, zero));
}

static node build_ceil(graph *g, node a, node zero) {
    return graph_subtract(g, zero, graph_unary(g, SJ_OP_FLOOR, negate(g, a)));
}

static node build_mod(graph *g, node a, node b) {
    node whole = graph_unary(g, SJ_OP_FLOOR, graph_divide(g, a, b));
    return graph_subtract(g, a, graph_multiply(g, b, whole));
}

static node build_log10(graph *g, node a, node zero) {
    return graph_divide(g, graph_binary(g, SJ_OP_LOG, a, zero), graph_constant(g, M_LN10));
}

#define UNARY(text, operation)                                                                     \
    { .name = (text), .arguments = 1, .op = (operation) }

static const function FUNCTIONS[] = {
    UNARY("exp", SJ_OP_EXP),
    UNARY("log", SJ_OP_LOG),
    UNARY("ln", SJ_OP_LOG),
    UNARY("sqrt", SJ_OP_SQRT),
    UNARY("sin", SJ_OP_SIN),
    UNARY("cos", SJ_OP_COS),
    UNARY("tan", SJ_OP_TAN),
    UNARY("asin", SJ_OP_ASIN),
    UNARY("acos", SJ_OP_ACOS),
    UNARY("atan", SJ_OP_ATAN),
    UNARY("sinh", SJ_OP_SINH),
    UNARY("cosh", SJ_OP_COSH),
    UNARY("tanh", SJ_OP_TANH),
    UNARY("asinh", SJ_OP_ASINH),
    UNARY("acosh", SJ_OP_ACOSH),
    UNARY("atanh", SJ_OP_ATANH),
    UNARY("erf", SJ_OP_ERF),
    UNARY("erfc", SJ_OP_ERFC),
    UNARY("floor", SJ_OP_FLOOR),
    {.name = "atan2", .arguments = 2, .op = SJ_OP_ATAN2},
    {.name = "pow", .arguments = 2, .op = SJ_OP_POWER},
    {.name = "min", .arguments = 2, .or_more = true, .build = build_min},
    {.name = "max", .arguments = 2, .or_more = true, .build = build_max},
    {.name = "mod", .arguments = 2, .build = build_mod},
    {.name = "abs", .arguments = 1, .build = build_abs},
    {.name = "heaviside", .arguments = 1, .build = build_heaviside},
    {.name = "sign", .arguments = 1, .build = build_sign},
    {.name = "ceil", .arguments = 1, .build = build_ceil},
    {.name = "log10", .arguments = 1, .build = build_log10},
};

const function *function_find(const char *name) {
    for (size_t i = 0; i < COUNT(FUNCTIONS); i++)
        if (text_is(FUNCTIONS[i].name, name))
            return &FUNCTIONS[i];
    return NULL;
}

node function_apply(const function *f, graph *g, node a, node b) {
    return f->build ? f->build(g, a, b) : graph_binary(g, f->op, a, b);
}

void suggest_functions(suggestion *s) {
    for (size_t i = 0; i < COUNT(FUNCTIONS); i++)
        suggest(s, FUNCTIONS[i].name);
}

node join_apply(syntax_join join, graph *g, node a, node b) {
    switch (join) {
    case JOIN_OR: return graph_apply(g, SJ_OP_IF, a, ONE, truth(g, b));
    case JOIN_AND: return graph_apply(g, SJ_OP_IF, a, truth(g, b), ZERO);
    case JOIN_AT_MOST: return graph_binary(g, SJ_OP_AT_MOST, a, b);
    case JOIN_AT_LEAST: return graph_binary(g, SJ_OP_AT_MOST, b, a);
    case JOIN_EQUAL: return graph_binary(g, SJ_OP_EQUAL, a, b);
    case JOIN_UNEQUAL: return graph_subtract(g, ONE, graph_binary(g, SJ_OP_EQUAL, a, b));
    case JOIN_LESS: return less(g, a, b);
    case JOIN_GREATER: return less(g, b, a);
    case JOIN_ADD: return graph_add(g, a, b);
    case JOIN_SUBTRACT: return graph_subtract(g, a, b);
    case JOIN_MULTIPLY: return graph_multiply(g, a, b);
    default: return graph_divide(g, a, b);
    }
}
