/* Runs a program on one instruction set: interpreted at first, and as native code once it has run
 * long enough to repay a compiler, or has done so before. */
#ifndef TAYLOR_ENGINE_H
#define TAYLOR_ENGINE_H

#include "block.h"
#include "program.h"

/* With one lane it computes the series. With more it takes steps, `most` at most, until a lane
 * halts. */
typedef int kernel(const block *b, int most);
kernel interpret_single, interpret_portable, interpret_avx2, interpret_avx512;

typedef struct {
    const char *name, *flags;
    size_t lanes;
    kernel *interpret;
} instruction_set;

extern const instruction_set SINGLE;
/* The widest that this processor has, or a narrower one named by SOJOURN_SIMD. */
const instruction_set *widest_instruction_set(void);

typedef struct record record;

typedef struct {
    const instruction_set *set;
    program program;
    block block;
    kernel *native;
    record *record;
    double cost,
        unreported; /* estimates, in seconds: of one step, and of those not yet in the record */
} engine;

void engine_start(engine *e, const instruction_set *set, const sj_tape *tape,
                  const sj_value *params);
void engine_run(engine *e, int most);
void engine_free(engine *e);

/* generate.c: a new text of C that defines `kernel run`. */
char *generate(const program *p, size_t lanes);

#endif
