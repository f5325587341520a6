/* libyaml gives events. Types, aliases, merge keys, duplicate keys and limits are dealt with here.
 */
#include "experiment/yaml_read.h"

#include "base/error.h"
#include "base/limits.h"
#include "base/memory.h"
#include "base/names.h"
#include "base/number.h"
#include "base/value.h"

#include <math.h>
#include <string.h>
#include <yaml.h>

static const char QUOTE_HINT[] =
    "inside {...} or [...], put quotes round an expression that has a comma or a bracket";

typedef struct {
    sj_value *value; /* NULL while its node is still being read */
    size_t weight, depth;
} anchor;

typedef struct {
    const source *file;
    sj_error *error;
    yaml_parser_t parser;
    yaml_event_t event;
    size_t line, column, offset; /* the last mark, so that finding the next is a short walk */
    size_t depth, deepest, weight, flow_depth;
    names anchor_names;
    anchor *anchors;
    size_t anchor_count;
} reader;

static place place_of(reader *r, yaml_mark_t mark) {
    if (mark.line < r->line || (mark.line == r->line && mark.column < r->column))
        r->line = r->column = r->offset = 0;
    const char *text = r->file->text;
    while (text[r->offset] &&
           (r->line < mark.line || (r->column < mark.column && text[r->offset] != '\n'))) {
        r->column = text[r->offset] == '\n' ? 0 : r->column + 1;
        r->line += text[r->offset] == '\n';
        for (r->offset++; (text[r->offset] & 0xC0) == 0x80;)
            r->offset++;
    }
    return (place){r->file, r->offset};
}

static bool refuse_syntax(reader *r) {
    const yaml_parser_t *p = &r->parser;
    const char *problem = p->problem ? p->problem : "this is not YAML";
    if (p->error == YAML_READER_ERROR)
        return error_at(r->error, (place){r->file, p->problem_offset}, "%s", problem);
    place at = place_of(r, p->problem_mark);
    if (r->file->text[at.offset] == '\t' || strstr(problem, "tab character"))
        return error_at(r->error, at, "YAML indents with spaces; replace this tab");
    if (strstr(problem, "expected ':'"))
        return error_at(r->error, place_of(r, p->context_mark),
                        "expected `key: value`, with a space after the colon");
    const char *hint =
        r->flow_depth > 0 ? QUOTE_HINT
        : strstr(problem, "mapping values")
            ? "check the indentation, and put quotes round text that has a colon"
            : "check the indentation, and put quotes round text that starts with a sign";
    return error_at(r->error, at, "%s; %s", problem, hint);
}

static bool next_event(reader *r) {
    yaml_event_delete(&r->event);
    return yaml_parser_parse(&r->parser, &r->event) || refuse_syntax(r);
}

sj_value *yaml_plain_scalar(const char *text) {
    double number = 0;
    if (number_parse(text, &number) && isfinite(number))
        return value_new_number(number);
    if (!*text || word_among(text, "~ null Null NULL"))
        return value_new(SJ_NULL);
    if (word_among(text, "true True TRUE false False FALSE"))
        return value_new_boolean(text[0] == 't' || text[0] == 'T');
    if (word_among(text + (text[0] == '-' || text[0] == '+'), ".inf .Inf .INF"))
        return value_new_number(text[0] == '-' ? -INFINITY : INFINITY);
    if (word_among(text, ".nan .NaN .NAN"))
        return value_new_number(NAN);
    bool hex = strncmp(text, "0x", 2) == 0, octal = strncmp(text, "0o", 2) == 0;
    if ((hex || octal) && text[2] &&
        !text[2 + strspn(text + 2, hex ? "0123456789abcdefABCDEF" : "01234567")])
        return value_new_number((double)strtoull(text + 2, NULL, hex ? 16 : 8));
    return value_new_text(text);
}

static bool leaves_bracket_open(const char *text) {
    int open = 0;
    for (; *text; text++)
        open += (*text == '(') - (*text == ')');
    return open > 0;
}

