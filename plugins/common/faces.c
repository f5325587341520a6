#include "common/faces.h"

#include "common/support.h"

void affine_rates_free(affine_rates *rates) {
    free(rates->r);
    *rates = (affine_rates){0};
}

static bool growth_on_axis(sj_field *field, size_t k, double value, double *g) {
    AUTO_FREE double *x = NEW(double, sj->dimension(field));
    x[k] = value;
    return sj->growth(field, 0, x, g, &(sj_error){0});
}

/* Column k of A and its power, from three points on the axis. The first is moved out until it has
 * a clear effect, as the variable's unit may be anything. */
static bool fit_axis(sj_field *field, affine_rates *rates, size_t k, double *unit) {
    size_t n = sj->dimension(field), most = 0;
    AUTO_FREE double *g = NEW(double, 2 * n);
    double *doubled = g + n;
    *unit = 0x1p-40;
    do {
        *unit *= 0x1p10;
        if (!growth_on_axis(field, k, *unit, g))
            return false;
    } while (distance(g, rates->r, n) <= 1e-2 * largest(rates->r, n) && *unit < 0x1p40);
    if (!growth_on_axis(field, k, 2 * *unit, doubled))
        return false;
    for (size_t j = 0; j < n; j++)
        most = fabs(g[j] - rates->r[j]) > fabs(g[most] - rates->r[most]) ? j : most;
    double power = g[most] == rates->r[most]
                       ? 1
                       : log2((doubled[most] - rates->r[most]) / (g[most] - rates->r[most]));
    rates->power[k] = fabs(power - round(power)) < 1e-9 ? round(power) : power;
    for (size_t j = 0; j < n; j++)
        rates->a[j * n + k] = (g[j] - rates->r[j]) / pow(*unit, rates->power[k]);
    double effect = fabs(g[most] - rates->r[most]), usual = largest(rates->r, n);
    *unit *= effect > 0 && usual > 0 ? pow(usual / effect, 1 / power) : 1;
    return power > 0;
}

static bool fits_at(sj_field *field, const affine_rates *rates, const double *x) {
    size_t n = sj->dimension(field);
    AUTO_FREE double *g = NEW(double, 2 * n);
    double *u = g + n;
    bool fits = sj->growth(field, 0, x, g, &(sj_error){0});
    for (size_t k = 0; k < n; k++)
        u[k] = pow(x[k], rates->power[k]);
    for (size_t j = 0; j < n && fits; j++) {
        double size = fabs(rates->r[j]);
        for (size_t k = 0; k < n; k++)
            size += fabs(rates->a[j * n + k] * u[k]);
        fits = fabs(rates->r[j] + dot(rates->a + j * n, u, n) - g[j]) <= 1e-10 * size;
    }
    return fits;
}

affine_rates affine_rates_of(sj_field *field) {
    size_t n = sj->dimension(field);
    affine_rates rates = {.r = NEW(double, n *(n + 2))};
    rates.power = rates.r + n;
    rates.a = rates.power + n;
    AUTO_FREE double *unit = NEW(double, 2 * n);
    double *x = unit + n;
    bool fits = growth_on_axis(field, 0, 0, rates.r);
    for (size_t k = 0; k < n && fits; k++)
        fits = fit_axis(field, &rates, k, &unit[k]);
    uint64_t stream = 1;
    for (int trial = 0; trial < 4 && fits; trial++) {
        for (size_t k = 0; k < n; k++)
            x[k] = unit[k] * (0.2 + sj->uniform(&stream)) * pow(10, trial - 2);
        fits = fits_at(field, &rates, x);
    }
    if (!fits)
        affine_rates_free(&rates);
    return rates;
}

typedef struct {
    sj_field *field;
    size_t n, l, *support;
    double *x;
    face *found;
    sj_error *error;
} hunt;

static int in_order(const void *a, const void *b) {
    return equilibrium_order(*(equilibrium *const *)a, *(equilibrium *const *)b);
}

