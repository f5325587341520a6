/* The tapes that are derived from a model's graph. */
#include "base/error.h"
#include "base/limits.h"
#include "base/memory.h"
#include "model/derive.h"
#include "model/model.h"
#include "model/tape.h"

static node_list copy_of(const node *nodes, size_t count) {
    node_list list = {0};
    for (size_t i = 0; i < count; i++)
        APPEND(list.items, list.count, nodes[i]);
    return list;
}

static node_list event_functions(model *m) {
    node_list list = copy_of(m->triggers.items, m->triggers.count);
    for (size_t i = 0; i < m->switches.count; i++) {
        sj_operation o = m->graph.nodes[m->switches.items[i]];
        APPEND(list.items, list.count, graph_subtract(&m->graph, o.a, o.b));
    }
    return list;
}

static node_list outputs_of(model *m, tape_kind kind, unsigned form) {
    switch (kind) {
    case TAPE_EVENTS: return event_functions(m);
    case TAPE_MODES: return copy_of(m->switches.items, m->switches.count);
    case TAPE_RESETS: return copy_of(m->reset_values.items, m->reset_values.count);
    case TAPE_AUX: return copy_of(m->aux.items, m->aux.count);
    case TAPE_GROWTH: return copy_of(m->growth, m->variables.count);
    default: return copy_of(form & IN_LOGS ? m->growth : m->rates, m->variables.count);
    }
}

/* Puts x_j = sign_j exp(y_j), and each switch's mode for the switch, as the form asks. */
static void change_form(model *m, node_list outputs, unsigned form) {
    graph *g = &m->graph;
    size_t n = m->variables.count;
    node_list reached = graph_reach(g, outputs.items, outputs.count);
    AUTO_FREE node *image = graph_new_image(g);
    for (size_t j = 0; j < n && (form & IN_LOGS); j++) {
        node y = graph_leaf(g, SJ_OP_VARIABLE, j);
        if (m->has_growth[j])
            image[y] = graph_binary(g, SJ_OP_SIGNED_EXP, y,
                                    graph_leaf(g, SJ_OP_PARAMETER, m->slot_count + j));
    }
    for (size_t i = 0; i < m->switches.count && (form & HOLD_SWITCHES); i++)
        image[m->switches.items[i]] = graph_leaf(g, SJ_OP_PARAMETER, m->slot_count + n + i);
    graph_rewrite(g, reached, image);
    for (size_t i = 0; i < outputs.count; i++)
        outputs.items[i] = image[outputs.items[i]];
    free(reached.items);
}

/* Direction k of the Jacobian is variable k, or time after the last. Direction k of the tangents
 * is the k-th vector of further variables. */
static void seed(model *m, tape_kind kind, size_t k, node *change) {
    graph *g = &m->graph;
    size_t n = m->variables.count;
    for (size_t j = 0; j < n; j++)
        change[graph_leaf(g, SJ_OP_VARIABLE, j)] =
            kind == TAPE_TANGENTS ? graph_leaf(g, SJ_OP_VARIABLE, n + k * n + j)
            : j == k              ? ONE
                                  : ZERO;
    change[graph_leaf(g, SJ_OP_TIME, 0)] = k == n ? ONE : ZERO;
}

static sj_tape *derived_tape(model *m, tape_kind kind, node_list slopes) {
    graph *g = &m->graph;
    size_t n = slopes.count, directions = kind == TAPE_TANGENTS ? n : n + 1;
    graph_leaf(g, SJ_OP_TIME, 0);
    node_list reached = graph_reach(g, slopes.items, n);
    AUTO_FREE node *change = NEW(node, g->count);
    AUTO_FREE node *outputs = NEW(node, n * n + n);
    bool fits = kind == TAPE_JACOBIAN || reached.count * n < LIMIT_DERIVED_NODES / 2;
    for (size_t k = 0; k < directions && fits; k++) {
        seed(m, kind, k, change);
        derive_tangent(g, reached, change);
        for (size_t j = 0; j < n; j++) {
            size_t at = kind == TAPE_TANGENTS ? n + k * n + j : k < n ? j * n + k : n * n + j;
            outputs[at] = change[slopes.items[j]];
        }
        fits = g->count < LIMIT_DERIVED_NODES;
    }
    for (size_t j = 0; j < n && kind == TAPE_TANGENTS; j++)
        outputs[j] = slopes.items[j];
    free(reached.items);
    return fits ? tape_new(g, outputs, n * n + n) : NULL;
}

/* On a copy of the graph. The order of a tape's operations decides its rounding, and must not
 * depend on which other tapes were asked for first. */
static sj_tape *build(const model *m, tape_kind kind, unsigned form) {
    model scratch = {.variables = m->variables,
                     .has_growth = m->has_growth,
                     .slot_count = m->slot_count,
                     .graph = graph_copy(&m->graph),
                     .rates = m->rates,
                     .growth = m->growth,
                     .aux = m->aux,
                     .triggers = m->triggers,
                     .reset_values = m->reset_values,
                     .switches = m->switches};
    node_list outputs = outputs_of(&scratch, kind, form);
    if (form)
        change_form(&scratch, outputs, form);
    sj_tape *tape = kind == TAPE_TANGENTS || kind == TAPE_JACOBIAN
                        ? derived_tape(&scratch, kind, outputs)
                        : tape_new(&scratch.graph, outputs.items, outputs.count);
    free(outputs.items);
    graph_free(&scratch.graph);
    return tape;
}

const sj_tape *model_tape(model *m, tape_kind kind, unsigned form, sj_error *error) {
    if (m->switches.count == 0)
        form &= ~(unsigned)HOLD_SWITCHES;
    pthread_mutex_lock(&m->lock); /* the threads of a batch share one model */
    if (!m->tapes[kind][form])
        m->tapes[kind][form] = build(m, kind, form);
    const sj_tape *tape = m->tapes[kind][form];
    pthread_mutex_unlock(&m->lock);
    if (!tape)
        error_set(error, "this model's derivatives need more operations than the limit of %d",
                  LIMIT_DERIVED_NODES);
    return tape;
}
