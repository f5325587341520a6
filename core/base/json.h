/* Value trees as JSON. Infinities and NaN travel as "inf", "-inf" and "nan". */
#ifndef BASE_JSON_H
#define BASE_JSON_H

#include "base/memory.h"

/* On one line. Bytes that are not UTF-8 become U+FFFD. */
void json_write(buffer *out, const sj_value *value);
void json_write_text(buffer *out, const char *text);

/* NULL if it is not JSON. */
sj_value *json_read(const char *text);

#endif
