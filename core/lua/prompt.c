/* `sojourn lua`: a script, or a prompt. */
#include "base/memory.h"
#include "lua/binding.h"

#include <dlfcn.h>
#include <locale.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static int with_traceback(lua_State *L) {
    luaL_traceback(L, L, luaL_tolstring(L, 1, NULL), 1);
    return 1;
}

typedef struct {
    int count;
    char **words;
    int status;
} invocation;

static int run_file(lua_State *L) {
    invocation *call = lua_touserdata(L, 1);
    lua_pushcfunction(L, with_traceback);
    push_chunk(L, call->words[0], (place){0});
    add_module_folder(L, call->words[0]);
    call->status = 1;
    lua_newtable(L);
    for (int i = 0; i < call->count; i++) {
        lua_pushstring(L, call->words[i]);
        lua_rawseti(L, -2, i);
    }
    lua_setglobal(L, "arg");
    luaL_checkstack(L, call->count, "too many arguments");
    for (int i = 1; i < call->count; i++)
        lua_pushstring(L, call->words[i]);
    return lua_pcall(L, call->count - 1, 0, 2) == LUA_OK ? 0 : lua_error(L);
}

int interpreter_run_file(interpreter *lua, int count, char **arguments) {
    invocation call = {count, arguments, 2};
    sj_error error;
    if (protect(lua, run_file, &call, &error))
        return 0;
    fprintf(stderr, "%s\n", error.message);
    return call.status;
}

/* libedit is opened here and not linked, so that a run need not load it, nor a machine have it. */
static struct {
    char *(*read)(const char *prompt);
    int (*add)(const char *line), (*load)(const char *file), (*save)(const char *file);
    char *history;
} editor;

static void open_editor(void) {
    void *handle = dlopen("libedit.so.2", RTLD_NOW | RTLD_LOCAL);
    handle = handle ? handle : dlopen("libedit.so.0", RTLD_NOW | RTLD_LOCAL);
    if (!handle) {
        fputs("sojourn: install libedit2 for line editing and history\n", stderr);
        return;
    }
    *(void **)&editor.read = dlsym(handle, "readline");
    *(void **)&editor.add = dlsym(handle, "add_history");
    *(void **)&editor.load = dlsym(handle, "read_history");
    *(void **)&editor.save = dlsym(handle, "write_history");
    setlocale(LC_CTYPE, "");
    uselocale(LC_GLOBAL_LOCALE); /* for typing accents; LC_NUMERIC is still C there */
    editor.history = getenv("HOME") ? text_format("%s/.sojourn_history", getenv("HOME")) : NULL;
    if (editor.history)
        editor.load(editor.history);
}

/* A new line, or NULL at the end of input. */
static char *read_line(const char *prompt) {
    char *line = NULL;
    if (editor.read) {
        line = editor.read(prompt);
        if (line && *line)
            editor.add(line);
        if (line && editor.history)
            editor.save(editor.history);
        return line;
    }
    fputs(isatty(STDIN_FILENO) ? prompt : "", stderr);
    if (getline(&line, &(size_t){0}, stdin) >= 0)
        return line;
    free(line);
    return NULL;
}

static bool is_unfinished(lua_State *L, int status) {
    return status == LUA_ERRSYNTAX && text_ends_with(lua_tostring(L, -1), "<eof>");
}

/* An expression's values are shown; anything else is a statement. Leaves `text` NULL if it ran. */
static int evaluate(lua_State *L) {
    buffer *text = lua_touserdata(L, 1);
    lua_getglobal(L, "require");
    lua_pushliteral(L, "sojourn.show");
    lua_call(L, 1, 1);
    lua_getfield(L, -1, "print");
    int base = lua_gettop(L);
    const char *expression = lua_pushfstring(L, "return %s", text->text);
    int status = luaL_loadbufferx(L, expression, strlen(expression), "=prompt", "t");
    if (status != LUA_OK) {
        lua_pop(L, 1);
        status = luaL_loadbufferx(L, text->text, text->length, "=prompt", "t");
    }
    if (is_unfinished(L, status))
        return 0;
    free(buffer_take(text));
    if (status != LUA_OK)
        return lua_error(L);
    lua_remove(L, -2);
    lua_call(L, 0, LUA_MULTRET);
    lua_call(L, lua_gettop(L) - base, 0);
    return 0;
}

int interpreter_prompt(interpreter *lua) {
    bool terminal = isatty(STDIN_FILENO), failed = luaL_dostring(lua, "sj = require 'sojourn'");
    if (terminal) {
        open_editor();
        puts("Sojourn " SOJOURN_VERSION " with " LUA_RELEASE
             ". The module is loaded as sj; Ctrl-D leaves.");
    }
    buffer text = {0};
    for (char *line = NULL; (line = read_line(text.text ? ">> " : "> ")); free(line)) {
        buffer_format(&text, "%s\n", line);
        sj_error error;
        if (!protect(lua, evaluate, &text, &error)) {
            fprintf(stderr, "%s\n", error.message);
            failed = true;
        }
    }
    if (text.text)
        fputs("the input ends inside a statement\n", stderr);
    failed = failed || text.text;
    free(text.text);
    fputs(terminal ? "\n" : "", stdout);
    return failed && !terminal;
}
