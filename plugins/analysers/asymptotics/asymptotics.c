/* Closed forms for the field `cyclic`, to set beside the computed values. This is the one analyser
 * that reads a field's parameters. */
#include "common/support.h"
#include "series.h"

static bool put_formulas(const sj_value *params, sj_value *result, sj_error *error) {
    double n = option(params, "n", NAN), c = option(params, "c", NAN), e = option(params, "e", NAN);
    const sj_value *rates = sj->get(params, "s");
    double s = sj->type(rates) == SJ_NUMBER ? sj->number(rates) : 0;
    for (size_t k = 0; k < sj->length(rates); k++)
        s += sj->number(sj->at(rates, k));
    if (!(n >= 3 && c > 0 && e > 0))
        return sj->fail(error, "the paper's formulas need the parameters n, c and e of `cyclic`, "
                               "with c and e positive");
    double beta = e - c, mu = beta - s;
    put_number(result, "beta", beta);
    put_number(result, "mu", mu);
    put_number(result, "A_asymptotic", -beta * n / (2 * c));
    bool has_orbit = beta * mu > 0, cubic = option(params, "d", 0) == 0;
    if (has_orbit)
        put_number(result, "period_asymptotic", n * n * beta / (2 * c * mu));
    if (cubic)
        put_number(result, "A_exact", -n / 2 * log(e / c));
    if (cubic && has_orbit)
        put_number(result, "period_exact", n * (n - mu) * log(e / c) / (2 * mu));
    return true;
}

static void put_connection(double q, const sj_value *at, sj_value *result) {
    sj_value *quadrature = put_list(result, "u1"), *series = put_list(result, "u1_series");
    for (size_t i = 0; i < (sj->type(at) == SJ_LIST ? sj->length(at) : 1); i++) {
        double v = sj->number(sj->type(at) == SJ_LIST ? sj->at(at, i) : at);
        sj->push(quadrature, sj->new_number(u1_by_quadrature(q, v)));
        sj->push(series, sj->new_number(u1_by_series(q, v)));
    }
}

static void put_series(double q, size_t terms, sj_value *result) {
    sj_value *closed = put_list(result, "coefficients"),
             *summed = put_list(result, "coefficients_by_sum");
    sj_value *partial = put_list(result, "d");
    double d = 0;
    for (size_t k = 0; k < terms; k++) {
        d += coefficient_closed(q, k);
        sj->push(closed, sj->new_number(coefficient_closed(q, k)));
        sj->push(summed, sj->new_number(coefficient_by_double_sum(q, k)));
        sj->push(partial, sj->new_number(d));
    }
    put_number(result, "sum_c", sum_c(q));
    put_number(result, "sum_d", sum_d(q));
}

static bool run(sj_field *field, const sj_value *options, sj_value *result, sj_error *error) {
    if (!put_formulas(sj->params(field), result, error))
        return false;
    double q = 1 / option(sj->params(field), "c", NAN);
    if (sj->get(options, "at"))
        put_connection(q, sj->get(options, "at"), result);
    if (sj->get(options, "terms"))
        put_series(q, (size_t)option(options, "terms", 0), result);
    return true;
}

static const sj_parameter parameters[] = {
    {"at", "numbers", "values of v = x2^2 at which to give u1", .range = "(0, 1)"},
    {"terms", "integer", "coefficients of the series to give", .range = "[1, 500]"},
    {0}};

static const sj_parameter results[] = {
    {"beta", .help = "e - c"},
    {"mu", .help = "e - c - s, which is 0 at resonance"},
    {"A_asymptotic", .help = "the paper's first-order A, -beta n / (2c)"},
    {"period_asymptotic",
     .help = "the paper's first-order period, n^2 beta / (2 c mu), where that is positive"},
    {"A_exact", .help = "-(n/2) ln(e/c), which holds at resonance for d = 0"},
    {"period_exact",
     .help =
         "n (n - mu) ln(e/c) / (2 mu), which holds for d = 0 but for exponentially small terms"},
    {"u1", .help = "the first-order term of the connection, by quadrature"},
    {"u1_series", .help = "the same, by its series"},
    {"coefficients", .help = "c_0, c_1, ... in closed form (Lemma 2)"},
    {"coefficients_by_sum", .help = "the same by the double sum; NaN where that cancels too badly"},
    {"d", .help = "their partial sums d_0, d_1, ..."},
    {"sum_c", .help = "the infinite sum of c_k / k, summed numerically"},
    {"sum_d", .help = "the infinite sum of d_k / (k + 1), summed numerically"},
    {0}};

static const sj_analyser_plugin analyser = {
    SJ_PLUGIN(sj_analyser_plugin, SJ_ANALYSER, "asymptotics",
              "The paper's formulas for `cyclic`, and the exact ones, for comparison", parameters),
    results, run};

SJ_EXPORT(&analyser.plugin)