static sj_value *read_scalar(reader *r, place at, bool as_text) {
    const char *text = (const char *)r->event.data.scalar.value;
    bool plain = r->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    place end = place_of(r, r->event.end_mark);
    char after = r->file->text[end.offset + strspn(r->file->text + end.offset, " ")];
    r->weight += r->event.data.scalar.length / 64;
    if (strlen(text) != r->event.data.scalar.length)
        error_at(r->error, at, "text cannot hold a NUL character");
    else if (plain && r->flow_depth > 0 && after == ',' && leaves_bracket_open(text))
        error_at(r->error, at, "YAML ends '%.80s' at the comma; %s", text, QUOTE_HINT);
    else if (plain && !as_text && !text_is((const char *)r->event.data.scalar.tag, YAML_STR_TAG))
        return yaml_plain_scalar(text);
    else
        return value_new_text(text);
    return NULL;
}

static bool within_limits(reader *r, place at) {
    if (r->deepest > LIMIT_NESTING)
        return error_at(r->error, at, "this nests deeper than the limit of %d levels",
                        LIMIT_NESTING);
    return r->weight <= LIMIT_YAML_NODES ||
           error_at(r->error, at,
                    "with its aliases written out, the file is over the limit of %d nodes",
                    LIMIT_YAML_NODES);
}

static sj_value *read_alias(reader *r, place at) {
    const char *name = (const char *)r->event.data.alias.anchor;
    size_t index = names_find(&r->anchor_names, name);
    const anchor *a = index == NO_NAME ? NULL : &r->anchors[index];
    if (!a || !a->value) {
        error_at(r->error, at,
                 a ? "the alias *%s is inside the node that it names, so it would hold itself"
                   : "the alias *%s has no anchor before it",
                 name);
        return NULL;
    }
    r->weight += a->weight;
    r->deepest = r->depth + a->depth > r->deepest ? r->depth + a->depth : r->deepest;
    return within_limits(r, at) ? value_copy(a->value) : NULL;
}

static sj_value *read_node(reader *r, bool as_text);

static bool read_items(reader *r, sj_value *list) {
    while (next_event(r)) {
        if (r->event.type == YAML_SEQUENCE_END_EVENT)
            return true;
        sj_value *item = read_node(r, false);
        if (!item)
            return false;
        value_push(list, item);
    }
    return false;
}

/* A map's own keys win over merged ones, and earlier merged maps over later. */
static bool merge(reader *r, sj_value *map, const sj_value *from, names *keys) {
    for (size_t i = 0; from->type == SJ_LIST && i < from->count; i++)
        if (!merge(r, map, from->items[i], keys))
            return false;
    for (size_t i = 0; value_key(from, i); i++) {
        size_t known = keys->count;
        if (names_add(keys, value_key(from, i)) == known)
            value_put_new(map, value_key(from, i), value_copy(from->items[i]));
    }
    return from->type == SJ_LIST || from->type == SJ_MAP ||
           error_in(r->error, from, "<< merges a map, or a list of maps");
}

static bool read_entry(reader *r, sj_value *map, names *keys, sj_value *merged) {
    AUTO_VALUE sj_value *key = read_node(r, true);
    if (!key || !next_event(r))
        return false;
    if (key->type != SJ_TEXT)
        return error_in(r->error, key, "a key must be a name, not %s", value_kind(key));
    size_t known = keys->count;
    if (!text_is(key->text, "<<") && names_add(keys, key->text) != known)
        return error_in(r->error, key, "'%s' is given twice", key->text);
    AUTO_VALUE sj_value *item = read_node(r, false);
    if (!item)
        return false;
    if (item->type == SJ_NULL && r->flow_depth > 0 && number_parse(key->text, &(double){0}))
        return error_in(r->error, key,
                        "'%s' stands alone after a comma; write a decimal point, not a comma",
                        key->text);
    if (item->type == SJ_NULL && r->flow_depth > 0 && strpbrk(key->text, ":="))
        return error_in(r->error, key, "write `key: value`, with a space after the colon");
    item->key_at = key->at;
    if (text_is(key->text, "<<"))
        value_push(merged, value_take(&item));
    else
        value_put_new(map, key->text, value_take(&item));
    return true;
}

