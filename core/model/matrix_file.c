/* A matrix as a spreadsheet saves it: perhaps under a title, with labels and empty rows. */
#include "model/matrix_file.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/value.h"

#include <string.h>

bool matrix_file_is_named(const sj_value *value) {
    return value_get(value, "file") != NULL;
}

/* The last line is data, whatever stands above it. A comma comes last, as it may be decimal. */
static char separator_of(const source *file) {
    size_t end = file->length;
    while (end > 0 && strchr(" \n", file->text[end - 1]))
        end--;
    size_t start = end;
    while (start > 0 && file->text[start - 1] != '\n')
        start--;
    for (const char *mark = ";\t,"; *mark; mark++)
        if (memchr(file->text + start, *mark, end - start))
            return *mark;
    return ' ';
}

static const char *read_quoted(const char *at, buffer *text) {
    for (at++; *at && (*at != '"' || at[1] == '"'); at += 1 + (*at == '"'))
        buffer_add(text, at, 1);
    return *at ? at + 1 : at;
}

/* Leaves `at` on the separator or line end that follows. */
static sj_value *read_cell(const source *file, const char **at, char separator) {
    buffer text = {0};
    const char *start = *at + strspn(*at, " ");
    const char *rest = *start == '"' ? read_quoted(start, &text) : start;
    *at = rest + strcspn(rest, (char[]){separator, '\n', 0});
    buffer_add(&text, rest, (size_t)(*at - rest));
    while (text.length > 0 && text.text[text.length - 1] == ' ')
        text.text[--text.length] = 0;
    sj_value *cell = value_new(SJ_TEXT);
    cell->text = buffer_take(&text);
    cell->at = (place){file, (size_t)(start - file->text)};
    return cell;
}

/* Turns a cell into a number if it is one. */
static void read_number(sj_value *cell, char separator) {
    bool minus = strncmp(cell->text, "\u2212", 3) == 0;
    AUTO_FREE char *plain = text_format("%s%s", minus ? "-" : "", cell->text + (minus ? 3 : 0));
    char *comma = strchr(plain, ',');
    if (comma && separator != ',')
        *comma = '.';
    if (number_parse(plain, &cell->number))
        cell->type = SJ_NUMBER;
}

static bool is_empty(const sj_value *cell) {
    return cell->type == SJ_TEXT && !cell->text[0];
}

/* The rows that hold anything, without the empty cells at their ends. */
static sj_value *read_rows(const source *file) {
    sj_value *rows = value_new_list();
    char separator = separator_of(file);
    for (const char *at = file->text; *at; at += *at == '\n') {
        sj_value *row = value_new_list();
        row->at = (place){file, (size_t)(at - file->text)};
        bool comment = *at == '#';
        do {
            at += row->count > 0;
            value_push(row, read_cell(file, &at, separator));
            read_number(row->items[row->count - 1], separator);
        } while (*at == separator);
        while (row->count > 0 && is_empty(row->items[row->count - 1]))
            value_free(row->items[--row->count]);
        if (row->count > 0 && !comment)
            value_push(rows, row);
        else
            value_free(row);
    }
    return rows;
}

static bool ends_in_number(const sj_value *row) {
    return row->items[row->count - 1]->type == SJ_NUMBER;
}

static bool has_number(const sj_value *row) {
    for (size_t i = 0; i < row->count; i++)
        if (row->items[i]->type == SJ_NUMBER)
            return true;
    return false;
}

static sj_value *numbers_of(const sj_value *row, size_t skipped, sj_error *error) {
    AUTO_VALUE sj_value *numbers = value_placed(value_new_list(), row);
    for (size_t i = skipped; i < row->count; i++) {
        const sj_value *cell = row->items[i];
        if (cell->type != SJ_NUMBER) {
            error_in(error, cell, "expected a number, not '%s'%s", cell->text,
                     is_empty(cell) ? "; write 0 where there is no interaction" : "");
            return NULL;
        }
        value_push(numbers, value_placed(value_new_number(cell->number), cell));
    }
    return value_take(&numbers);
}

/* Labels on both sides must agree, or the matrix would be read in the wrong order. */
static bool read_labels(const sj_value *rows, size_t first, size_t skipped, names *labels,
                        sj_error *error) {
    size_t count = rows->count - first;
    const sj_value *header = first ? rows->items[first - 1] : NULL;
    bool across = header && header->count >= count && rows->items[first]->count == skipped + count;
    names top = {0};
    for (size_t i = 0; across && i < count; i++)
        names_add(&top, header->items[header->count - count + i]->text);
    bool agree = true;
    for (size_t i = 0; i < count && agree; i++) {
        const sj_value *side = skipped ? rows->items[first + i]->items[skipped - 1] : NULL;
        const char *label = side && !is_empty(side) ? side->text
                            : i < top.count         ? top.items[i]
                                                    : NULL;
        size_t column = label ? names_find(&top, label) : NO_NAME;
        if (column != NO_NAME && column != i)
            agree = error_in(error, side, "'%s' is row %zu but column %zu; put both in one order",
                             label, i + 1, column + 1);
        else if (label && labels)
            names_add(labels, label);
    }
    names_free(&top);
    return agree;
}

static sj_value *matrix_of(const sj_value *rows, names *labels, sj_error *error) {
    size_t first = 0, skipped = 0;
    while (first < rows->count && !has_number(rows->items[first]))
        first++;
    if (first == rows->count) {
        error_in(error, rows, "this file holds no numbers");
        return NULL;
    }
    const sj_value *last = rows->items[rows->count - 1];
    while (ends_in_number(last) && last->items[skipped]->type != SJ_NUMBER)
        skipped++;
    AUTO_VALUE sj_value *matrix = value_new_list();
    for (size_t i = first; i < rows->count; i++) {
        const sj_value *row = rows->items[i];
        if (row->count != rows->items[first]->count) {
            error_in(error, row, "this row has %zu cells, and the first has %zu", row->count,
                     rows->items[first]->count);
            return NULL;
        }
        if (skipped && row->count >= skipped && row->items[skipped - 1]->type == SJ_NUMBER) {
            error_in(error, last->items[skipped - 1], "expected a number, as in the rows above");
            return NULL;
        }
        sj_value *numbers = numbers_of(row, skipped, error);
        if (!numbers)
            return NULL;
        value_push(matrix, numbers);
    }
    return read_labels(rows, first, skipped, labels, error) ? value_take(&matrix) : NULL;
}

sj_value *matrix_file_read(const sj_value *reference, names *labels, sj_error *error) {
    const sj_value *name = value_get(reference, "file");
    if (!check_keys(reference, "file", "a matrix", error))
        return NULL;
    if (!value_text(name)) {
        error_in(error, name, "'file' must be a path, not %s", value_kind(name));
        return NULL;
    }
    AUTO_FREE char *path = place_path(name->at, name->text);
    const source *file = source_read(path, name->at, error);
    if (!file)
        return NULL;
    AUTO_VALUE sj_value *rows = read_rows(file);
    rows->at = (place){file, 0};
    return value_placed(matrix_of(rows, labels, error), reference);
}
