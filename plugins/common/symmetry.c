#include "common/symmetry.h"

#include "common/support.h"

enum { MOST_TRIALS = 5000 };

typedef struct {
    sj_field *field;
    const cycle *from, *to;
    size_t shift, *image;
    bool *taken;
    int trials;
} matching;

static bool commutes(const matching *m) {
    size_t n = m->from->n;
    AUTO_FREE double *x = NEW(double, 4 * n);
    double *moved = x + n, *g = moved + n, *moved_g = g + n,
           size = largest(cycle_node(m->from, 0)->x, n);
    uint64_t stream = 3;
    sj_error ignored;
    for (int trial = 0; trial < 3; trial++) {
        for (size_t j = 0; j < n; j++)
            moved[m->image[j]] = x[j] = size * (0.1 + sj->uniform(&stream)) / sqrt((double)n);
        if (!sj->growth(m->field, 0, x, g, &ignored) ||
            !sj->growth(m->field, 0, moved, moved_g, &ignored))
            return false;
        /* Tight, because near resonance a small asymmetry is a large change of period. */
        double noise =
            8 * DBL_EPSILON * sqrt((double)n) * (largest(g, n) + cycle_node(m->from, 0)->scale);
        for (size_t j = 0; j < n; j++)
            if (!(fabs(moved_g[m->image[j]] - g[j]) <= noise))
                return false;
    }
    return true;
}

/* Variable j can go to k only if the two look the same from every node. */
static bool look_alike(const matching *m, size_t j, size_t k) {
    for (size_t i = 0; i < m->from->m; i++) {
        const connection *a = cycle_link(m->from, i), *b = cycle_link(m->to, i + m->shift);
        if ((a->along == j) != (b->along == k) ||
            fabs(a->from->x[j] - b->from->x[k]) > 1e-9 * a->from->x[j] ||
            fabs(a->from->rate[j] - b->from->rate[k]) > 1e-9 * a->from->scale)
            return false;
    }
    return true;
}

static bool extend(matching *m, size_t j) {
    if (j == m->from->n)
        return commutes(m);
    for (size_t k = 0; k < m->from->n && m->trials < MOST_TRIALS; k++) {
        if (m->taken[k] || !look_alike(m, j, k))
            continue;
        m->image[j] = k;
        m->taken[k] = true;
        if (extend(m, j + 1))
            return true;
        m->taken[k] = false;
        m->trials++;
    }
    return false;
}

bool symmetry_find(sj_field *field, const cycle *from, const cycle *to, size_t shift,
                   size_t *image) {
    AUTO_FREE bool *taken = NEW(bool, from->n);
    return from->m == to->m && extend(&(matching){field, from, to, shift, image, taken, 0}, 0);
}

static bool is_shift_of_all(const cycle *c) {
    const equilibrium *first = cycle_node(c, 0);
    for (size_t i = 0; i < c->m; i++) {
        bool among_the_last = i + first->l >= c->m; /* the last l to invade are the ones present */
        if (!cycle_uses(c, i) || (first->x[cycle_link(c, i)->along] != 0) != among_the_last)
            return false;
    }
    return true;
}

bool symmetry_check_class(sj_field *field, const cycle *c, size_t *image, sj_error *error) {
    AUTO_VALUE sj_value *name = cycle_name(c);
    if (c->m != c->n)
        return sj->fail(
            error,
            "the paper's H1 fails: the cycle %s has %zu equilibria, and there are %zu variables",
            sj->text(name), c->m, c->n);
    if (!is_shift_of_all(c) || !symmetry_find(field, c, c, 1, image))
        return sj->fail(error,
                        "the paper's H1 fails: no cyclic symmetry of the field takes each "
                        "equilibrium of %s to the next",
                        sj->text(name));
    return true;
}
