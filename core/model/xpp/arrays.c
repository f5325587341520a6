/* Arrays are a matter of text: a line with [1..4], or a block between %[1..4] and %, is repeated
 * with a number in place of each bracket. */
#include "base/limits.h"
#include "model/xpp/reader.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    bool given;
    long first, last;
} range;

typedef struct {
    reader *r;
    size_t bytes;
} expansion;

static bool read_whole(cursor *c, long *number) {
    char *end = NULL;
    cursor_peek(c);
    *number = strtol(c->at, &end, 10);
    if (end == c->at || *number > INT32_MAX || *number < -INT32_MAX)
        return false;
    c->at = end;
    return true;
}

static range read_range(cursor *c) {
    range span = {0};
    cursor ahead = *c;
    if (!read_whole(&ahead, &span.first) || !cursor_accept(&ahead, "..") ||
        !read_whole(&ahead, &span.last))
        return (range){0};
    span.given = true;
    *c = ahead;
    return span;
}

static range find_range(const xpp_line *line) {
    range span = {0};
    for (const char *at = line->text; !span.given && (at = strchr(at, '['));)
        span = read_range(&(cursor){line, ++at});
    return span;
}

static bool read_index(cursor *c, range span, long j, long *index) {
    *index = j;
    if (read_range(c).given)
        return true;
    if (!span.given || !cursor_accept(c, "j"))
        return read_whole(c, index);
    char sign = cursor_peek(c);
    long other = 0;
    if (sign != '+' && sign != '-' && sign != '*')
        return true;
    c->at++;
    bool read = read_whole(c, &other);
    *index = sign == '*' ? j * other : sign == '+' ? j + other : j - other;
    return read;
}

static bool substitute(reader *r, const xpp_line *from, range span, long j, xpp_line *to) {
    for (cursor c = {from, from->text}; *c.at;) {
        cursor start = c;
        size_t offset = from->offsets[c.at - from->text];
        long index = 0;
        if (*c.at++ != '[') {
            line_add(to, *start.at, offset);
            continue;
        }
        if (!read_index(&c, span, j, &index) || !cursor_accept(&c, "]"))
            return FAIL(r, start,
                        "expected a range such as [1..9], a number, or in an array one of "
                        "[j], [j+1], [j-1] and [j*2]");
        char digits[24];
        snprintf(digits, sizeof digits, "%ld", index);
        for (const char *digit = digits; *digit; digit++)
            line_add(to, *digit, offset);
    }
    line_close(to, from->offsets[from->length]);
    return true;
}

static bool repeat(expansion *e, const xpp_line *lines, size_t count, range span) {
    reader *r = e->r;
    if (count > 0 && (span.last < span.first || span.last - span.first >= LIMIT_VARIABLES))
        return FAIL(r, cursor_start(lines), "an array needs from 1 member to the limit of %d",
                    LIMIT_VARIABLES);
    for (long j = span.first; count > 0 && j <= span.last; j++) {
        for (const xpp_line *line = lines; line < lines + count; line++) {
            APPEND(r->lines, r->line_count, (xpp_line){.file = r->file, .in_array = span.given});
            if (!substitute(r, line, span, j, &r->lines[r->line_count - 1]))
                return false;
            e->bytes += r->lines[r->line_count - 1].length + sizeof(statement);
            if (e->bytes > LIMIT_FILE_BYTES)
                return FAIL(r, cursor_start(line),
                            "written out, the file is over the limit of %d MiB",
                            LIMIT_FILE_BYTES >> 20);
        }
    }
    return true;
}

static bool marks_block(const xpp_line *line) {
    return *cursor_start(line).at == '%';
}

static bool expand_lines(expansion *e, const xpp_line *lines, size_t count) {
    for (size_t i = 0; i < count; i++) {
        range span = find_range(&lines[i]);
        size_t first = i, length = 1;
        if (marks_block(&lines[i])) {
            for (first = ++i; i < count && !marks_block(&lines[i]);)
                i++;
            length = i - first;
            if (!span.given || i == count)
                return FAIL(e->r, cursor_start(&lines[first - 1]),
                            "a block starts with a line such as %%[1..9] and ends with %%");
        }
        if (!repeat(e, lines + first, length, span))
            return false;
    }
    return true;
}

bool xpp_expand_arrays(reader *r) {
    xpp_line *written = r->lines;
    size_t count = r->line_count;
    r->lines = NULL;
    r->line_count = 0;
    bool fine = expand_lines(&(expansion){r, 0}, written, count);
    for (size_t i = 0; i < count; i++)
        line_free(&written[i]);
    free(written);
    return fine;
}
