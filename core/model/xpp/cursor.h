/* Lines whose every byte knows its place in the file, and reading along them. Every read skips
 * the blanks before it, and one that fails moves no further. */
#ifndef MODEL_XPP_CURSOR_H
#define MODEL_XPP_CURSOR_H

#include "base/source.h"

typedef struct {
    const source *file;
    char *text;
    uint32_t *offsets; /* one for the closing NUL too */
    size_t length;
    bool in_array;
} xpp_line;

void line_add(xpp_line *line, char byte, size_t offset);
void line_close(xpp_line *line, size_t offset);
void line_free(xpp_line *line);

typedef struct {
    const xpp_line *line;
    const char *at;
} cursor;

cursor cursor_start(const xpp_line *line);
place cursor_place(cursor c);
char cursor_peek(cursor *c);
bool cursor_accept(cursor *c, const char *sign); /* in any letter case */
char *cursor_name(cursor *c);                    /* a new text, folded; NULL if there is none */
bool cursor_number(cursor *c, double *number);   /* with or without a sign */
size_t name_length(const char *text);

#endif
