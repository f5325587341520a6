#include "model/tape.h"

#include "base/memory.h"
#include "model/operation.h"

sj_tape *tape_new(const graph *g, const node *outputs, size_t count) {
    node_list reached = graph_reach(g, outputs, count);
    AUTO_FREE uint32_t *position = NEW(uint32_t, g->count);
    sj_operation *operations = NEW(sj_operation, reached.count);
    sj_tape tape = {.size = sizeof tape, .operations = operations, .output_count = count};
    for (int varying = 0; varying < 2; varying++) {
        tape.fixed = tape.count;
        for (size_t i = 0; i < reached.count; i++) {
            sj_operation o = g->nodes[reached.items[i]];
            if ((g->depends[reached.items[i]] != 0) != varying)
                continue;
            if (operation_arity(o.op) > 0)
                o = (sj_operation){o.op, position[o.a], position[o.b], position[o.c], o.value};
            position[reached.items[i]] = (uint32_t)tape.count;
            operations[tape.count++] = o;
        }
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
        if (operation_arity(o->op) == 0)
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
    if (!m->registers)
        *m = (machine){tape, NEW(double, tape->count)};
    double *r = m->registers;
    for (size_t i = 0; i < tape->fixed; i++) {
        const sj_operation *o = &tape->operations[i];
        if (operation_arity(o->op) > 0)
            r[i] = operation_apply(o->op, r[o->a], r[o->b], r[o->c]);
        else
            r[i] = o->op == SJ_OP_CONSTANT ? o->value : parameters[o->a];
    }
}

void machine_run(const machine *m, double t, const double *y, double *outputs) {
    const sj_tape *tape = m->tape;
    double *r = m->registers;
    for (size_t i = tape->fixed; i < tape->count; i++) {
        const sj_operation *o = &tape->operations[i];
        switch (o->op) { /* the commonest first, without the loads of operands that they lack */
        case SJ_OP_VARIABLE: r[i] = y[o->a]; break;
        case SJ_OP_TIME: r[i] = t; break;
        case SJ_OP_ADD: r[i] = r[o->a] + r[o->b]; break;
        case SJ_OP_SUBTRACT: r[i] = r[o->a] - r[o->b]; break;
        case SJ_OP_MULTIPLY: r[i] = r[o->a] * r[o->b]; break;
        default: r[i] = operation_apply(o->op, r[o->a], r[o->b], r[o->c]);
        }
    }
    for (size_t i = 0; i < tape->output_count; i++)
        outputs[i] = r[tape->outputs[i]];
}

void machine_free(machine *m) {
    free(m->registers);
    *m = (machine){0};
}
