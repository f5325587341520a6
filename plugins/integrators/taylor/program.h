/* A tape lowered to recurrences on Taylor series. Each row holds one series. */
#ifndef TAYLOR_PROGRAM_H
#define TAYLOR_PROGRAM_H

#include "sojourn/tape.h"

typedef enum {
    STEP_TIME,
    STEP_LINEAR,   /* coefficient b, plus `c` terms from term a on */
    STEP_MULTIPLY, /* rows a and b */
    STEP_SQUARE,
    STEP_DIVIDE,
    STEP_GROWTH, /* coefficient c times exp(function * y_a), where row b is the slope of y_a */
    STEP_CHAIN, /* `function` of row a and coefficient c; its slope is coefficient d * row b * a' */
    STEP_ANGLE, /* atan2 of rows a and b, with the slope c * a' - d * b' for rows c and d */
} step_kind;

typedef struct {
    uint32_t kind, out, a, b, c, d, function;
} instruction;

typedef struct {
    uint32_t row, coefficient;
} term;

/* A number that does not vary: `factor` times an earlier coefficient, times a fixed value of the
 * tape unless that is NONE, plus another earlier coefficient. */
typedef struct {
    double factor;
    uint32_t times, fixed, plus, unused;
} coefficient;

#define NONE UINT32_MAX
enum { NOUGHT, UNIT, MINUS_UNIT }; /* the first three coefficients */

/* Rows 0 to n - 1 are the state. */
typedef struct {
    size_t n, order, rows;
    const uint32_t *slopes; /* the row of each */
    instruction *instructions;
    term *terms;
    coefficient *coefficients;
    /* The arguments of exp, tanh and erf. Far from 0 these functions are flat to every order, so
     * their series give no warning of a turn ahead; the step must watch the argument itself. */
    uint32_t *exponents;
    size_t instruction_count, term_count, coefficient_count, exponent_count;
} program;

/* Whether every operation has a series. Unless `asked`, also whether none can meet a branch point.
 */
bool program_suits(const sj_tape *tape, bool asked);

program program_of(const sj_tape *tape, size_t order);
void program_free(program *p);

/* Writes coefficient k to out[k * stride]. */
void program_bind(const program *p, const double *fixed, double *out, size_t stride);

#endif
