/* Compiles a plugin's C source into the user's private cache. */
#ifndef PLUGIN_COMPILE_H
#define PLUGIN_COMPILE_H

#include "base/source.h"

/* The new path of the shared object. The compiler's messages go to standard error as they are. */
char *compile_plugin(const char *path, place from, sj_error *error);

/* As sojourn/host.h describes it. It prints nothing, as its callers can do without. */
void *compile_native(const char *text, const char *flags, const char *symbol, bool compile);

#endif
