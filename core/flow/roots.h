/* Finds each change of sign of a function over a step, in order, however close together. */
#ifndef FLOW_ROOTS_H
#define FLOW_ROOTS_H

#include "sojourn/types.h"

typedef struct {
    bool (*value)(void *context, double s, double *value, sj_error *error);
    void *context;
    sj_error *error;

    /* The search has passed `s`, where the function is `at`. `side` is the sign that it last had:
     * a zero changes nothing until the function leaves it, so a root on a step's end counts once.
     */
    double s, at;
    int side;
    int unwanted; /* a root that leads to this side is not worth locating; 0 if all are */

    double root, beyond; /* the last root, and the nearest point known to be past it */
} search;

typedef enum { SEARCH_FAILED, SEARCH_CLEAR, SEARCH_FOUND } search_result;

/* Goes on to the next root, or to `end`, where the function is `at_end`. */
search_result search_next(search *w, double end, double at_end);

/* Whether rough values, evenly spaced over a step, stay so far from zero that it holds no root. */
enum { ROUGH_SAMPLES = 5 };
bool search_can_skip(const double *values, size_t stride);

int sign_of(double value);

#endif
