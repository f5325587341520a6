/* The equilibria inside one face of the orthant. */
#ifndef COMMON_FACES_H
#define COMMON_FACES_H

#include "common/equilibrium.h"

/* Growth rates of the form g = r + A u, with u_k = x_k^power_k. */
typedef struct {
    double *r, *a, *power;
} affine_rates;

/* Tests the field for that form. If it lacks it, the members are NULL. */
affine_rates affine_rates_of(sj_field *field);
void affine_rates_free(affine_rates *rates);

typedef struct {
    equilibrium **items; /* in order */
    size_t count;
    bool degenerate; /* its equations are singular, and hold on a line or more */
} face;

/* `present` has a character a variable, '1' for those of the face. One linear solve where the
 * rates are affine; otherwise Newton's method from several starts near `units`, which may miss
 * some. */
bool face_search(sj_field *field, const affine_rates *rates, const double *units,
                 const char *present, face *found, sj_error *error);

#endif
