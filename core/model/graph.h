/* Expressions as one graph, in which equal subexpressions are one node and constants are folded.
 * A node's operands come before it, so every pass is a loop and none recurses. */
#ifndef MODEL_GRAPH_H
#define MODEL_GRAPH_H

#include "sojourn/tape.h"

typedef uint32_t node;

enum { ZERO, ONE }; /* the first two nodes of every graph */
#define NO_NODE UINT32_MAX

enum { ON_STATE = 1, ON_TIME = 2 };

typedef struct {
    sj_operation *nodes;
    uint8_t *depends; /* ON_STATE and ON_TIME, for each node */
    size_t count;
    node *buckets;
    size_t capacity;
} graph;

typedef struct {
    node *items;
    size_t count;
} node_list;

void graph_start(graph *g);
graph graph_copy(const graph *g);
void graph_free(graph *g);

node graph_constant(graph *g, double value);
node graph_leaf(graph *g, sj_op op, size_t index);
bool graph_is_constant(const graph *g, node n);

/* These give NO_NODE if an operand is NO_NODE, so a failure needs checking only at the end. */
node graph_apply(graph *g, uint32_t op, node a, node b, node c);
node graph_unary(graph *g, sj_op op, node a);
node graph_binary(graph *g, sj_op op, node a, node b);
node graph_add(graph *g, node a, node b);
node graph_subtract(graph *g, node a, node b);
node graph_multiply(graph *g, node a, node b);
node graph_divide(graph *g, node a, node b);

/* The nodes that the roots need, in order. Free `items`. */
node_list graph_reach(const graph *g, const node *roots, size_t count);

/* Rebuilds the reached nodes from the images of their operands. `image` has an entry a node;
 * those that are not NO_NODE on entry are the substitutions. */
void graph_rewrite(graph *g, node_list reached, node *image);
node *graph_new_image(const graph *g);

#endif
