/* The memory of some lanes. Each array has one entry a lane for each of its items. */
#ifndef TAYLOR_BLOCK_H
#define TAYLOR_BLOCK_H

#include <stddef.h>
#include <stdint.h>

/* Items of `each`, which has one set for each coordinate, and of `once`. */
enum { LOW, FLOOR, RELATIVE, RISES, BELOW, ABOVE, LAST_SLOPE, INCREMENT, EACH_ITEMS };
enum { TIME, TIME_LOW, END, PACE, STEPS_LEFT, ACTIVE, HALTED, ONCE_ITEMS };

/* Why a lane has HALTED; 0 if it has not. */
enum { HALT_CALM = 1, HALT_OTHER = 2 };

/* Odd, as rows a power of two apart would collide in the cache. */
#define STRIDE(order) (((order) + 1) | 1)

typedef struct {
    const void *program; /* for the interpreter */
    double *series;      /* row r has its orders from item r * STRIDE(order) on */
    double *coefficients, *each, *once;
    double safety;   /* the share of the radius of convergence to step */
    double max_step; /* and the rest as in sj_lanes */
    double calm;
    int boxed;
    const uint32_t *exponents; /* as in the program */
    size_t exponent_count;
} block;

/* The step may grow by this factor. It guards against a series whose last terms happen to vanish.
 */
#define GROWTH 8.0

#endif
