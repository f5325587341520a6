#include "common/equilibrium.h"

#include "common/support.h"

/* Above this, differences along a few variables cost less than the whole Jacobian. */
enum { LARGEST_WHOLE_JACOBIAN = 32, MOST_ITERATIONS = 40, MOST_CLAMPS = 5 };

typedef struct {
    sj_field *field;
    size_t n, l, *support;
    double *x, *growth;
    sj_error *error;
} face_point;

static size_t list_support(const double *x, size_t n, size_t *support) {
    size_t l = 0;
    for (size_t j = 0; j < n; j++)
        if (x[j] != 0)
            support[l++] = j;
    return l;
}

static bool slopes_by_differences(const face_point *p, double *slopes) {
    static const double offsets[] = {-2, 2, -1, 1},
                        weights[] = {1.0 / 12, -1.0 / 12, -2.0 / 3, 2.0 / 3};
    AUTO_FREE double *g = NEW(double, p->n);
    memset(slopes, 0, p->l * p->l * sizeof *slopes);
    for (size_t k = 0; k < p->l; k++) {
        double *x = &p->x[p->support[k]], centre = *x, h = ldexp(1, ilogb(centre) - 11);
        for (int s = 0; s < 4; s++) {
            *x = centre + offsets[s] * h;
            bool evaluated = sj->growth(p->field, 0, p->x, g, p->error);
            *x = centre;
            if (!evaluated)
                return false;
            for (size_t i = 0; i < p->l; i++)
                slopes[i * p->l + k] += weights[s] * g[p->support[i]] * centre / h;
        }
    }
    return true;
}

/* dg_i/d(ln x_k) inside the face, which is similar to the Jacobian there, and free of units. */
static bool linearise(const face_point *p, double *slopes) {
    if (!sj->growth(p->field, 0, p->x, p->growth, p->error))
        return false;
    if (p->n > LARGEST_WHOLE_JACOBIAN || !(sj->traits(p->field) & SJ_EQUATIONS))
        return slopes_by_differences(p, slopes);
    AUTO_FREE double *jacobian = NEW(double, p->n * p->n);
    if (!sj->jacobian(p->field, 0, p->x, jacobian, p->error))
        return false;
    for (size_t i = 0; i < p->l; i++) {
        for (size_t k = 0; k < p->l; k++) {
            size_t a = p->support[i], b = p->support[k];
            slopes[i * p->l + k] =
                jacobian[a * p->n + b] * (p->x[b] / p->x[a]) - (a == b ? p->growth[a] : 0);
        }
    }
    return true;
}

/* Counts the steps that would have left the face: a few of them mean that the root is outside. */
static int take_step(const face_point *p, const double *step) {
    double shortening = fmax(1, largest(step, p->l) / 10);
    bool clamped = false;
    for (size_t k = 0; k < p->l; k++) {
        double change = step[k] / shortening;
        clamped |= change < -0.9;
        p->x[p->support[k]] += p->x[p->support[k]] * fmax(change, -0.9);
    }
    return clamped;
}

bool equilibrium_refine(sj_field *field, double *x, bool *singular) {
    size_t n = sj->dimension(field);
    AUTO_FREE size_t *support = NEW(size_t, n);
    size_t l = list_support(x, n, support);
    AUTO_FREE double *work = NEW(double, n + l + l * l);
    double *step = work + n, *slopes = step + l, last = INFINITY;
    sj_error ignored;
    face_point p = {field, n, l, support, x, work, &ignored};
    *singular = false;
    for (int i = 0, clamps = 0;
         i < MOST_ITERATIONS && clamps < MOST_CLAMPS && linearise(&p, slopes); i++) {
        for (size_t k = 0; k < l; k++)
            step[k] = -p.growth[support[k]];
        if (!solve(slopes, l, 1e-11, step)) {
            for (size_t k = 0; k < l; k++)
                step[k] = -p.growth[support[k]];
            *singular = isfinite(largest(slopes, l * l)) && is_solvable(slopes, l, step);
            return false;
        }
        double size = largest(step, l);
        if (size < 1e-9 && size >= last / 2) /* rounding error has taken over */
            return true;
        clamps += take_step(&p, step);
        if (size <= DBL_EPSILON)
            return true;
        last = size;
    }
    return false;
}

