#include "experiment/run.h"
#include "base/memory.h"
#include "cli/arguments.h"
#include "cli/commands.h"

static int run(const arguments *a, const worker *w) {
    sj_error error;
    AUTO_FREE char *folder = run_claim_folder(a->out, a->file, &error);
    if (!folder)
        return report_error(&error, EXIT_BAD_INPUT);
    size_t failed = 0;
    if (!run_points(w, &(run_plan){folder, !a->no_figures, a->quiet}, &failed, &error))
        return report_error(&error, EXIT_POINT_FAILED);
    return failed ? EXIT_POINT_FAILED : EXIT_DONE;
}

int command_run(int count, char **words) {
    return with_experiment(count, words, "--out --set --quiet --no-figures", run);
}
