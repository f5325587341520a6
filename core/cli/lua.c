#include "cli/commands.h"
#include "lua/interpreter.h"

int command_lua(int count, char **words) {
    interpreter *lua = interpreter_new();
    int status = count > 0 ? interpreter_run_file(lua, count, words) : interpreter_prompt(lua);
    interpreter_free(lua);
    return status;
}
