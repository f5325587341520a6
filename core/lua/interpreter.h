/* What the layers below see of Lua. One thread uses an interpreter, and no Lua error leaves it. */
#ifndef LUA_INTERPRETER_H
#define LUA_INTERPRETER_H

#include "model/field.h"

typedef struct lua_State interpreter;

interpreter *interpreter_new(void);
/* Free every family and function that it made first. */
void interpreter_free(interpreter *lua);
const char *interpreter_version(void);

/* For `field:`: a plugin's name, a path, or a map of equations. */
family *interpreter_family(interpreter *lua, const sj_value *given, sj_error *error);

/* The function that a Lua file returns, as a value. */
sj_value *interpreter_function(interpreter *lua, const sj_value *path, sj_error *error);

/* `sojourn lua`: both return an exit status. */
int interpreter_run_file(interpreter *lua, int count, char **arguments);
int interpreter_prompt(interpreter *lua);

#endif
