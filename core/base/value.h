/* The value tree. sojourn/host.h says who owns what; readers accept NULL. */
#ifndef BASE_VALUE_H
#define BASE_VALUE_H

#include "base/source.h"

typedef struct {
    size_t users;
    sj_function *call;
    void *context;
    void (*release)(void *context);
} closure;

struct sj_value {
    sj_type type;
    bool truth;
    bool rewritten; /* text that is not spelt as at its place, so its bytes have no places */
    double number;
    char *text;
    closure *function;
    sj_value **items;
    size_t count;
    char *key; /* its name in the map that holds it */
    place at, key_at;
};

sj_type value_type(const sj_value *value);
size_t value_length(const sj_value *value);
const sj_value *value_at(const sj_value *value, size_t index);
const char *value_key(const sj_value *map, size_t index);
const sj_value *value_get(const sj_value *map, const char *key);
sj_value *value_edit(sj_value *map, const char *key);
double value_number(const sj_value *value);
bool value_truth(const sj_value *value);
const char *value_text(const sj_value *value);
bool value_call(const sj_value *function, const sj_state *state, double *result, sj_error *error);
bool value_equal(const sj_value *a, const sj_value *b);

place value_place(const sj_value *value);
place value_key_place(const sj_value *value);
/* The place of a byte of a text value, through quotes and folded lines. */
place value_place_within(const sj_value *text, size_t offset);
/* "a list", "text" and so on, for messages. */
const char *value_kind(const sj_value *value);

sj_value *value_new(sj_type type);
sj_value *value_new_number(double number);
sj_value *value_new_numbers(const double *numbers, size_t count);
sj_value *value_new_boolean(bool truth);
sj_value *value_new_text(const char *text);
sj_value *value_new_format(const char *format, ...) SJ_PRINTF(1, 2);
sj_value *value_new_list(void);
sj_value *value_new_map(void);
sj_value *value_new_function(sj_function *call, void *context);
sj_value *value_copy(const sj_value *value);
/* Gives `value` the places of `like`, and returns it. */
sj_value *value_placed(sj_value *value, const sj_value *like);

void value_push(sj_value *list, sj_value *item);
void value_put(sj_value *map, const char *key, sj_value *item);
void value_put_new(sj_value *map, const char *key, sj_value *item); /* the key is not there yet */
void value_put_all(sj_value *map, const sj_value *from);            /* copies */
void value_free(sj_value *value);

#define AUTO_VALUE __attribute__((cleanup(value_free_at)))
void value_free_at(sj_value **value);
/* Moves a value out of its variable. */
sj_value *value_take(sj_value **value);

#endif
