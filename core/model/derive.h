/* Derivatives and growth rates of a graph's nodes, as further nodes of it. */
#ifndef MODEL_DERIVE_H
#define MODEL_DERIVE_H

#include "model/graph.h"

/* Forward differentiation. On entry `change` holds each leaf's derivative (ZERO for most); on
 * return it holds that of every reached node. Switches count as constant. */
void derive_tangent(graph *g, node_list reached, node *change);

/* For each j, f_j / x_j without the division, or NO_NODE where x_j is not a factor of f_j or the
 * quotient is unbounded at x_j = 0. `parameters` are the values of the parameter leaves. */
void derive_growth(graph *g, const node *f, size_t count, const double *parameters, node *growth);

#endif
