#include "common/verdict.h"

#include "common/support.h"

static double index_of_one_side(double sum, double least) {
    return least >= 0 ? INFINITY : sum <= 0 ? 0 : -sum / least;
}

/* F(alpha): how the share of a small box in which alpha . y < 0 changes as the box shrinks. */
static double index_of(const double *alpha, size_t n, size_t stride) {
    double sum = 0, least = 0, most = 0;
    for (size_t j = 0; j < n; j++) {
        sum += alpha[j * stride];
        least = fmin(least, alpha[j * stride]);
        most = fmax(most, alpha[j * stride]);
    }
    double noise = 1e-12 * (most - least);
    if (most == least)
        return INFINITY;
    sum = fabs(sum) < noise ? 0 : sum;
    return index_of_one_side(sum, least > -noise ? 0 : least) -
           index_of_one_side(-sum, most < noise ? 0 : -most);
}

/* Entry k of the left eigenvector on connection i: it follows column k round to the block. */
static double left_entry(const lap *l, size_t i, size_t k, double *y) {
    const cycle *c = l->cycle;
    memset(y, 0, c->n * sizeof *y);
    y[k] = 1;
    for (; i % c->m != l->start; i++)
        lap_pass(c, i, false, y);
    double entry = 0;
    for (size_t b = 0; b < l->p; b++)
        entry += l->left[b] * y[l->block[b]];
    return dot(l->left, l->right, l->p) < 0 ? entry : -entry;
}

/* Column k of the partial product is stored as row k, so a row of the product has stride n. */
static double index_on(const lap *l, size_t first) {
    const cycle *c = l->cycle;
    size_t n = c->n;
    AUTO_FREE double *columns = NEW(double, n *(n + 2));
    double *left = columns + n * n;
    for (size_t k = 0; k < n; k++) {
        columns[k * n + k] = !cycle_is_present(c, first, k);
        left[k] = cycle_is_present(c, first, k) ? 0 : left_entry(l, first, k, left + n);
    }
    double index = index_of(left, n, 1);
    for (size_t i = first; i < first + c->m; i++) {
        for (size_t k = 0; k < n; k++)
            lap_pass(c, i, false, columns + k * n);
        for (size_t j = 0; j < n; j++)
            if (!cycle_is_present(c, i + 1, j))
                index = fmin(index, index_of(columns + j, n, n));
    }
    return index;
}

static bool has_positive_transverse_rate(const cycle *c) {
    for (size_t i = 0; i < c->m; i++)
        for (size_t j = 0; j < c->n; j++)
            if (j != cycle_link(c, i)->along && cycle_node(c, i)->rate[j] > 0)
                return true;
    return false;
}

/* Whether the dominant eigenvector is negative, on every connection, in the variables that the
 * cycle skips. Each gains some amount in a lap, so its entry is that over rho - 1. */
static bool skipped_variables_stay_small(const lap *l, bool resonant) {
    const cycle *c = l->cycle;
    AUTO_FREE double *gain = NEW(double, 2 * c->n);
    double *y = gain + c->n;
    lap_spread(l, l->right, false, gain);
    lap_spread(l, l->right, false, y);
    for (size_t i = l->start; i < l->start + c->m; i++)
        lap_pass(c, i, false, gain);
    for (size_t j = 0; j < c->n; j++) {
        if (!cycle_uses(c, j) && !(gain[j] < 0))
            return false;
        y[j] = cycle_uses(c, j) || resonant ? y[j] : gain[j] / (l->values[0].re - 1);
    }
    for (size_t i = l->start; i < l->start + c->m && !resonant; i++) {
        lap_pass(c, i, false, y);
        for (size_t j = 0; j < c->n; j++)
            if (!(y[j] < 0) && !cycle_uses(c, j))
                return false;
    }
    return true;
}

static void put_class(const lap *l, bool attracts, sj_value *map) {
    const cycle *c = l->cycle;
    bool by_formula = attracts && has_positive_transverse_rate(c);
    AUTO_FREE double *indices = NEW(double, c->m);
    double least = INFINITY;
    for (size_t i = 0; i < c->m; i++) {
        indices[i] = by_formula ? index_on(l, i) : attracts ? INFINITY : -INFINITY;
        least = fmin(least, indices[i]);
    }
    put_text(map, "stability",
             !attracts           ? "unstable"
             : least == INFINITY ? "asymptotically stable"
             : least > 0         ? "essentially stable"
                                 : "fragmentarily stable");
    sj->put(map, "indices", sj->new_numbers(indices, c->m));
}

bool verdict_put(const lap *l, sj_value *map, sj_error *error) {
    const cycle *c = l->cycle;
    for (size_t i = 0; i < c->m; i++)
        if (!equilibrium_is_hyperbolic(cycle_node(c, i)))
            return sj->fail(error,
                            "%s has a zero eigenvalue, so the linear theory gives no verdict",
                            cycle_node(c, i)->name);
    eigenvalue rho = l->values[0];
    bool resonant = fabs(rho.re - 1) <= l->resolution,
         candidate = rho.im == 0 && (rho.re > 1 || resonant);
    bool nonnegative = !has_positive_transverse_rate(c);
    bool tied = l->p > 1 && modulus(l->values[1]) >= (1 - 1e-10) * modulus(rho);
    for (size_t k = 0; tied && !nonnegative && k < l->p; k++)
        if (fabs(l->values[k].im) <= 1e-7 * modulus(rho) &&
            l->values[k].re >= (1 - 1e-10) * fmax(1, modulus(rho)))
            return sj->fail(error, "no one eigenvalue of the transition matrix dominates, so the "
                                   "theory gives no verdict");
    if (nonnegative) { /* Perron and Frobenius: the modulus decides alone */
        resonant = fabs(modulus(rho) - 1) <= l->resolution;
        candidate = resonant || modulus(rho) > 1;
    } else {
        candidate = candidate && lap_stays_small(l, l->right, false) &&
                    skipped_variables_stay_small(l, resonant);
    }
    if (candidate && resonant)
        put_text(map, "stability", "resonant");
    else
        put_class(l, candidate, map);
    return true;
}
