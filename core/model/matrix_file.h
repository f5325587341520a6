/* A parameter written {file: matrix.csv}. */
#ifndef MODEL_MATRIX_FILE_H
#define MODEL_MATRIX_FILE_H

#include "base/names.h"

bool matrix_file_is_named(const sj_value *value);

/* A new list of rows. `labels`, unless NULL, gets the names of the rows or columns, if any. */
sj_value *matrix_file_read(const sj_value *reference, names *labels, sj_error *error);

#endif
