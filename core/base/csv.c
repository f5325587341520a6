#include "base/csv.h"

#include "base/number.h"
#include "base/value.h"

#include <string.h>

void csv_write_text(buffer *out, const char *text) {
    const char *quote = strpbrk(text, ",;\"\t\r\n") ? "\"" : "";
    char first = text[strspn(text, " ")];
    buffer_put(out, quote);
    if (first && strchr("=+-@\t\r", first))
        buffer_put(out, "'");
    for (; *text; text++) {
        buffer_add(out, text, 1);
        if (*text == '"')
            buffer_put(out, "\"");
    }
    buffer_put(out, quote);
}

void csv_write(buffer *out, const sj_value *value) {
    if (value_type(value) == SJ_NUMBER)
        buffer_put(out, number_format(value->number).text);
    else if (value_type(value) == SJ_BOOLEAN)
        buffer_put(out, value->truth ? "true" : "false");
    else if (value_type(value) == SJ_TEXT)
        csv_write_text(out, value->text);
}
