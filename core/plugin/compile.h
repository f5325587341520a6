/* Compiles a plugin's C source into the user's private cache. */
#ifndef PLUGIN_COMPILE_H
#define PLUGIN_COMPILE_H

#include "base/source.h"

/* The new path of the shared object. The compiler's messages go to standard error as they are. */
char *compile_plugin(const char *path, place from, sj_error *error);

#endif