equilibrium *equilibrium_new(sj_field *field, const double *x, sj_error *error) {
    size_t n = sj->dimension(field);
    equilibrium *q = NEW(equilibrium, 1);
    *q = (equilibrium){
        .n = n, .support = NEW(size_t, n), .x = copy_of(x, n), .rate = NEW(double, n)};
    size_t l = q->l = list_support(x, n, q->support);
    q->radial = NEW(eigenvalue, l);
    AUTO_FREE double *slopes = NEW(double, l *l);
    bool found =
        linearise(&(face_point){field, n, l, q->support, q->x, q->rate, error}, slopes) &&
        ((isfinite(largest(q->rate, n)) && eigenvalues_of(slopes, l, q->radial, NULL)) ||
         sj->fail(error, "the growth rates or their derivatives are not finite at an equilibrium"));
    if (!found) {
        equilibrium_free(q);
        return NULL;
    }
    for (size_t k = 0; k < l; k++)
        q->rate[q->support[k]] = 0;
    q->scale = fmax(largest(q->rate, n), l ? modulus(q->radial[0]) : 0);
    sort_by_real_part(q->radial, l);
    return q;
}

void equilibrium_free(equilibrium *q) {
    if (!q)
        return;
    free(q->support);
    free(q->x);
    free(q->rate);
    free(q->radial);
    free(q->name);
    free(q->leaving);
    free(q);
}

double equilibrium_noise(const equilibrium *q) {
    return 1e-12 * q->scale;
}

bool equilibrium_is_hyperbolic(const equilibrium *q) {
    for (size_t j = 0; j < q->n; j++)
        if (q->x[j] == 0 && fabs(q->rate[j]) <= equilibrium_noise(q))
            return false;
    for (size_t k = 0; k < q->l; k++)
        if (fabs(q->radial[k].re) <= 100 * equilibrium_noise(q))
            return false;
    return true;
}

bool equilibrium_is_radially_stable(const equilibrium *q) {
    return q->l == 0 || q->radial[0].re < -100 * equilibrium_noise(q);
}

bool equilibrium_is_invaded_by(const equilibrium *q, size_t variable) {
    return q->rate[variable] > equilibrium_noise(q);
}

size_t equilibrium_fastest(const equilibrium *q) {
    size_t best = q->n;
    for (size_t j = 0; j < q->n; j++)
        if (equilibrium_is_invaded_by(q, j) &&
            (best == q->n || q->rate[j] > q->rate[best] + equilibrium_noise(q)))
            best = j;
    return best;
}

int equilibrium_order(const equilibrium *a, const equilibrium *b) {
    for (size_t k = 0; k < a->l && k < b->l; k++)
        if (a->support[k] != b->support[k])
            return a->support[k] < b->support[k] ? -1 : 1;
    if (a->l != b->l)
        return a->l < b->l ? -1 : 1;
    for (size_t j = 0; j < a->n; j++)
        if (fabs(a->x[j] - b->x[j]) > 1e-7 * a->x[j])
            return a->x[j] < b->x[j] ? -1 : 1;
    return 0;
}

sj_value *equilibrium_eigenvalues(const equilibrium *q) {
    AUTO_FREE eigenvalue *all = NEW(eigenvalue, q->n);
    for (size_t j = 0, k = 0; j < q->n; j++)
        all[j] = q->x[j] == 0 ? (eigenvalue){q->rate[j], 0} : q->radial[k++];
    sort_by_real_part(all, q->n);
    return new_eigenvalues(all, q->n);
}
