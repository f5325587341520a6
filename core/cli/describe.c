#include "base/json.h"
#include "base/value.h"
#include "cli/commands.h"
#include "flow/settings.h"
#include "lua/script.h"
#include "plugin/registry.h"

#include <stdio.h>

static const char *text_or_empty(const sj_value *value) {
    return value_text(value) ? value->text : "";
}

static void print_parameter(const sj_value *entry) {
    const sj_value *range = value_get(entry, "range"), *choices = value_get(entry, "choices");
    const sj_value *type = value_get(entry, "type"), *fallback = value_get(entry, "default");
    buffer facts = {0};
    buffer_put(&facts, type ? type->text : "any");
    if (range || choices)
        buffer_format(&facts, range ? " in %s" : ", one of: %s", (range ? range : choices)->text);
    if (fallback) {
        buffer_put(&facts, "; default ");
        json_write(&facts, fallback);
    }
    printf("  %-19s %s (%s%s)\n", entry->key, text_or_empty(value_get(entry, "help")), facts.text,
           value_truth(value_get(entry, "required")) ? "; required" : "");
    free(facts.text);
}

static void print_schema(const char *heading, const sj_value *schema) {
    if (value_length(schema) > 0)
        printf("\n%s\n", heading);
    for (size_t i = 0; i < value_length(schema); i++)
        print_parameter(value_at(schema, i));
}

/* A plugin's results are a map, and a script's a list of pairs. */
static void print_results(const sj_value *results) {
    if (value_length(results) > 0)
        puts("\nresults");
    for (size_t i = 0; i < value_length(results); i++) {
        const sj_value *item = value_at(results, i);
        printf("  %-19s %s\n", item->key ? item->key : text_or_empty(value_at(item, 0)),
               text_or_empty(item->key ? value_get(item, "help") : value_at(item, 1)));
    }
}

static void print_plugin(const plugin *p) {
    sj_kind kind = p->about.kind;
    printf("%s (%s): %s\n", p->about.name, kind_name(kind), p->about.help ? p->about.help : "");
    print_schema("parameters", p->schema);
    if (kind == SJ_INTEGRATOR || kind == SJ_DETECTOR) {
        AUTO_VALUE sj_value *shared = settings_driver_schema(kind);
        print_schema(kind == SJ_INTEGRATOR ? "for every integrator" : "for every section", shared);
    }
    print_results(p->results);
}

static bool print_script(const char *name, sj_error *error) {
    AUTO_VALUE sj_value *value = value_new_text(name);
    interpreter *lua = interpreter_new();
    script s;
    bool opened = script_open(&s, lua, value, error);
    if (opened) {
        printf("%s (script): %s\n", name, text_or_empty(value_get(s.about, "description")));
        print_schema("options", value_get(s.about, "options"));
        print_results(value_get(s.about, "results"));
    }
    script_close(&s);
    interpreter_free(lua);
    return opened;
}

static int refuse_name(const char *name, const names *stock) {
    suggestion s = {.word = name};
    suggest_names(&s, stock);
    const plugin *p = NULL;
    for (sj_kind kind = SJ_FIELD; kind <= SJ_ANALYSER; kind++)
        for (size_t i = 0; (p = registry_at(kind, i)); i++)
            suggest(&s, p->about.name);
    return report_usage("nothing is called '%s'%s", name,
                        s.hint[0] ? s.hint : "; see `sojourn list`");
}

/* A stock script and its analyser share a name, and both are shown. */
static int describe(const char *name, const names *stock) {
    sj_error error, first = {0};
    bool found = names_find(stock, name) != NO_NAME || text_ends_with(name, ".lua");
    if (found && !print_script(name, &error))
        return report_error(&error, EXIT_BAD_INPUT);
    for (sj_kind kind = SJ_FIELD; kind <= SJ_ANALYSER; kind++) {
        const plugin *p = registry_find(kind, name, (place){0}, kind == SJ_FIELD ? &first : &error);
        if (p) {
            fputs(found ? "\n" : "", stdout);
            print_plugin(p);
            found = true;
        }
    }
    if (found)
        return EXIT_DONE;
    return registry_is_path(name) ? report_error(&first, EXIT_BAD_INPUT) : refuse_name(name, stock);
}

int command_describe(int count, char **words) {
    if (count != 1)
        return report_usage("describe takes one name; `sojourn list` shows them");
    names stock = {0};
    script_stock_names(&stock);
    int status = describe(words[0], &stock);
    names_free(&stock);
    return status;
}
