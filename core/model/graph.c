#include "model/graph.h"

#include "base/memory.h"
#include "sojourn/operation.h"

#include <string.h>

enum { LARGEST_MULTIPLIED_POWER = 64 };

static uint64_t bits_of(double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static bool same(const sj_operation *x, const sj_operation *y) {
    return x->op == y->op && x->a == y->a && x->b == y->b && x->c == y->c &&
           bits_of(x->value) == bits_of(y->value);
}

static node *bucket(const graph *g, const sj_operation *o) {
    const uint64_t parts[] = {(uint64_t)o->op << 32 | o->a, (uint64_t)o->b << 32 | o->c,
                              bits_of(o->value)};
    uint64_t hash = 0;
    for (size_t i = 0; i < COUNT(parts); i++) {
        hash = (hash ^ parts[i]) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 32;
    }
    size_t at = (hash * 0xBF58476D1CE4E5B9U >> 32) & (g->capacity - 1);
    while (g->buckets[at] != NO_NODE && !same(&g->nodes[g->buckets[at]], o))
        at = (at + 1) & (g->capacity - 1);
    return &g->buckets[at];
}

static node *new_table(size_t count) {
    return memset(NEW(node, count), 0xFF, count * sizeof(node));
}

static node intern(graph *g, sj_operation o, unsigned depends) {
    if (2 * g->count >= g->capacity) {
        g->capacity = g->capacity ? 2 * g->capacity : 32;
        free(g->buckets);
        g->buckets = new_table(g->capacity);
        for (node n = 0; n < g->count; n++)
            *bucket(g, &g->nodes[n]) = n;
    }
    node *found = bucket(g, &o);
    if (*found == NO_NODE) {
        *found = (node)g->count;
        g->depends = mem_grow(g->depends, g->count, 1);
        g->depends[g->count] = (uint8_t)depends;
        APPEND(g->nodes, g->count, o);
    }
    return *found;
}

void graph_start(graph *g) {
    *g = (graph){0};
    graph_constant(g, 0);
    graph_constant(g, 1);
}

graph graph_copy(const graph *g) {
    graph copy = *g; /* the arrays get the room that mem_grow takes them to have */
    copy.nodes = memcpy(NEW(sj_operation, 2 * g->count + 4), g->nodes, g->count * sizeof *g->nodes);
    copy.depends = memcpy(NEW(uint8_t, 2 * g->count + 4), g->depends, g->count);
    copy.buckets = mem_copy(g->buckets, g->capacity, sizeof(node));
    return copy;
}

void graph_free(graph *g) {
    free(g->nodes);
    free(g->depends);
    free(g->buckets);
}

node graph_constant(graph *g, double value) {
    return intern(g, (sj_operation){.op = SJ_OP_CONSTANT, .value = value == 0 ? 0 : value}, 0);
}

node graph_leaf(graph *g, sj_op op, size_t index) {
    unsigned depends = op == SJ_OP_VARIABLE ? ON_STATE : op == SJ_OP_TIME ? ON_TIME : 0;
    return intern(g, (sj_operation){.op = op, .a = (uint32_t)index}, depends);
}

bool graph_is_constant(const graph *g, node n) {
    return g->nodes[n].op == SJ_OP_CONSTANT;
}

/* By squaring: quicker than pow, and smooth at zero. */
static node whole_power(graph *g, node base, int exponent) {
    if (exponent < 0)
        return graph_divide(g, ONE, whole_power(g, base, -exponent));
    if (exponent == 0)
        return ONE;
    node half = whole_power(g, base, exponent / 2);
    return graph_multiply(g, graph_multiply(g, half, half), exponent % 2 ? base : ONE);
}

/* Roots and logs of a log coordinate stay right where the coordinate itself underflows. */
static node simplify_exponential(graph *g, uint32_t op, node a, node b) {
    sj_operation inner = g->nodes[a];
    if (inner.op != SJ_OP_SIGNED_EXP || g->depends[b])
        return NO_NODE;
    if (op == SJ_OP_LOG)
        return graph_add(g, inner.a, graph_unary(g, SJ_OP_LOG, inner.b));
    node exponent = op == SJ_OP_SQRT ? graph_constant(g, 0.5) : b;
    return graph_binary(g, SJ_OP_SIGNED_EXP, graph_multiply(g, exponent, inner.a),
                        graph_binary(g, SJ_OP_POWER, inner.b, exponent));
}

static node simplify_power(graph *g, node base, node exponent) {
    double p = g->nodes[exponent].value;
    if (graph_is_constant(g, exponent) && p == floor(p) && fabs(p) <= LARGEST_MULTIPLIED_POWER)
        return whole_power(g, base, (int)p);
    return simplify_exponential(g, SJ_OP_POWER, base, exponent);
}

static node simplify_product(node a, node b) {
    if (a == ZERO || b == ZERO)
        return ZERO;
    return a == ONE ? b : b == ONE ? a : NO_NODE;
}

/* NO_NODE if there is no simpler form. */
static node simplify(graph *g, uint32_t op, node a, node b, node c) {
    switch (op) {
    case SJ_OP_ADD: return a == ZERO ? b : b == ZERO ? a : NO_NODE;
    case SJ_OP_SUBTRACT:
        return b == ZERO ? a : a == ZERO ? graph_unary(g, SJ_OP_NEGATE, b) : NO_NODE;
    case SJ_OP_MULTIPLY: return simplify_product(a, b);
    case SJ_OP_DIVIDE: return a == ZERO || b == ONE ? a : NO_NODE;
    case SJ_OP_NEGATE: return g->nodes[a].op == SJ_OP_NEGATE ? g->nodes[a].a : NO_NODE;
    case SJ_OP_POWER: return simplify_power(g, a, b);
    case SJ_OP_LOG:
    case SJ_OP_SQRT: return simplify_exponential(g, op, a, b);
    case SJ_OP_IF: return b == c || a == ZERO ? c : graph_is_constant(g, a) ? b : NO_NODE;
    default: return NO_NODE;
    }
}

node graph_apply(graph *g, uint32_t op, node a, node b, node c) {
    if (a == NO_NODE || b == NO_NODE || c == NO_NODE)
        return NO_NODE;
    if (graph_is_constant(g, a) && graph_is_constant(g, b) && graph_is_constant(g, c))
        return graph_constant(
            g, sj_apply(op, g->nodes[a].value, g->nodes[b].value, g->nodes[c].value));
    node simpler = simplify(g, op, a, b, c);
    if (simpler != NO_NODE)
        return simpler;
    bool swap = (op == SJ_OP_ADD || op == SJ_OP_MULTIPLY) && b < a;
    return intern(g, (sj_operation){op, swap ? b : a, swap ? a : b, c, 0},
                  g->depends[a] | g->depends[b] | g->depends[c]);
}

node graph_unary(graph *g, sj_op op, node a) {
    return graph_apply(g, op, a, ZERO, ZERO);
}

node graph_binary(graph *g, sj_op op, node a, node b) {
    return graph_apply(g, op, a, b, ZERO);
}

node graph_add(graph *g, node a, node b) {
    return graph_binary(g, SJ_OP_ADD, a, b);
}

node graph_subtract(graph *g, node a, node b) {
    return graph_binary(g, SJ_OP_SUBTRACT, a, b);
}

node graph_multiply(graph *g, node a, node b) {
    return graph_binary(g, SJ_OP_MULTIPLY, a, b);
}

node graph_divide(graph *g, node a, node b) {
    return graph_binary(g, SJ_OP_DIVIDE, a, b);
}

/* Skips a word at a time, so that a small part of a large graph is found quickly. */
node_list graph_reach(const graph *g, const node *roots, size_t count) {
    size_t words = g->count / 64 + 1;
    AUTO_FREE uint64_t *needed = NEW(uint64_t, words);
    needed[0] = 1; /* ZERO, which stands for every operand that an operation lacks */
    for (size_t i = 0; i < count; i++)
        needed[roots[i] / 64] |= (uint64_t)1 << roots[i] % 64;
    node_list reached = {0};
    while (words > 0) {
        if (!needed[words - 1]) {
            words--;
            continue;
        }
        node n = (node)(64 * words - 1 - (size_t)__builtin_clzll(needed[words - 1]));
        const node operands[] = {g->nodes[n].a, g->nodes[n].b, g->nodes[n].c};
        for (int i = 0; i < sj_arity(g->nodes[n].op); i++)
            needed[operands[i] / 64] |= (uint64_t)1 << operands[i] % 64;
        needed[n / 64] &= ~((uint64_t)1 << n % 64);
        APPEND(reached.items, reached.count, n);
    }
    for (size_t i = 0; i < reached.count / 2; i++) {
        node last = reached.items[reached.count - 1 - i];
        reached.items[reached.count - 1 - i] = reached.items[i];
        reached.items[i] = last;
    }
    return reached;
}

node *graph_new_image(const graph *g) {
    return new_table(g->count);
}

void graph_rewrite(graph *g, node_list reached, node *image) {
    for (size_t i = 0; i < reached.count; i++) {
        node n = reached.items[i];
        sj_operation o = g->nodes[n];
        if (image[n] == NO_NODE)
            image[n] =
                sj_arity(o.op) == 0 ? n : graph_apply(g, o.op, image[o.a], image[o.b], image[o.c]);
    }
}
