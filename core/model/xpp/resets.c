/* `global` lines, as resets. */
#include "model/xpp/reader.h"

/* Takes `when`. Returns the map for the new values. */
static sj_value *add_reset(reader *r, char *when, bool up, cursor at) {
    sj_value *reset = value_new_map(), *set = value_new_map();
    reset->at = set->at = cursor_place(at);
    value_put(reset, "when", xpp_text(when, at));
    value_put(reset, "direction", value_new_text(up ? "up" : "down"));
    value_put(reset, "set", set);
    value_push(r->resets, reset);
    return set;
}

/* A parameter that is reset is part of the state. */
static void make_variable(reader *r, const statement *s) {
    if (!value_get(r->params, s->name))
        return;
    value_put(r->initial, s->name, value_copy(value_get(r->params, s->name)));
    value_put(r->equations, s->name, xpp_text(text_copy("0"), s->head));
    value_put(r->params, s->name, NULL);
}

/* XPPAUT assigns in turn and we all at once, so each variable's new value stands for it in the
 * assignments that follow. */
static bool read_assignment(reader *r, cursor *c, sj_value *set, sj_value *assigned) {
    cursor start = *c;
    AUTO_FREE char *name = cursor_name(c);
    const statement *s = xpp_find(r, name);
    if (!s && name && word_among(name, "out_put arret no_interp"))
        return xpp_refuse(r, start, name, "actions other than assignments");
    if (!s || (s->kind != XPP_VARIABLE && s->kind != XPP_PARAMETER))
        return FAIL(r, start, "expected the name of a variable or a parameter");
    buffer text = {0};
    bool fine = xpp_expect(r, c, "=") && xpp_formula(r, c, assigned, &text);
    if (fine && s->kind == XPP_VARIABLE)
        value_put(assigned, name, value_new_format("(%s)", text.text));
    value_put(set, name, xpp_text(buffer_take(&text), start));
    make_variable(r, s);
    return fine;
}

static bool read_assignments(reader *r, cursor c, sj_value *set) {
    AUTO_VALUE sj_value *assigned = value_new_map();
    if (!xpp_expect(r, &c, "{"))
        return false;
    do
        if (!read_assignment(r, &c, set, assigned))
            return false;
    while (cursor_accept(&c, ";") && cursor_peek(&c) != '}');
    return xpp_expect(r, &c, "}") && xpp_expect_end(r, c);
}

bool xpp_reset(reader *r, const statement *s) {
    cursor c = s->body;
    double sign = 0;
    if (!cursor_number(&c, &sign) || (sign != 1 && sign != -1 && sign != 0))
        return FAIL(r, s->body, "expected the direction, 1 or -1");
    if (sign == 0)
        return xpp_refuse(r, s->head, "global 0", "resets that wait for an exact zero");
    bool braced = cursor_accept(&c, "{");
    buffer when = {0};
    bool fine = xpp_formula(r, &c, NULL, &when) && (!braced || xpp_expect(r, &c, "}"));
    sj_value *set = add_reset(r, buffer_take(&when), sign > 0, s->head);
    return fine && read_assignments(r, c, set);
}
