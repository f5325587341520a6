/* The example of Postlethwaite and Dawes, with a quintic term that can change its criticality. */
#include "sojourn/plugin.h"

static const sj_parameter parameters[] = {
    {"n", "integer", "the number of variables", .range = "[3, 5000]", .required = true},
    {"c", "number", "the contracting rate", .required = true},
    {"e", "number", "the expanding rate", .required = true},
    {"s", "numbers",
     "the transverse rates s_1 to s_(n-3), or their sum, spread evenly; none at n = 3",
     .required = false},
    {"d", "number", "the coefficient of x_j x_(j+1)^2 x_(j+2)^2", .fallback = "0"},
    {0}};

static bool check_transverse(const sj_value *params, size_t n, sj_error *error) {
    const sj_value *s = sj->get(params, "s");
    if (!s && n > 3)
        return sj->reject(error, params,
                          "cyclic needs 's' (the transverse rates) when n > 3; it is missing");
    if (sj->type(s) == SJ_LIST && sj->length(s) != n - 3)
        return sj->reject(
            error, s, "'s' has %zu entries, and n = %zu needs %zu; or give one number, their sum",
            sj->length(s), n, n - 3);
    if (sj->type(s) == SJ_NUMBER && n == 3 && sj->number(s) != 0)
        return sj->reject(error, s, "there is no transverse rate at n = 3; leave 's' out");
    return true;
}

/* Equal rates multiply what is left of U, so that a large n costs n terms and not n^2. */
static const char *transverse_term(const sj_value *s, size_t n) {
    if (n == 3)
        return "0";
    if (sj->type(s) == SJ_LIST)
        return "sum(s[k]*x[j-1-k]^2, k, 1, n-3)";
    return n <= 6 ? "s/(n-3)*sum(x[j-1-k]^2, k, 1, n-3)"
                  : "s/(n-3)*(U - x[j-1]^2 - x[j]^2 - x[j+1]^2)";
}

static sj_value *map_of(const char *key, sj_value *item) {
    sj_value *map = sj->new_map();
    sj->put(map, key, item);
    return map;
}

static sj_value *equations(const sj_value *params, sj_error *error) {
    size_t n = (size_t)sj->number(sj->get(params, "n"));
    if (!check_transverse(params, n, error))
        return NULL;
    sj_value *field = map_of("size", sj->new_text("n")), *initial = sj->new_list();
    sj->put(field, "define", map_of("U", sj->new_text("sum(x[k]^2, k, 1, n)")));
    sj->put(field, "equations",
            map_of("x[j]",
                   sj->new_text("x[j]*(1 - U - c*x[j+1]^2 - %s + e*x[j-1]^2 + d*x[j+1]^2*x[j+2]^2)",
                                transverse_term(sj->get(params, "s"), n))));
    for (size_t j = 0; j < n; j++)
        sj->push(initial, sj->new_number(j == 0 ? 0.9 : j == 1 ? 0.1 : 0.01));
    sj->put(field, "initial", initial);
    return field;
}

static const sj_field_plugin cyclic = {
    SJ_PLUGIN(sj_field_plugin, SJ_FIELD, "cyclic",
              "The paper's example: x_j' = x_j (1 - sum x_i^2 - c x_(j+1)^2 - ... - s_1 x_(j-2)^2 "
              "+ e x_(j-1)^2)",
              parameters),
    .equations = equations,
};

SJ_EXPORT(&cyclic.plugin)
