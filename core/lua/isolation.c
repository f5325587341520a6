/* A new state for each point would cost far more than a cheap point does. So each table and closure
 * is copied once, and after a point only those whose digest has changed are put back. */
#include "lua/isolation.h"

#include "lua/binding.h"

#include <string.h>

static const char SNAPSHOT[] = "sojourn.snapshot";

/* Places on the stack. The first four are the snapshot, and go by an object's number. */
enum { OBJECTS = 1, COPIES, METATABLES, DIGESTS, SEEN };

static uint64_t mix(uint64_t bits) {
    bits = (bits ^ (bits >> 32)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 29)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 32);
}

/* The copies keep each object alive, so no other can take its address. Unlike ==, this tells 1 from
 * 1.0 and 0.0 from -0.0. */
static uint64_t identity(lua_State *L, int index) {
    uint64_t bits = (uintptr_t)lua_topointer(L, index);
    if (bits)
        return bits;
    if (lua_isinteger(L, index))
        return mix((uint64_t)lua_tointeger(L, index) ^ 0x9E3779B97F4A7C15U);
    if (lua_type(L, index) != LUA_TNUMBER)
        return (uint64_t)lua_type(L, index) + (uint64_t)lua_toboolean(L, index);
    double number = lua_tonumber(L, index);
    memcpy(&bits, &number, sizeof bits);
    return mix(bits ^ 0xD1B54A32D192ED03U);
}

/* Of the table or closure on top. A sum, so that the order of `next` does not matter. */
static uint64_t digest(lua_State *L) {
    uint64_t sum = 0;
    if (!lua_istable(L, -1)) {
        for (int i = 1; lua_getupvalue(L, -1, i); i++, lua_pop(L, 1))
            sum += mix(mix((uint64_t)i) + identity(L, -1));
        return sum;
    }
    if (lua_getmetatable(L, -1)) {
        sum = mix(identity(L, -1));
        lua_pop(L, 1);
    }
    for (lua_pushnil(L); lua_next(L, -2); lua_pop(L, 1))
        sum += mix(mix(identity(L, -2)) + identity(L, -1));
    return sum;
}

/* Pops a value, and says whether it is new. */
static bool see(lua_State *L) {
    lua_pushvalue(L, -1);
    bool unseen = lua_rawget(L, SEEN) == LUA_TNIL;
    lua_pop(L, 1);
    lua_pushboolean(L, true);
    lua_rawset(L, SEEN);
    return unseen;
}

/* A field never changes, and a file is outside the state. */
static bool hides_state(lua_State *L, int index) {
    return lua_isthread(L, index) ||
           (lua_type(L, index) == LUA_TUSERDATA && !luaL_testudata(L, index, "sojourn.field") &&
            !luaL_testudata(L, index, LUA_FILEHANDLE));
}

static bool has_contents(lua_State *L, int index) {
    if (!lua_isfunction(L, index) || !lua_getupvalue(L, index, 1))
        return lua_istable(L, index);
    lua_pop(L, 1);
    return true;
}

/* Adds a value to those that are still to be copied. */
static void reach(lua_State *L, int index, bool *whole) {
    bool hidden = hides_state(L, index);
    if (!hidden && !has_contents(L, index))
        return;
    lua_pushvalue(L, index);
    if (!see(L))
        return;
    if (hidden) {
        *whole = false;
        return;
    }
    lua_pushvalue(L, index);
    lua_rawseti(L, OBJECTS, (lua_Integer)lua_rawlen(L, OBJECTS) + 1);
}

/* These are meant to outlast a point. The random generator is seeded afresh at each. */
static void pass_over_own_state(lua_State *L) {
    lua_rawgeti(L, LUA_REGISTRYINDEX, LUA_RIDX_MAINTHREAD);
    see(L);
    lua_getfield(L, LUA_REGISTRYINDEX, KEPT_CHUNKS);
    see(L);
    lua_getfield(L, LUA_REGISTRYINDEX, "sojourn.generator");
    see(L);
}

/* The registry itself is not recorded, as C code holds references into it. */
static void reach_roots(lua_State *L, bool *whole) {
    for (lua_pushnil(L); lua_next(L, LUA_REGISTRYINDEX); lua_pop(L, 1))
        reach(L, -1, whole);
    lua_pushliteral(L, "");
    if (lua_getmetatable(L, -1))
        reach(L, -1, whole);
    lua_settop(L, SEEN);
}

