/* An equilibrium of a field whose coordinate hyperplanes are invariant. */
#ifndef COMMON_EQUILIBRIUM_H
#define COMMON_EQUILIBRIUM_H

#include "common/linear.h"

typedef struct connection connection;

typedef struct {
    size_t n, l;     /* variables, and non-zero ones */
    size_t *support; /* the l non-zero variables, in order */
    double *x;
    double *rate;       /* the eigenvalue along each absent variable; 0 on the support */
    eigenvalue *radial; /* the l eigenvalues inside its face, by falling real part */
    double scale;       /* of the largest eigenvalue */

    /* Set by the atlas. */
    char *name;
    size_t index;
    connection **leaving; /* along each variable, once followed */
} equilibrium;

/* Newton's method inside the face of the non-zero entries of x. False if it does not converge
 * there, and then `singular` says whether it stopped on a set of equilibria. */
bool equilibrium_refine(sj_field *field, double *x, bool *singular);

/* From a refined x. NULL if the field cannot be evaluated there. */
equilibrium *equilibrium_new(sj_field *field, const double *x, sj_error *error);
void equilibrium_free(equilibrium *q);

/* A rate this small is zero, as far as rounding can tell. */
double equilibrium_noise(const equilibrium *q);
bool equilibrium_is_hyperbolic(const equilibrium *q);
bool equilibrium_is_radially_stable(const equilibrium *q);
bool equilibrium_is_invaded_by(const equilibrium *q, size_t variable);

/* The fastest invader, or n if there is none. */
size_t equilibrium_fastest(const equilibrium *q);

/* By their non-zero variables: x1, x1+x2, x1+x5, x2. Twins go by their coordinates. */
int equilibrium_order(const equilibrium *a, const equilibrium *b);

/* All n, by falling real part. */
sj_value *equilibrium_eigenvalues(const equilibrium *q);

#endif
