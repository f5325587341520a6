/* Keeps what Lua code does at one point of a sweep from reaching the next. */
#ifndef LUA_ISOLATION_H
#define LUA_ISOLATION_H

#include "lua/interpreter.h"

/* Removes the ways in which two new states differ. Call it before loading a user's file. */
bool isolation_start(interpreter *lua, sj_error *error);

/* Records every table and upvalue in reach. `whole` is false if there is also state that cannot be
 * recorded, such as a coroutine or a flow. */
bool isolation_save(interpreter *lua, bool *whole, sj_error *error);

/* Puts back whatever has changed since. */
bool isolation_restore(interpreter *lua, sj_error *error);

#endif
