#include "base/value.h"
#include "cli/arguments.h"
#include "cli/commands.h"
#include "experiment/validate.h"
#include "experiment/yaml_write.h"

#include <stdio.h>

static int check(const arguments *a, const worker *w) {
    (void)a;
    sj_error error;
    AUTO_FREE char *tested = NULL;
    AUTO_VALUE sj_value *tree =
        validate_field(w, &tested, &error) ? validate_resolved(w, &error) : NULL;
    if (!tree)
        return report_error(&error, EXIT_BAD_INPUT);
    buffer text = {0};
    yaml_write(&text, tree);
    size_t points = w->experiment->sweep.points;
    printf("%s# valid: %zu point%s\n", text.text, points, points == 1 ? "" : "s");
    if (tested)
        printf("# %s\n", tested);
    free(text.text);
    return EXIT_DONE;
}

int command_check(int count, char **words) {
    return with_experiment(count, words, "--set", check);
}
