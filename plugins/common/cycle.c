#include "common/cycle.h"

#include "common/support.h"

#include <stdio.h>

const connection *cycle_link(const cycle *c, size_t i) {
    return c->links[i % c->m];
}

const equilibrium *cycle_node(const cycle *c, size_t i) {
    return cycle_link(c, i)->from;
}

bool cycle_is_present(const cycle *c, size_t i, size_t variable) {
    return cycle_node(c, i)->x[variable] != 0 || cycle_link(c, i)->along == variable;
}

bool cycle_uses(const cycle *c, size_t variable) {
    for (size_t i = 0; i < c->m; i++)
        if (cycle_node(c, i)->x[variable] != 0)
            return true;
    return false;
}

void cycle_free(cycle *c) {
    free(c->links);
    *c = (cycle){0};
}

/* Keeps the links from `first` on, and turns them by `turn`. */
static void rearrange(cycle *c, size_t first, size_t turn) {
    cycle kept = {.n = c->n};
    for (size_t i = 0; i < c->m - first; i++)
        APPEND(kept.links, kept.m, c->links[first + (turn + i) % (c->m - first)]);
    free(c->links);
    *c = kept;
}

void cycle_start_at_first(cycle *c) {
    size_t first = 0;
    for (size_t i = 1; i < c->m; i++)
        first = equilibrium_order(cycle_node(c, i), cycle_node(c, first)) < 0 ? i : first;
    rearrange(c, 0, first);
}

sj_value *cycle_name(const cycle *c) {
    AUTO_FREE char *name = NULL;
    size_t length = 0;
    FILE *text = open_memstream(&name, &length);
    for (size_t i = 0; i < c->m; i++)
        fprintf(text, "%s%s", i ? " > " : "", cycle_node(c, i)->name);
    fclose(text);
    return sj->new_text("%s", name);
}

size_t cycle_gate(const cycle *c, size_t i, double *level) {
    const connection *link = cycle_link(c, i);
    size_t variable = link->along;
    for (size_t j = 0; j < c->n && link->to->x[variable] <= link->from->x[variable]; j++)
        variable = j; /* the invader may die out again, having tipped the others over */
    *level = link->from->x[variable] + 0.4 * (link->to->x[variable] - link->from->x[variable]);
    return variable;
}

static bool refuse_dead_end(const cycle *c, const equilibrium *q, sj_error *error) {
    const char *what = equilibrium_is_hyperbolic(q)
                           ? "is a sink"
                           : "has a zero eigenvalue and no unstable direction";
    if (c->m == 0)
        return sj->fail(error, "%s %s (the paper's H2 fails)", q->name, what);
    return sj->fail(error,
                    "the fastest direction leads from %s to %s, which %s (the paper's H3 fails)",
                    c->links[c->m - 1]->from->name, q->name, what);
}

static bool walk_fastest(atlas *a, const equilibrium *q, cycle *c, sj_error *error) {
    for (c->m = 0;;) {
        for (size_t i = 0; i < c->m; i++) {
            if (c->links[i]->from == q) {
                rearrange(c, i, 0);
                return true;
            }
        }
        size_t along = equilibrium_fastest(q);
        if (along == a->n)
            return refuse_dead_end(c, q, error);
        const connection *link = atlas_follow(a, q, along);
        if (!link->to)
            return sj->fail(error, "the branch from %s along %s %s (the paper's H3 fails)", q->name,
                            sj->variable(a->tracer.field, along), link->ending);
        APPEND(c->links, c->m, link);
        q = link->to;
    }
}

/* From the axes first. The first walk's failure is the one to tell. */
static bool find_fastest(atlas *a, cycle *c, sj_error *error) {
    AUTO_FREE char *everything = atlas_present(a, NULL, 0);
    sj_error first, later;
    sj->fail(&first, "no equilibrium lies on the boundary of the orthant (the paper's H1 fails)");
    size_t next = 0, walks = 0;
    for (int round = 0; round < (a->n <= LARGEST_EXHAUSTIVE ? 2 : 1); round++) {
        if (!(round == 0 ? atlas_search_axes(a, error) : atlas_search_within(a, everything, error)))
            return false;
        for (; next < a->count; next++) {
            const equilibrium *q = a->nodes[next];
            if (q->l > 0 && q->l < a->n && equilibrium_is_radially_stable(q) &&
                walk_fastest(a, q, c, walks++ ? &later : &first))
                return true;
        }
    }
    return sj->fail(error, "no cycle follows the fastest-growing directions: %s", first.message);
}

static const connection *link_between(atlas *a, const equilibrium *from, const equilibrium *to,
                                      sj_error *error) {
    for (int newcomers = 1; newcomers >= 0 && equilibrium_is_radially_stable(from); newcomers--)
        for (size_t j = 0; j < a->n; j++)
            if (equilibrium_is_invaded_by(from, j) && (to->x[j] != 0) == newcomers &&
                atlas_follow(a, from, j)->to == to)
                return atlas_follow(a, from, j);
    sj->fail(error, "no connection leads from %s to %s", from->name, to->name);
    return NULL;
}

static bool find_named(atlas *a, const char *name, cycle *c, sj_error *error) {
    AUTO_FREE const equilibrium **nodes = NULL;
    AUTO_FREE char *text = NEW(char, strlen(name) + 1);
    size_t count = 0, length = 0;
    for (const char *at = name; *at; at++)
        if (*at != ' ')
            text[length++] = *at;
    text[length] = 0;
    for (char *rest = text; rest;) {
        APPEND(nodes, count, atlas_named(a, strsep(&rest, ">"), error));
        if (!nodes[count - 1])
            return false;
    }
    count -= count > 1 && nodes[0] == nodes[count - 1]; /* it may be written closed */
    for (size_t i = 0; i < count; i++) {
        APPEND(c->links, c->m, link_between(a, nodes[i], nodes[(i + 1) % count], error));
        if (!c->links[i])
            return false;
    }
    return true;
}

bool cycle_find(atlas *a, const char *name, cycle *c, sj_error *error) {
    *c = (cycle){.n = a->n};
    if (name && !find_named(a, name, c, error))
        return sj->fail(error, "there is no cycle '%s': %s", name, error->message);
    if (!name && !find_fastest(a, c, error))
        return false;
    cycle_start_at_first(c);
    return true;
}