/* A root at which one coordinate has next to no effect is a smaller face's, at a zero eigenvalue.
 */
static bool is_on_the_edge(const equilibrium *q) {
    for (size_t k = 0; k < q->l; k++)
        if (modulus(q->radial[k]) <= 1e-13 * q->scale)
            return true;
    return false;
}

static bool try_start(hunt *h) {
    bool singular = false;
    if (!equilibrium_refine(h->field, h->x, &singular)) {
        h->found->degenerate |= singular;
        return true;
    }
    for (size_t i = 0; i < h->found->count; i++)
        if (equilibrium_order(h->found->items[i], &(equilibrium){h->n, h->l, h->support, h->x}) ==
            0)
            return true;
    equilibrium *q = equilibrium_new(h->field, h->x, h->error);
    if (!q || is_on_the_edge(q)) {
        equilibrium_free(q);
        return q != NULL || h->l == 0; /* a ratio such as x / (x + y) has no value at the origin */
    }
    APPEND(h->found->items, h->found->count, q);
    return true;
}

static bool solve_affine(hunt *h, const affine_rates *rates) {
    size_t l = h->l;
    AUTO_FREE double *matrix = NEW(double, l *(l + 2));
    double *u = matrix + l * l, *right = u + l;
    for (size_t i = 0; i < l; i++) {
        u[i] = right[i] = -rates->r[h->support[i]];
        for (size_t k = 0; k < l; k++)
            matrix[i * l + k] = rates->a[h->support[i] * h->n + h->support[k]];
    }
    if (!solve(matrix, l, 1e-11, u)) {
        h->found->degenerate = is_solvable(matrix, l, right);
        return true;
    }
    for (size_t k = 0; k < l; k++) {
        if (!(u[k] > 0))
            return true;
        h->x[h->support[k]] = pow(u[k], 1 / rates->power[h->support[k]]);
    }
    return try_start(h);
}

/* On an axis every change of sign over eighteen decades is a start. */
static bool scan_axis(hunt *h) {
    size_t j = h->support[0];
    AUTO_FREE double *g = NEW(double, h->n);
    double before = NAN;
    for (int i = -240; i <= 240; i++) {
        h->x[j] = exp2(i / 8.0);
        double now = sj->growth(h->field, 0, h->x, g, &(sj_error){0}) ? g[j] : NAN;
        h->x[j] *= now == 0 ? 1 : exp2(-1 / 16.0);
        if ((now == 0 || now * before < 0) && !try_start(h))
            return false;
        before = now;
    }
    return true;
}

/* There are many large faces, so each gets fewer starts. */
static bool try_random_starts(hunt *h, const double *units) {
    int starts = h->l <= 3 || h->n <= 7 ? 24 : h->n <= 10 ? 8 : 3;
    uint64_t stream = 1;
    for (int i = 0; i < starts; i++) {
        for (size_t k = 0; k < h->l; k++) {
            double spread = i == 0 ? 0 : (i < starts / 2 ? 2 : 6) * (sj->uniform(&stream) - 0.6);
            h->x[h->support[k]] = units[h->support[k]] * exp(spread) / sqrt((double)h->l);
        }
        if (!try_start(h))
            return false;
    }
    return true;
}

bool face_search(sj_field *field, const affine_rates *rates, const double *units,
                 const char *present, face *found, sj_error *error) {
    size_t n = sj->dimension(field);
    AUTO_FREE size_t *support = NEW(size_t, n);
    AUTO_FREE double *x = NEW(double, n);
    hunt h = {field, n, 0, support, x, found, error};
    for (size_t j = 0; j < n; j++)
        if (present[j] == '1')
            support[h.l++] = j;
    bool searched = h.l == 0   ? try_start(&h)
                    : rates->r ? solve_affine(&h, rates)
                    : h.l == 1 ? scan_axis(&h)
                               : try_random_starts(&h, units);
    if (found->count > 1)
        qsort(found->items, found->count, sizeof(equilibrium *), in_order);
    found->degenerate &= found->count == 0;
    return searched;
}
