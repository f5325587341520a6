#include "base/memory.h"
#include "base/value.h"
#include "cli/commands.h"
#include "lua/script.h"
#include "plugin/registry.h"

#include <stdio.h>

static void print_entry(const char *name, const char *help) {
    printf("  %-16s %s\n", name, help ? help : "");
}

static bool list_scripts(sj_error *error) {
    names stock = {0};
    script_stock_names(&stock);
    interpreter *lua = interpreter_new();
    puts("scripts");
    bool fine = true;
    for (size_t i = 0; i < stock.count && fine; i++) {
        AUTO_VALUE sj_value *name = value_new_text(stock.items[i]);
        script s;
        fine = script_open(&s, lua, name, error);
        print_entry(name->text, value_text(value_get(s.about, "description")));
        script_close(&s);
    }
    interpreter_free(lua);
    names_free(&stock);
    return fine;
}

int command_list(int count, char **words) {
    if (count > 0)
        return report_usage("list takes no arguments; did you mean `sojourn describe %s`?",
                            words[0]);
    sj_error error;
    if (!list_scripts(&error))
        return report_error(&error, EXIT_POINT_FAILED);
    for (sj_kind kind = SJ_FIELD; kind <= SJ_ANALYSER; kind++) {
        printf("\n%ss\n", kind_name(kind));
        const plugin *p = NULL;
        for (size_t i = 0; (p = registry_at(kind, i)); i++)
            print_entry(p->about.name, p->about.help);
    }
    return EXIT_DONE;
}