static bool read_entries(reader *r, sj_value *map) {
    names keys = {0};
    AUTO_VALUE sj_value *merged = value_new_list();
    bool fine = next_event(r);
    while (fine && r->event.type != YAML_MAPPING_END_EVENT)
        fine = read_entry(r, map, &keys, merged) && next_event(r);
    fine = fine && merge(r, map, merged, &keys);
    names_free(&keys);
    return fine;
}

static sj_value *read_collection(reader *r, place at) {
    bool is_map = r->event.type == YAML_MAPPING_START_EVENT;
    bool flow = is_map ? r->event.data.mapping_start.style == YAML_FLOW_MAPPING_STYLE
                       : r->event.data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
    AUTO_VALUE sj_value *value = value_new(is_map ? SJ_MAP : SJ_LIST);
    r->depth++;
    r->deepest = r->depth > r->deepest ? r->depth : r->deepest;
    r->flow_depth += flow;
    if (!within_limits(r, at) || !(is_map ? read_entries(r, value) : read_items(r, value)))
        return NULL;
    r->depth--;
    r->flow_depth -= flow;
    return value_take(&value);
}

/* The index of the anchor on the node that starts here, or NO_NAME. */
static size_t open_anchor(reader *r) {
    const yaml_char_t *name = r->event.type == YAML_SCALAR_EVENT ? r->event.data.scalar.anchor
                              : r->event.type == YAML_MAPPING_START_EVENT
                                  ? r->event.data.mapping_start.anchor
                                  : r->event.data.sequence_start.anchor;
    if (!name)
        return NO_NAME;
    size_t index = names_add(&r->anchor_names, (const char *)name);
    if (index == r->anchor_count)
        APPEND(r->anchors, r->anchor_count, (anchor){0});
    value_free(value_take(&r->anchors[index].value));
    return index;
}

static sj_value *read_node(reader *r, bool as_text) {
    place at = place_of(r, r->event.start_mark);
    if (r->event.type == YAML_ALIAS_EVENT)
        return read_alias(r, at);
    size_t index = open_anchor(r), weight = r->weight++, deepest = r->deepest;
    r->deepest = r->depth;
    AUTO_VALUE sj_value *value =
        r->event.type == YAML_SCALAR_EVENT ? read_scalar(r, at, as_text) : read_collection(r, at);
    if (!value || !within_limits(r, at))
        return NULL;
    value->at = at;
    if (index != NO_NAME) {
        value_free(r->anchors[index].value);
        r->anchors[index] = (anchor){value_copy(value), r->weight - weight, r->deepest - r->depth};
    }
    r->deepest = deepest > r->deepest ? deepest : r->deepest;
    return value_take(&value);
}

static sj_value *read_stream(reader *r) {
    for (int i = 0; i < 2; i++) /* the starts of the stream and of its document */
        if (!next_event(r))
            return NULL;
    if (r->event.type == YAML_STREAM_END_EVENT)
        return value_placed(value_new(SJ_NULL), &(sj_value){.at = {r->file, 0}});
    AUTO_VALUE sj_value *value = next_event(r) ? read_node(r, false) : NULL;
    while (value && next_event(r)) {
        if (r->event.type == YAML_STREAM_END_EVENT)
            return value_take(&value);
        bool is_marker = r->event.type == YAML_DOCUMENT_START_EVENT ||
                         r->event.type == YAML_DOCUMENT_END_EVENT ||
                         (r->event.type == YAML_SCALAR_EVENT && r->event.data.scalar.length == 0);
        if (!is_marker) {
            error_at(r->error, place_of(r, r->event.start_mark),
                     "a file holds one experiment, and a second starts here");
            break;
        }
    }
    return NULL;
}

sj_value *yaml_read(const source *file, sj_error *error) {
    reader r = {.file = file, .error = error};
    yaml_parser_initialize(&r.parser);
    yaml_parser_set_input_string(&r.parser, (const unsigned char *)file->text, file->length);
    sj_value *value = read_stream(&r);
    yaml_event_delete(&r.event);
    yaml_parser_delete(&r.parser);
    for (size_t i = 0; i < r.anchor_count; i++)
        value_free(r.anchors[i].value);
    free(r.anchors);
    names_free(&r.anchor_names);
    return value;
}
