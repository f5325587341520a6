/* A closed walk of connections. Connection i leaves node i. */
#ifndef COMMON_CYCLE_H
#define COMMON_CYCLE_H

#include "common/atlas.h"

typedef struct {
    size_t n, m; /* variables and nodes */
    const connection **links;
} cycle;

/* Indices wrap around. */
const connection *cycle_link(const cycle *c, size_t i);
const equilibrium *cycle_node(const cycle *c, size_t i);

/* Whether a variable is non-zero on connection i, or anywhere on the cycle. */
bool cycle_is_present(const cycle *c, size_t i, size_t variable);
bool cycle_uses(const cycle *c, size_t variable);

/* The cycle named `name`, or with NULL the one that always takes the fastest direction. It starts
 * at its first node in variable order. */
bool cycle_find(atlas *a, const char *name, cycle *c, sj_error *error);
void cycle_start_at_first(cycle *c);
sj_value *cycle_name(const cycle *c);

#define AUTO_CYCLE __attribute__((cleanup(cycle_free)))
void cycle_free(cycle *c);

/* The variable and level at which connection i is crossed on the way up, part of the way along. */
size_t cycle_gate(const cycle *c, size_t i, double *level);

#endif
