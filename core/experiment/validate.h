/* Finds what is wrong with an experiment before any point runs. */
#ifndef EXPERIMENT_VALIDATE_H
#define EXPERIMENT_VALIDATE_H

#include "experiment/worker.h"

/* Every point of a sweep is tried, up to a few thousand; of a larger one, that many, spread out. */
bool validate(const worker *w, sj_error *error);

/* Also tests a field given as functions against its own right-hand side. `report` gets a new text
 * that says what was tested, or NULL. */
bool validate_field(const worker *w, char **report, sj_error *error);

/* A new tree of a valid experiment with every default filled in, as at its first point. */
sj_value *validate_resolved(const worker *w, sj_error *error);

#endif
