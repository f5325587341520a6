#include "digraph.h"

#include "common/support.h"

enum { WORK_A_CYCLE = 100000 };
#define FAR SIZE_MAX

/* The arcs at each node as linked lists: those that leave it, or those that arrive. */
typedef struct {
    size_t *first, *next;
} incidence;

static incidence incidence_of(const arc *arcs, size_t count, size_t nodes, const bool *kept,
                              bool arriving) {
    incidence at = {NEW(size_t, nodes + count)};
    at.next = at.first + nodes;
    memset(at.first, 0xFF, nodes * sizeof(size_t));
    for (size_t i = count; i-- > 0;) {
        if (kept && !kept[i])
            continue;
        size_t node = arriving ? arcs[i].to : arcs[i].from;
        at.next[i] = at.first[node];
        at.first[node] = i;
    }
    return at;
}

/* Kosaraju's first pass: the nodes in the order in which a depth-first search leaves them. */
static size_t *finishing_order(const arc *arcs, size_t count, size_t nodes) {
    incidence leaving = incidence_of(arcs, count, nodes, NULL, false);
    AUTO_FREE size_t *stack = NEW(size_t, nodes);
    AUTO_FREE bool *seen = NEW(bool, nodes);
    size_t *order = NEW(size_t, nodes), finished = 0;
    for (size_t root = 0; root < nodes; root++) {
        size_t depth = !seen[root];
        stack[0] = root;
        seen[root] = true;
        while (depth > 0) {
            size_t node = stack[depth - 1], i = leaving.first[node];
            if (i == FAR) {
                order[finished++] = stack[--depth];
                continue;
            }
            leaving.first[node] = leaving.next[i];
            if (!seen[arcs[i].to])
                stack[depth++] = arcs[i].to;
            seen[arcs[i].to] = true;
        }
    }
    free(leaving.first);
    return order;
}

/* Breadth first against the arcs, through nodes from `lowest` on whose `steps` is still FAR. Leaves
 * the nodes reached in `queue`, and returns how many. */
static size_t spread_back(const arc *arcs, incidence arriving, size_t root, size_t lowest,
                          size_t *steps, size_t *queue) {
    size_t reached = 1;
    queue[0] = root;
    steps[root] = 0;
    for (size_t head = 0; head < reached; head++) {
        for (size_t i = arriving.first[queue[head]]; i != FAR; i = arriving.next[i]) {
            if (arcs[i].from >= lowest && steps[arcs[i].from] == FAR) {
                steps[arcs[i].from] = steps[queue[head]] + 1;
                queue[reached++] = arcs[i].from;
            }
        }
    }
    return reached;
}

void digraph_mark_cycles(const arc *arcs, size_t count, size_t nodes, bool *on_cycle) {
    AUTO_FREE size_t *order = finishing_order(arcs, count, nodes);
    AUTO_FREE size_t *steps = memset(NEW(size_t, 3 * nodes), 0xFF, nodes * sizeof(size_t));
    size_t *queue = steps + nodes, *component = queue + nodes;
    incidence arriving = incidence_of(arcs, count, nodes, NULL, true);
    for (size_t k = nodes; k-- > 0;)
        for (size_t reached = steps[order[k]] == FAR
                                  ? spread_back(arcs, arriving, order[k], 0, steps, queue)
                                  : 0;
             reached > 0;)
            component[queue[--reached]] = k;
    for (size_t i = 0; i < count; i++)
        on_cycle[i] = component[arcs[i].from] == component[arcs[i].to];
    free(arriving.first);
}

typedef struct {
    const arc *arcs;
    incidence leaving;
    size_t root, length, *steps, *path;
    bool *on_path, longer; /* a path was cut short, so longer cycles may exist */
    size_t left, work;
    void (*found)(void *context, const size_t *arcs, size_t length);
    void *context;
} enumeration;

/* Each cycle is found once, from its lowest node. */
static bool extend(enumeration *e, size_t node, size_t depth) {
    for (size_t i = e->leaving.first[node]; i != FAR; i = e->leaving.next[i]) {
        size_t to = e->arcs[i].to;
        bool closes = to == e->root && depth + 1 == e->length;
        if (e->work-- == 0 || (closes && e->left-- == 0))
            return false;
        e->path[depth] = i;
        if (closes)
            e->found(e->context, e->path, e->length);
        if (to == e->root || e->steps[to] == FAR || e->on_path[to])
            continue;
        if (depth + 1 + e->steps[to] > e->length) {
            e->longer = true;
            continue;
        }
        e->on_path[to] = true;
        bool complete = extend(e, to, depth + 1);
        e->on_path[to] = false;
        if (!complete)
            return false;
    }
    return true;
}

bool digraph_cycles(const arc *arcs, size_t count, size_t nodes, size_t most,
                    void (*found)(void *context, const size_t *arcs, size_t length),
                    void *context) {
    AUTO_FREE bool *kept = NEW(bool, count + nodes);
    AUTO_FREE size_t *steps = NEW(size_t, 3 * nodes + 1);
    digraph_mark_cycles(arcs, count, nodes, kept);
    incidence arriving = incidence_of(arcs, count, nodes, kept, true);
    enumeration e = {arcs,
                     incidence_of(arcs, count, nodes, kept, false),
                     .steps = steps,
                     .path = steps + 2 * nodes,
                     .on_path = kept + count,
                     .longer = true,
                     .left = most,
                     .work = WORK_A_CYCLE * most,
                     .found = found,
                     .context = context};
    bool complete = true;
    for (e.length = 1; e.longer && complete; e.length++) {
        e.longer = false;
        for (e.root = 0; e.root < nodes && complete; e.root++) {
            if (e.leaving.first[e.root] == FAR)
                continue;
            memset(steps, 0xFF, nodes * sizeof *steps);
            spread_back(arcs, arriving, e.root, e.root, steps, steps + nodes);
            complete = extend(&e, e.root, 0);
        }
    }
    free(arriving.first);
    free(e.leaving.first);
    return complete;
}
