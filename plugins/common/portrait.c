#include "common/portrait.h"

#include "common/support.h"
#include "common/verdict.h"

/* Above this, a cycle's matrices would be most of the results. */
enum { LARGEST_WITH_MATRICES = 16 };

static sj_value *small_variables(const sj_field *field, const cycle *c, size_t i) {
    sj_value *list = sj->new_list();
    for (size_t j = 0; j < c->n; j++)
        if (!cycle_is_present(c, i, j))
            sj->push(list, sj->new_text("%s", sj->variable(field, j)));
    return list;
}

/* From the small variables of the connection before node i to those of the one after. */
static void put_transition(const sj_field *field, const cycle *c, size_t i, sj_value *map) {
    size_t before = i + c->m - 1, k = cycle_link(c, i)->along;
    const equilibrium *q = cycle_node(c, i);
    put_text(map, "name", q->name);
    sj->put(map, "from", small_variables(field, c, before));
    sj->put(map, "to", small_variables(field, c, i));
    sj_value *rows = put_list(map, "matrix");
    for (size_t j = 0; j < c->n; j++) {
        if (cycle_is_present(c, i, j))
            continue;
        sj_value *row = sj->new_list();
        for (size_t column = 0; column < c->n; column++)
            if (!cycle_is_present(c, before, column))
                sj->push(row,
                         sj->new_number(column == k ? 0 - q->rate[j] / q->rate[k] : column == j));
        sj->push(rows, row);
    }
}

void portrait_put(const sj_field *field, const cycle *c, sj_value *map) {
    sj->put(map, "name", cycle_name(c));
    AUTO_LAP lap l = {0};
    sj_error error;
    bool has_matrix = lap_start(&l, c, &error);
    if (has_matrix) {
        put_number(map, "ratio", modulus(l.values[0]));
        sj->put(map, "eigenvalues", new_eigenvalues(l.values, l.p));
    }
    if (!has_matrix || !verdict_put(&l, map, &error))
        put_text(map, "note", error.message);
    sj_value *matrices = c->n <= LARGEST_WITH_MATRICES ? put_list(map, "matrices") : NULL;
    for (size_t i = 0; matrices && i < c->m; i++)
        put_transition(field, c, i, push_map(matrices));
}
