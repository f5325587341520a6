/* Experiments that are, or name, an XPPAUT file. */
#ifndef EXPERIMENT_ODE_FILE_H
#define EXPERIMENT_ODE_FILE_H

#include "sojourn/types.h"

/* The experiment that simulates the file. `script` is the one that will run, if not simulate. */
sj_value *ode_file_experiment(const char *path, const char *script, sj_error *error);

/* If the field is such a file: respells the names that refer to it, and gives its start to the
 * scripts that would otherwise start from a cycle. */
bool ode_file_adapt(sj_value *tree, sj_error *error);

#endif
