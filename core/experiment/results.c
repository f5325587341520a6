#include "experiment/results.h"

#include "base/csv.h"
#include "base/error.h"
#include "base/json.h"
#include "base/value.h"

#include <errno.h>
#include <string.h>

typedef void scalar_visitor(void *context, const char *column, const sj_value *scalar);

static void flatten(const sj_value *map, const char *prefix, scalar_visitor *visit, void *context) {
    for (size_t i = 0; value_key(map, i); i++) {
        const sj_value *item = value_at(map, i);
        if (item->type == SJ_LIST || item->type == SJ_NULL)
            continue;
        AUTO_FREE char *joined = prefix ? text_format("%s.%s", prefix, item->key) : NULL;
        const char *name = joined ? joined : item->key;
        if (item->type == SJ_MAP)
            flatten(item, name, visit, context);
        else
            visit(context, name, item);
    }
}

static void note_column(void *columns, const char *column, const sj_value *scalar) {
    (void)scalar;
    buffer_add(columns, column, strlen(column) + 1);
}

row_text row_text_of(const sj_value *row) {
    row_text text = {.failed = value_get(row, "error") != NULL};
    json_write(&text.json, row);
    flatten(row, NULL, note_column, &text.columns);
    return text;
}

void row_text_free(row_text *row) {
    free(row->json.text);
    free(row->columns.text);
    *row = (row_text){0};
}

bool results_open(results *r, const char *folder, sj_error *error) {
    *r = (results){.folder = folder};
    AUTO_FREE char *path = text_format("%s/results.json", folder);
    if (!output_open(&r->json, path, error))
        return false;
    fputs("{\"rows\": [", r->json.file);
    return true;
}

bool results_add(results *r, const row_text *row, sj_error *error) {
    r->failed += row->failed;
    for (size_t at = 0; at < row->columns.length; at += strlen(row->columns.text + at) + 1)
        names_add(&r->columns, row->columns.text + at);
    return (fputs(r->count++ ? ",\n" : "\n", r->json.file) >= 0 &&
            fputs(row->json.text, r->json.file) >= 0) ||
           error_set(error, "cannot write %s: %s", r->json.path, strerror(errno));
}

typedef struct {
    const names *columns;
    const sj_value **cells;
} csv_row;

static void place_cell(void *context, const char *column, const sj_value *scalar) {
    const csv_row *row = context;
    size_t index = names_find(row->columns, column);
    if (index != NO_NAME)
        row->cells[index] = scalar;
}

/* The header if `row` is NULL. */
static void write_csv_line(results *r, const sj_value *row, FILE *file) {
    AUTO_FREE const sj_value **cells = NEW(const sj_value *, r->columns.count);
    flatten(row, NULL, place_cell, &(csv_row){&r->columns, cells});
    buffer line = {0};
    for (size_t i = 0; i < r->columns.count; i++) {
        buffer_put(&line, i ? "," : "");
        if (row)
            csv_write(&line, cells[i]);
        else
            csv_write_text(&line, r->columns.items[i]);
    }
    AUTO_FREE char *text = buffer_take(&line);
    fprintf(file, "%s\n", text);
}

static void write_csv_rows(results *r, FILE *json, FILE *csv) {
    char *line = NULL;
    size_t room = 0;
    for (ssize_t length = 0; (length = getline(&line, &room, json)) >= 2;) {
        if (line[length - 2] == ',')
            line[length - 2] = 0;
        AUTO_VALUE sj_value *row = json_read(line); /* the first and last lines are no JSON */
        if (row)
            write_csv_line(r, row, csv);
    }
    free(line);
}

/* The columns are known only after the last row, so the CSV is made from the finished JSON. */
bool results_finish(results *r, sj_error *error) {
    AUTO_FREE char *json_path = text_copy(r->json.path);
    AUTO_FREE char *csv_path = text_format("%s/results.csv", r->folder);
    fputs("\n]}\n", r->json.file);
    if (!output_close(&r->json, error))
        return false;
    FILE *json = fopen(json_path, "re");
    if (!json)
        return error_set(error, "cannot read %s: %s", json_path, strerror(errno));
    output csv;
    bool opened = output_open(&csv, csv_path, error);
    if (opened) {
        write_csv_line(r, NULL, csv.file);
        write_csv_rows(r, json, csv.file);
    }
    fclose(json);
    return opened && output_close(&csv, error);
}

void results_free(results *r) {
    output_discard(&r->json);
    names_free(&r->columns);
}
