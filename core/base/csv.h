/* Cells of a CSV file. */
#ifndef BASE_CSV_H
#define BASE_CSV_H

#include "base/memory.h"

/* Quoted where needed. Text that a spreadsheet would run as a formula gets a ' before it. */
void csv_write_text(buffer *out, const char *text);

/* A number, a truth value or text; anything else is an empty cell. */
void csv_write(buffer *out, const sj_value *value);

#endif
