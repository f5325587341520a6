/* Declared parameters. A schema is a map from each name to its type, default, range, choices,
 * required and help; plugins' declarations and scripts' options both become one. */
#ifndef PLUGIN_SCHEMA_H
#define PLUGIN_SCHEMA_H

#include "sojourn/plugin.h"

/* Turns the expressions in a value into numbers, as a new value. */
typedef struct {
    sj_value *(*resolve)(void *context, const sj_value *value, sj_error *error);
    void *context;
    const sj_value *parameters; /* the names that the type `parameter` may take */
} resolver;

/* `stride` is sizeof(sj_parameter) in the library that declared them. */
sj_value *schema_from_declarations(const sj_parameter *declared, size_t stride);

/* Refuses a schema that is itself malformed. */
bool schema_check(const sj_value *schema, const char *owner, sj_error *error);

/* Whether a parameter holds numbers, and so may be written as an expression. */
bool schema_is_numeric(const sj_value *entry);

/* A new map of the given values, checked and with defaults filled in. Keys among the words of
 * `passed` are copied unchecked; if `passed` is NULL, unknown keys are left out in silence. */
sj_value *schema_apply(const sj_value *schema, const sj_value *given, const char *passed,
                       const resolver *expressions, const char *owner, sj_error *error);

#endif
