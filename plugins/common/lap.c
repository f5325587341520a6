#include "common/lap.h"

#include "common/support.h"

double lap_pass(const cycle *c, size_t i, bool jumps, double *y) {
    const equilibrium *next = cycle_node(c, i + 1);
    size_t k = cycle_link(c, i + 1)->along;
    for (size_t j = 0; jumps && j < c->n; j++)
        y[j] += cycle_link(c, i)->jump[j];
    double dwell = -y[k] / next->rate[k];
    for (size_t j = 0; j < c->n; j++)
        y[j] += next->rate[j] * dwell;
    y[k] = 0;
    return dwell;
}

void lap_spread(const lap *l, const double *block, bool jumps, double *y) {
    const equilibrium *q = cycle_node(l->cycle, l->start);
    for (size_t j = 0; j < q->n; j++)
        y[j] = jumps && q->x[j] != 0 ? log(q->x[j]) : 0;
    for (size_t k = 0; block && k < l->p; k++)
        y[l->block[k]] = block[k];
}

/* From connection `from` round to the start. Gives the block's logs, and returns the time taken. */
static double finish_lap(const lap *l, size_t from, bool jumps, double *y, double *block) {
    double time = 0;
    for (size_t i = from; i < l->start + l->cycle->m; i++)
        time += lap_pass(l->cycle, i, jumps, y);
    for (size_t k = 0; k < l->p; k++)
        block[k] = y[l->block[k]];
    return time;
}

static double go_round(const lap *l, const double *from, bool jumps, double *to) {
    AUTO_FREE double *y = NEW(double, l->cycle->n);
    lap_spread(l, from, jumps, y);
    return finish_lap(l, l->start, jumps, y, to);
}

static void choose_block(lap *l) {
    const cycle *c = l->cycle;
    for (size_t i = 0; i < c->m; i++) {
        l->start = cycle_node(c, i)->l > cycle_node(c, l->start)->l ? i : l->start;
        l->resolution += 8 * DBL_EPSILON * cycle_node(c, i)->scale /
                         cycle_node(c, i)->rate[cycle_link(c, i)->along];
    }
    for (size_t j = 0; j < c->n; j++)
        if (cycle_uses(c, j) && !cycle_is_present(c, l->start, j))
            APPEND(l->block, l->p, j);
}

bool lap_start(lap *l, const cycle *c, sj_error *error) {
    *l = (lap){.cycle = c};
    choose_block(l);
    size_t p = l->p;
    l->matrix = NEW(double, p *(p + 2));
    l->right = l->matrix + p * p;
    l->left = l->right + p;
    l->values = NEW(eigenvalue, p);
    for (size_t k = 0; k < p; k++) { /* the transpose first, a column at a time */
        l->left[k] = 1;
        go_round(l, l->left, false, l->matrix + k * p);
        l->left[k] = 0;
    }
    bool found = p > 0 && eigenvalues_of(l->matrix, p, l->values, l->left);
    if (found)
        transpose(l->matrix, p);
    if (!found || !eigenvalues_of(l->matrix, p, l->values, l->right))
        return sj->fail(
            error,
            "the eigenvalues of the cycle's transition matrix cannot be computed in doubles");
    double sum = 0;
    for (size_t k = 0; k < p; k++)
        sum += l->right[k];
    for (size_t k = 0; k < p; k++)
        l->right[k] *= sum > 0 ? -1 : 1;
    return true;
}

void lap_free(lap *l) {
    free(l->block);
    free(l->matrix);
    free(l->values);
    *l = (lap){0};
}

bool lap_rho_is_real_and_simple(const lap *l) {
    return l->values[0].im == 0 &&
           (l->p == 1 || modulus(l->values[1]) < (1 - 1e-10) * modulus(l->values[0]));
}

bool lap_stays_small(const lap *l, const double *block, bool jumps) {
    const cycle *c = l->cycle;
    AUTO_FREE double *y = NEW(double, c->n);
    lap_spread(l, block, jumps, y);
    for (size_t i = l->start; i < l->start + c->m; i++) {
        for (size_t j = 0; j < c->n; j++)
            if (!(y[j] < 0) && !cycle_is_present(c, i, j) && cycle_uses(c, j))
                return false;
        lap_pass(c, i, jumps, y);
    }
    return true;
}

bool lap_fixed_point(const lap *l, double *block) {
    AUTO_FREE double *matrix = NEW(double, l->p * l->p);
    for (size_t i = 0; i < l->p * l->p; i++)
        matrix[i] = (i / l->p == i % l->p) - l->matrix[i];
    go_round(l, NULL, true, block);
    return solve(matrix, l->p, 0, block);
}

/* The fixed point tends to v (w.b) / ((w.v)(1 - rho)), and the period is linear in it. */
static double time_per_offset(const lap *l) {
    AUTO_FREE double *image = NEW(double, l->p);
    return go_round(l, l->right, false, image) / dot(l->left, l->right, l->p);
}

double lap_period_coefficient(const lap *l) {
    AUTO_FREE double *b = NEW(double, l->p);
    go_round(l, NULL, true, b);
    return dot(l->left, b, l->p) * time_per_offset(l);
}

double lap_sensitivity(const lap *l, size_t i) {
    size_t n = l->cycle->n;
    AUTO_FREE double *y = NEW(double, n + l->p);
    double sum = 0;
    for (size_t j = 0; j < n; j++) {
        memset(y, 0, n * sizeof *y);
        y[j] = 1;
        finish_lap(l, i < l->start ? i + l->cycle->m : i, false, y, y + n);
        sum += fabs(dot(l->left, y + n, l->p));
    }
    return sum * fabs(time_per_offset(l));
}
