/* The built-in functions and operators of the expression language, as graph nodes. */
#ifndef MODEL_FUNCTIONS_H
#define MODEL_FUNCTIONS_H

#include "model/graph.h"
#include "model/syntax.h"

typedef struct {
    const char *name;
    size_t arguments;
    bool or_more; /* further arguments are folded in from the left */
    sj_op op;
    node (*build)(graph *g, node a, node b); /* NULL if `op` does it all */
} function;

const function *function_find(const char *name);
node function_apply(const function *f, graph *g, node a, node b);
void suggest_functions(suggestion *s);

node join_apply(syntax_join join, graph *g, node a, node b);

#endif
