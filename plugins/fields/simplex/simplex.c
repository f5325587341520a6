/* Ashwin and Postlethwaite's simplex construction (Physica D 265, 2013): a directed graph becomes a
 * network with one equilibrium on each axis, and a connection for each edge. */
#include "sojourn/plugin.h"

#include <math.h>
#include <stdlib.h>

static const sj_parameter parameters[] = {
    {"edges", "matrix", "rows [from, to] or [from, to, expanding rate], with nodes numbered from 1",
     .required = true},
    {"e", "number", "the expanding rate of an edge that gives none", "0.5", .range = "(0, inf)"},
    {"c", "number", "the contracting rate back along each edge", "1", .range = "(0, inf)"},
    {"s", "number", "the contracting rate between nodes with no edge", "0.75", .range = "(0, inf)"},
    {0}};

static double entry(const sj_value *edges, size_t row, size_t column) {
    return sj->number(sj->at(sj->at(edges, row), column));
}

static bool check_edge(const sj_value *edges, size_t i, sj_error *error) {
    const sj_value *edge = sj->at(edges, i);
    double from = entry(edges, i, 0), to = entry(edges, i, 1);
    if (sj->length(edge) < 2 || sj->length(edge) > 3 || from != floor(from) || to != floor(to) ||
        fmin(from, to) < 1 || fmax(from, to) > 5000 || entry(edges, i, 2) <= 0)
        return sj->reject(error, edge,
                          "an edge is [from, to] or [from, to, rate], with nodes from 1 to 5000 "
                          "and a positive rate");
    if (from == to)
        return sj->reject(error, edge, "the construction allows no edge from a node to itself");
    for (size_t k = 0; k < i; k++)
        if (fmin(entry(edges, k, 0), entry(edges, k, 1)) == fmin(from, to) &&
            fmax(entry(edges, k, 0), entry(edges, k, 1)) == fmax(from, to))
            return sj->reject(
                error, edge,
                "the construction allows one edge between two nodes, and %g and %g have two", from,
                to);
    return true;
}

/* Every pair starts out contracting at the rate s, and each edge corrects its own two terms. */
static sj_value *equation_of(const sj_value *edges, double node) {
    sj_value *terms = sj->new_text("1 - U - s*(U - x%.0f^2)", node);
    for (size_t i = 0; i < sj->length(edges); i++) {
        double from = entry(edges, i, 0), to = entry(edges, i, 1);
        if (from != node && to != node)
            continue;
        sj_value *longer =
            from == node ? sj->new_text("%s + (s - c)*x%.0f^2", sj->text(terms), to)
            : sj->length(sj->at(edges, i)) == 3
                ? sj->new_text("%s + (s + edges[%zu, 3])*x%.0f^2", sj->text(terms), i + 1, from)
                : sj->new_text("%s + (s + e)*x%.0f^2", sj->text(terms), from);
        sj->release(terms);
        terms = longer;
    }
    sj_value *equation = sj->new_text("x%.0f*(%s)", node, sj->text(terms));
    sj->release(terms);
    return equation;
}

static sj_value *equations(const sj_value *params, sj_error *error) {
    const sj_value *edges = sj->get(params, "edges");
    size_t n = 0;
    for (size_t i = 0; i < sj->length(edges); i++) {
        if (!check_edge(edges, i, error))
            return NULL;
        n = (size_t)fmax((double)n, fmax(entry(edges, i, 0), entry(edges, i, 1)));
    }
    sj_value *field = sj->new_map(), *define = sj->new_map(), *rates = sj->new_map(),
             *initial = sj->new_list();
    sj->put(define, "U", sj->new_text("sum(x[k]^2, k, 1, %zu)", n));
    for (size_t j = 1; j <= n; j++) {
        sj_value *name = sj->new_text("x%zu", j);
        sj->put(rates, sj->text(name), equation_of(edges, (double)j));
        sj->push(initial, sj->new_number(j == 1 ? 0.9 : 0.02 / (double)j));
        sj->release(name);
    }
    sj->put(field, "size", sj->new_number((double)n));
    sj->put(field, "define", define);
    sj->put(field, "equations", rates);
    sj->put(field, "initial", initial);
    return field;
}

static const sj_field_plugin simplex = {
    SJ_PLUGIN(sj_field_plugin, SJ_FIELD, "simplex",
              "A directed graph as a heteroclinic network (Ashwin and Postlethwaite)", parameters),
    .equations = equations,
};

SJ_EXPORT(&simplex.plugin)
