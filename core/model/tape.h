/* Tapes: made from a graph, and run. */
#ifndef MODEL_TAPE_H
#define MODEL_TAPE_H

#include "model/graph.h"

sj_tape *tape_new(const graph *g, const node *outputs, size_t count);
/* A new tape without the terms of the log coordinates whose sign, among `parameters`, is zero. */
sj_tape *tape_without_absent(const sj_tape *tape, const double *parameters);
void tape_free(sj_tape *tape);

/* A tape with the registers to run it. */
typedef struct {
    const sj_tape *tape;
    double *registers;
} machine;

/* Computes all that depends on the parameters alone. Call it again when they change. */
void machine_bind(machine *m, const sj_tape *tape, const double *parameters);
void machine_run(const machine *m, double t, const double *y, double *outputs);
void machine_free(machine *m);

/* The first output, computed from the state's logs so that nothing underflows on the way. A
 * result below 1e-200 is squeezed into the range of a double, keeping its sign and order. */
double machine_run_wide(const machine *m, const sj_state *state);

#endif
