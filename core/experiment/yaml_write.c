#include "experiment/yaml_write.h"

#include "base/json.h"
#include "base/number.h"
#include "base/value.h"
#include "experiment/yaml_read.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

static bool can_be_plain(const char *text, bool in_flow) {
    AUTO_VALUE sj_value *read_back = yaml_plain_scalar(text);
    if (read_back->type != SJ_TEXT || !(isalnum((unsigned char)text[0]) || text[0] == '('))
        return false;
    for (const char *c = text; *c; c++)
        if (!isprint((unsigned char)*c) || strchr(in_flow ? ":#,[]{}?" : ":#", *c))
            return false;
    return !text_ends_with(text, " ");
}

static void write_text(buffer *out, const char *text, bool in_flow) {
    if (can_be_plain(text, in_flow))
        buffer_put(out, text);
    else
        json_write_text(out, text);
}

static void write_flow(buffer *out, const sj_value *value, bool inside) {
    if (value->type == SJ_TEXT) {
        write_text(out, value->text, inside);
    } else if (value->type == SJ_NUMBER && !isfinite(value->number)) {
        buffer_put(out, isnan(value->number) ? ".nan" : value->number < 0 ? "-.inf" : ".inf");
    } else if (value->type == SJ_LIST || value->type == SJ_MAP) {
        buffer_put(out, value->type == SJ_MAP ? "{" : "[");
        for (size_t i = 0; i < value->count; i++) {
            buffer_put(out, i ? ", " : "");
            if (value->type == SJ_MAP) {
                write_text(out, value_key(value, i), true);
                buffer_put(out, ": ");
            }
            write_flow(out, value->items[i], true);
        }
        buffer_put(out, value->type == SJ_MAP ? "}" : "]");
    } else {
        json_write(out, value);
    }
}

static void write_block(buffer *out, const sj_value *map, int indent) {
    for (size_t i = 0; i < map->count; i++) {
        const sj_value *item = map->items[i];
        buffer_format(out, "%*s", indent, "");
        write_text(out, item->key, false);
        if (item->type == SJ_MAP && item->count > 0) {
            buffer_put(out, ":\n");
            write_block(out, item, indent + 2);
        } else {
            buffer_put(out, ": ");
            write_flow(out, item, false);
            buffer_put(out, "\n");
        }
    }
}

void yaml_write(buffer *out, const sj_value *map) {
    write_block(out, map, 0);
}
