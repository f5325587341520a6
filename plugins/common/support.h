/* Small conveniences over the host's table, for the analysers. */
#ifndef COMMON_SUPPORT_H
#define COMMON_SUPPORT_H

#include "sojourn/plugin.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define NEW(type, count) ((type *)sj->alloc(count, sizeof(type)))
#define APPEND(items, count, ...)                                                                  \
    do {                                                                                           \
        (items) = grow(items, count, sizeof(__typeof__(*(items))));                                \
        (items)[count] = (__VA_ARGS__);                                                            \
        (count)++;                                                                                 \
    } while (0)

/* Room for one more item in an array that only this function has sized. */
void *grow(void *items, size_t count, size_t size) __attribute__((returns_nonnull));
double *copy_of(const double *numbers, size_t count) __attribute__((returns_nonnull));

/* Each frees its variable at the end of the scope. */
#define AUTO_FREE __attribute__((cleanup(free_at)))
#define AUTO_VALUE __attribute__((cleanup(release_value_at)))
#define AUTO_FLOW __attribute__((cleanup(release_flow_at)))
#define AUTO_FIELD __attribute__((cleanup(release_field_at)))
void free_at(void *pointer);
void release_value_at(sj_value **value);
void release_flow_at(sj_flow **flow);
void release_field_at(sj_field **field);

/* `fallback` if the key is missing. */
double option(const sj_value *options, const char *key, double fallback);

void put_number(sj_value *map, const char *key, double number);
void put_text(sj_value *map, const char *key, const char *text);
/* Puts a new list or map there, and returns it to be filled. */
sj_value *put_list(sj_value *map, const char *key);
sj_value *push_map(sj_value *list);
sj_value *new_rows(const double *matrix, size_t rows, size_t columns);

/* A flow's settings with this integrator (or NULL), and a section that they take over. */
sj_value *new_settings(const sj_value *integrator, sj_value *section);
sj_value *new_plane(size_t variable, double level, const char *direction);
sj_value *new_function_section(sj_function *function, void *context, const char *direction);

/* Fails, naming `who`, unless the field is smooth and autonomous. */
bool require_smooth_autonomous(const sj_field *field, const char *who, sj_error *error);

#endif
