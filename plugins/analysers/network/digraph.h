/* The cycles of a directed graph. */
#ifndef NETWORK_DIGRAPH_H
#define NETWORK_DIGRAPH_H

#include "sojourn/types.h"

typedef struct {
    size_t from, to;
} arc;

/* Sets on_cycle[i] if arc i lies on some cycle. */
void digraph_mark_cycles(const arc *arcs, size_t count, size_t nodes, bool *on_cycle);

/* Gives each elementary cycle to `found` as the indices of its arcs, the shortest first. Returns
 * false if it stopped before the last, at `most` cycles or for the length of the search. */
bool digraph_cycles(const arc *arcs, size_t count, size_t nodes, size_t most,
                    void (*found)(void *context, const size_t *arcs, size_t length), void *context);

#endif
