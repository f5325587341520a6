/* Every unstable branch of an atlas's equilibria, and where it leads. */
#ifndef NETWORK_BRANCHES_H
#define NETWORK_BRANCHES_H

#include "common/atlas.h"

typedef struct {
    const equilibrium *from;
    size_t along;
    const connection *followed; /* by the flow, or NULL */
    const equilibrium *sink;    /* the only sink of its subspace, or NULL */
    size_t sinks;
    bool may_cycle;
} branch;

typedef struct {
    branch *items;
    size_t count;
} branch_list;

/* With every face searched, only branches that could lie on a cycle must be followed. Otherwise
 * branches are followed outward from what is known, `most` of them at most. */
branch_list branches_of(atlas *a, bool exhaustive, size_t most);

#endif
