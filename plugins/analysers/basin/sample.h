/* The share of a box across a connection that follows the cycle and converges to it. */
#ifndef BASIN_SAMPLE_H
#define BASIN_SAMPLE_H

#include "common/cycle.h"

typedef struct {
    const atlas *atlas;
    const cycle *cycle;
    const sj_value *integrator;
    size_t link, laps, count;
    uint64_t stream;
    double jobs;
} sampler;

/* Sums of the samples' weights and of their squares, and their number: [0] outside the basin. */
typedef struct {
    double weight[2], square[2];
    size_t hits[2];
} tally;

bool sample_box(sampler *s, double size, tally *found, sj_error *error);

#endif
