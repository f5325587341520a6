/* The map of one lap near a cycle: y -> M y + b on the logs of the small variables.
 *
 * It is taken on the connection that has the fewest small variables, over those that the cycle
 * uses: the block. A variable that is zero on the whole cycle only adds an eigenvalue 1. */
#ifndef COMMON_LAP_H
#define COMMON_LAP_H

#include "common/cycle.h"

typedef struct {
    const cycle *cycle;
    size_t start;     /* the connection */
    size_t p, *block; /* its variables */
    double *matrix;
    eigenvalue *values;   /* by falling modulus; the first is rho */
    double *right, *left; /* of rho, where it is real; `right` sums to a negative number */
    double resolution;    /* how near rho can be to 1 before rounding decides the side */
} lap;

bool lap_start(lap *l, const cycle *c, sj_error *error);
#define AUTO_LAP __attribute__((cleanup(lap_free)))
void lap_free(lap *l);

/* Takes n logs y along connection i and past the next node, and returns the time spent there.
 * Without `jumps` the map is its linear part. */
double lap_pass(const cycle *c, size_t i, bool jumps, double *y);

/* All n logs on the starting connection, from those of the block. */
void lap_spread(const lap *l, const double *block, bool jumps, double *y);

bool lap_rho_is_real_and_simple(const lap *l);

/* Whether logs that start as `block` are negative on every connection of a lap. */
bool lap_stays_small(const lap *l, const double *block, bool jumps);

/* The fixed point on the block. */
bool lap_fixed_point(const lap *l, double *block);

/* The limit of period * (1 - rho), and its change for a unit error in each jump of connection i. */
double lap_period_coefficient(const lap *l);
double lap_sensitivity(const lap *l, size_t i);

#endif
