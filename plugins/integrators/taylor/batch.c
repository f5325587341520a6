/* Keeps every lane of the vector unit supplied with a trajectory. */
#include "batch.h"

#include "common/support.h"
#include "engine.h"

enum { MOST_LANES = 8, STEPS_AT_A_TIME = 4096 };

static void load(engine *e, size_t i, const sj_lane *lane) {
    const program *p = &e->program;
    const block *b = &e->block;
    size_t lanes = e->set->lanes;
    program_bind(p, lane->fixed, b->coefficients + i, lanes);
    for (size_t j = 0; j < p->n; j++) {
        const sj_lane_coordinate *c = &lane->coordinates[j];
        const double items[EACH_ITEMS] = {[LOW] = c->low,          [FLOOR] = c->floor,
                                          [RELATIVE] = !c->is_log, [RISES] = c->can_rise ? 4 : 0,
                                          [BELOW] = c->below,      [ABOVE] = c->above,
                                          [LAST_SLOPE] = 1e300};
        for (size_t k = 0; k < EACH_ITEMS; k++)
            b->each[(j * EACH_ITEMS + k) * lanes + i] = items[k];
        b->series[j * STRIDE(p->order) * lanes + i] = c->y;
        e->block.boxed |= isfinite(c->below) || isfinite(c->above);
    }
    const double items[ONCE_ITEMS] = {
        [TIME] = lane->t,    [TIME_LOW] = lane->t_low,        [END] = lane->t_end,
        [PACE] = lane->pace, [STEPS_LEFT] = lane->steps_left, [ACTIVE] = 1};
    for (size_t k = 0; k < ONCE_ITEMS; k++)
        b->once[k * lanes + i] = items[k];
}

static void unload(const engine *e, size_t i, sj_lane *lane) {
    const block *b = &e->block;
    size_t lanes = e->set->lanes;
    for (size_t j = 0; j < e->program.n; j++) {
        lane->coordinates[j].y = b->series[j * STRIDE(e->program.order) * lanes + i];
        lane->coordinates[j].low = b->each[(j * EACH_ITEMS + LOW) * lanes + i];
    }
    double *once = b->once + i;
    lane->t = once[TIME * lanes];
    lane->t_low = once[TIME_LOW * lanes];
    lane->pace = once[PACE * lanes];
    lane->steps_left = once[STEPS_LEFT * lanes];
    lane->calm = once[HALTED * lanes] == HALT_CALM;
    once[HALTED * lanes] = once[ACTIVE * lanes] = 0;
}

void run_lanes(const sj_value *params, const sj_system *system, const sj_lanes *lanes) {
    engine e;
    engine_start(&e, widest_instruction_set(), system->tape, params);
    e.block.max_step = lanes->max_step;
    e.block.calm = lanes->calm;
    sj_lane *held[MOST_LANES] = {0};
    size_t width = e.set->lanes;
    for (bool first = true, any = true; any; first = false) {
        any = false;
        for (size_t i = 0; i < width; i++) {
            bool halted = held[i] && e.block.once[HALTED * width + i] != 0;
            if (halted)
                unload(&e, i, held[i]);
            if (halted || first)
                held[i] = lanes->next(lanes->context, i);
            if ((halted || first) && held[i])
                load(&e, i, held[i]);
            any |= held[i] != NULL;
        }
        if (any)
            engine_run(&e, STEPS_AT_A_TIME);
    }
    engine_free(&e);
}