static void copy_table(lua_State *L, lua_Integer number, bool *whole) {
    if (lua_getmetatable(L, -1)) {
        reach(L, -1, whole);
        lua_rawseti(L, METATABLES, number);
    }
    lua_newtable(L);
    for (lua_pushnil(L); lua_next(L, -3);) {
        reach(L, -2, whole);
        reach(L, -1, whole);
        lua_pushvalue(L, -2);
        lua_insert(L, -2);
        lua_rawset(L, -4);
    }
    lua_rawseti(L, COPIES, number);
}

static void copy_upvalues(lua_State *L, lua_Integer number, bool *whole) {
    lua_newtable(L);
    for (int i = 1; lua_getupvalue(L, -2, i); i++) {
        reach(L, -1, whole);
        lua_rawseti(L, -2, i);
    }
    lua_rawseti(L, COPIES, number);
}

static int save(lua_State *L) {
    bool *whole = lua_touserdata(L, 1);
    lua_settop(L, 0);
    lua_pushnil(L);
    lua_setfield(L, LUA_REGISTRYINDEX, SNAPSHOT);
    while (lua_gettop(L) < SEEN)
        lua_newtable(L);
    pass_over_own_state(L);
    reach_roots(L, whole);
    for (lua_Integer i = 1; lua_rawgeti(L, OBJECTS, i) != LUA_TNIL; i++, lua_pop(L, 1)) {
        (lua_istable(L, -1) ? copy_table : copy_upvalues)(L, i, whole);
        lua_pushinteger(L, (lua_Integer)digest(L));
        lua_rawseti(L, DIGESTS, i);
    }
    lua_newtable(L);
    for (int part = OBJECTS; part <= DIGESTS; part++) {
        lua_pushvalue(L, part);
        lua_rawseti(L, -2, part);
    }
    lua_setfield(L, LUA_REGISTRYINDEX, SNAPSHOT);
    return 0;
}

/* Both of these find the object on the stack, under its copy. */
static void restore_table(lua_State *L, lua_Integer number) {
    for (lua_pushnil(L); lua_next(L, -3);) {
        lua_copy(L, -2, -1);
        lua_pushnil(L);
        lua_rawset(L, -5);
    }
    for (lua_pushnil(L); lua_next(L, -2);) {
        lua_pushvalue(L, -2);
        lua_insert(L, -2);
        lua_rawset(L, -5);
    }
    lua_rawgeti(L, METATABLES, number);
    lua_setmetatable(L, -3);
}

static void restore_upvalues(lua_State *L) {
    for (int i = 1; lua_getupvalue(L, -2, i); i++) {
        lua_pop(L, 1);
        lua_rawgeti(L, -1, i);
        lua_setupvalue(L, -3, i);
    }
}

static int restore(lua_State *L) {
    lua_settop(L, 0);
    lua_getfield(L, LUA_REGISTRYINDEX, SNAPSHOT);
    for (int part = OBJECTS; part <= DIGESTS; part++)
        lua_rawgeti(L, 1, part);
    lua_remove(L, 1);
    for (lua_Integer i = 1; lua_rawgeti(L, OBJECTS, i) != LUA_TNIL; i++, lua_settop(L, DIGESTS)) {
        uint64_t now = digest(L);
        lua_rawgeti(L, DIGESTS, i);
        if (now == (uint64_t)lua_tointeger(L, -1))
            continue;
        lua_pop(L, 1);
        lua_rawgeti(L, COPIES, i);
        if (lua_istable(L, -2))
            restore_table(L, i);
        else
            restore_upvalues(L);
    }
    if (!lua_gc(L, LUA_GCISRUNNING))
        lua_gc(L, LUA_GCRESTART);
    return 0;
}

static int start(lua_State *L) {
    lua_newtable(L);
    lua_setfield(L, LUA_REGISTRYINDEX, KEPT_CHUNKS);
    lua_getglobal(L, "math");
    lua_getfield(L, -1, "randomseed");
    if (!lua_getupvalue(L, -1, 1))
        lua_pushboolean(L, false);
    lua_setfield(L, LUA_REGISTRYINDEX, "sojourn.generator");
    lua_pushinteger(L, 0);
    lua_call(L, 1, 0);
    lua_getglobal(L, "require");
    lua_pushliteral(L, "sojourn.ordered_pairs");
    lua_call(L, 1, 1);
    lua_setglobal(L, "pairs");
    return 0;
}

bool isolation_start(interpreter *lua, sj_error *error) {
    return protect(lua, start, NULL, error);
}

bool isolation_save(interpreter *lua, bool *whole, sj_error *error) {
    *whole = true;
    return protect(lua, save, whole, error);
}

bool isolation_restore(interpreter *lua, sj_error *error) {
    return protect(lua, restore, NULL, error);
}
