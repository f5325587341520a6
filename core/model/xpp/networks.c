/* `special` sums over arrays. Each becomes a function of J, its output's index, that sums over I.
 */
#include "base/limits.h"
#include "base/number.h"
#include "model/xpp/reader.h"

typedef struct {
    reader *r;
    cursor c;
    const char *weights;
    buffer text;
} network;

static bool read_count(network *n, long *count) {
    cursor start = n->c;
    double number = 0;
    if (!cursor_number(&n->c, &number) || !number_is_whole(number) || number < 1 ||
        number > LIMIT_VARIABLES)
        return FAIL(n->r, start, "expected a count from 1 to the limit of %d", LIMIT_VARIABLES);
    *count = (long)number;
    return xpp_expect(n->r, &n->c, ",");
}

/* A name of a kind from `first` to `last`, and the comma after it if there is one. */
static const statement *read_name(network *n, xpp_kind first, xpp_kind last, const char *what) {
    cursor start = n->c;
    AUTO_FREE char *name = cursor_name(&n->c);
    const statement *s = xpp_find(n->r, name);
    cursor_accept(&n->c, ",");
    if (s && s->kind >= first && s->kind <= last)
        return s;
    FAIL(n->r, start, "expected the name of %s", what);
    return NULL;
}

static const char *read_table(network *n) {
    const statement *s = read_name(n, XPP_TABLE, XPP_TABLE, "a table");
    return s ? s->name : NULL;
}

static bool read_member(network *n, const char *offset, buffer *out) {
    const statement *s = read_name(n, XPP_VARIABLE, XPP_QUANTITY, "an array's first member");
    if (s)
        xpp_shift(n->r, s, offset, out);
    return s != NULL;
}

/* u(offset), or f(u(offset), v(J)) */
static bool read_input(network *n, bool paired, const char *offset) {
    if (!paired)
        return read_member(n, offset, &n->text);
    buffer pair = {0};
    bool fine = read_member(n, offset, &pair);
    buffer_put(&pair, ", ");
    fine = fine && read_member(n, "J", &pair);
    const statement *f = fine ? read_name(n, XPP_FUNCTION, XPP_FUNCTION, "a function") : NULL;
    if (f)
        buffer_format(&n->text, "%s(%s)", f->name, pair.text);
    free(pair.text);
    return f != NULL;
}

static bool read_convolution(network *n, bool paired) {
    cursor start = n->c;
    int edge = cursor_accept(&n->c, "e") ? 'e' : cursor_accept(&n->c, "p") ? 'p' : 0;
    if (!edge && !cursor_accept(&n->c, "0") && !cursor_accept(&n->c, "z"))
        return FAIL(n->r, start, "expected even, periodic or 0");
    n->c.at += name_length(n->c.at);
    long size = 0, reach = 0;
    if (!xpp_expect(n->r, &n->c, ",") || !read_count(n, &size) || !read_count(n, &reach) ||
        !(n->weights = read_table(n)))
        return false;
    AUTO_FREE char *offset =
        edge == 'p'   ? text_format("mod(J + I, %ld)", size)
        : edge == 'e' ? text_format("if(abs(J + I) < %ld, abs(J + I), abs(%ld - abs(J + I)))", size,
                                    2 * size - 2)
                      : text_copy("J + I");
    if (edge)
        buffer_put(&n->text, "sum((");
    else
        buffer_format(&n->text, "sum(if(J + I < 0 or J + I >= %ld, 0, ", size);
    bool fine = read_input(n, paired, offset);
    buffer_format(&n->text, ")*%s_At(I + %ld), I, -%ld, %ld)", n->weights, reach, reach, reach);
    return fine;
}

static bool read_product(network *n, bool paired, bool sparse) {
    long first = 0, second = 0;
    if (!read_count(n, &first) || !read_count(n, &second) || !(n->weights = read_table(n)))
        return false;
    long terms = sparse ? second : first;
    const char *sources = sparse ? read_table(n) : "";
    if (!sources)
        return false;
    AUTO_FREE char *offset =
        sparse ? text_format("%s_At(J*%ld + I)", sources, terms) : text_copy("I");
    buffer_format(&n->text, "sum(%s_At(J*%ld + I)*", n->weights, terms);
    bool fine = read_input(n, paired, offset);
    buffer_format(&n->text, ", I, 0, %ld)", terms - 1);
    return fine;
}

bool xpp_network(reader *r, const statement *s) {
    network n = {.r = r, .c = s->body};
    AUTO_FREE char *form = cursor_name(&n.c);
    if (!form || !word_among(form, "conv fconv mmult fmmult sparse fsparse"))
        return xpp_refuse(r, s->body, form ? form : "special",
                          "networks other than conv, mmult and sparse");
    bool paired = form[0] == 'f';
    bool fine = xpp_expect(r, &n.c, "(") &&
                (form[paired] == 'c' ? read_convolution(&n, paired)
                                     : read_product(&n, paired, form[paired] == 's')) &&
                xpp_expect(r, &n.c, ")") && xpp_expect_end(r, n.c);
    xpp_define(r, text_format("%s(J)", s->name), buffer_take(&n.text), s->head);
    return fine;
}
