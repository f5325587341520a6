#include "model/tape.h"

#include "base/memory.h"
#include "sojourn/operation.h"

typedef struct {
    node node;
    uint32_t level, op;
} scheduled;

static int by_level(const void *first, const void *second) {
    const scheduled *a = first, *b = second;
    if (a->level != b->level)
        return a->level < b->level ? -1 : 1;
    return a->op != b->op ? (a->op < b->op ? -1 : 1) : (a->node < b->node ? -1 : 1);
}

/* Level 0 is all that does not vary. Above it, a node is one level over its highest operand. Like
 * operations that do not wait for each other then stand together, and run in one tight loop. */
static scheduled *schedule(const graph *g, node_list reached) {
    AUTO_FREE uint32_t *level = NEW(uint32_t, g->count);
    scheduled *order = NEW(scheduled, reached.count);
    for (size_t i = 0; i < reached.count; i++) {
        node n = reached.items[i];
        const node operands[] = {g->nodes[n].a, g->nodes[n].b, g->nodes[n].c};
        level[n] = g->depends[n] != 0;
        for (int k = 0; level[n] && k < sj_arity(g->nodes[n].op); k++)
            level[n] = level[operands[k]] >= level[n] ? level[operands[k]] + 1 : level[n];
        order[i] = (scheduled){n, level[n], level[n] ? g->nodes[n].op : 0};
    }
    qsort(order, reached.count, sizeof *order, by_level);
    return order;
}

sj_tape *tape_new(const graph *g, const node *outputs, size_t count) {
    node_list reached = graph_reach(g, outputs, count);
    AUTO_FREE scheduled *order = schedule(g, reached);
    AUTO_FREE uint32_t *position = NEW(uint32_t, g->count);
    sj_operation *operations =
        NEW(sj_operation, reached.count + 1); /* a constant ends the last run */
    sj_tape tape = {.size = sizeof tape, .operations = operations, .output_count = count};
    for (; tape.count < reached.count; tape.count++) {
        sj_operation o = g->nodes[order[tape.count].node];
        if (sj_arity(o.op) > 0)
            o = (sj_operation){o.op, position[o.a], position[o.b], position[o.c], o.value};
        position[order[tape.count].node] = (uint32_t)tape.count;
        operations[tape.count] = o;
        tape.fixed += order[tape.count].level == 0;
    }
    free(reached.items);
    uint32_t *results = NEW(uint32_t, count);
    for (size_t i = 0; i < count; i++)
        results[i] = position[outputs[i]];
    tape.outputs = results;
    return mem_copy(&tape, 1, sizeof tape);
}

sj_tape *tape_without_absent(const sj_tape *tape, const double *parameters) {
    graph g;
    graph_start(&g);
    AUTO_FREE node *image = NEW(node, tape->count + tape->output_count);
    for (size_t i = 0; i < tape->count; i++) {
        const sj_operation *o = &tape->operations[i], *sign = &tape->operations[o->b];
        if (sj_arity(o->op) == 0)
            image[i] = o->op == SJ_OP_CONSTANT ? graph_constant(&g, o->value)
                                               : graph_leaf(&g, o->op, o->a);
        else if (o->op != SJ_OP_SIGNED_EXP || sign->op != SJ_OP_PARAMETER ||
                 parameters[sign->a] != 0)
            image[i] = graph_apply(&g, o->op, image[o->a], image[o->b], image[o->c]);
    }
    node *outputs = image + tape->count;
    for (size_t i = 0; i < tape->output_count; i++)
        outputs[i] = image[tape->outputs[i]];
    sj_tape *pruned = tape_new(&g, outputs, tape->output_count);
    graph_free(&g);
    return pruned;
}

void tape_free(sj_tape *tape) {
    if (!tape)
        return;
    free((void *)tape->operations);
    free((void *)tape->outputs);
    free(tape);
}

void machine_bind(machine *m, const sj_tape *tape, const double *parameters) {
    double *r = m->registers ? m->registers : NEW(double, tape->count);
    *m = (machine){tape, r};
    for (size_t i = 0; i < tape->fixed; i++) {
        const sj_operation *o = &tape->operations[i];
        if (sj_arity(o->op) > 0)
            r[i] = sj_apply(o->op, r[o->a], r[o->b], r[o->c]);
        else
            r[i] = o->op == SJ_OP_CONSTANT ? o->value : parameters[o->a];
    }
}

void machine_run(const machine *m, double t, const double *y, double *outputs) {
    const sj_tape *tape = m->tape;
    double *r = m->registers;
    const sj_operation *o = tape->operations + tape->fixed;
    for (double *out = r + tape->fixed; out < r + tape->count;) {
        for (; o->op == SJ_OP_MULTIPLY; o++)
            *out++ = r[o->a] * r[o->b];
        for (; o->op == SJ_OP_ADD; o++)
            *out++ = r[o->a] + r[o->b];
        for (; o->op == SJ_OP_SUBTRACT; o++)
            *out++ = r[o->a] - r[o->b];
        for (; o->op == SJ_OP_VARIABLE; o++)
            *out++ = y[o->a];
        for (; o->op == SJ_OP_SIGNED_EXP; o++)
            *out++ = sj_signed_exp(r[o->a], r[o->b]);
        for (; o->op == SJ_OP_TIME || o->op > SJ_OP_MULTIPLY; o++)
            *out++ = o->op == SJ_OP_TIME ? t : sj_apply(o->op, r[o->a], r[o->b], r[o->c]);
    }
    for (size_t i = 0; i < tape->output_count; i++)
        outputs[i] = r[tape->outputs[i]];
}

void machine_free(machine *m) {
    free(m->registers);
    *m = (machine){0};
}
