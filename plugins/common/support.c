#include "common/support.h"

/* The capacity is the next power of two, so it need not be stored. */
void *grow(void *items, size_t count, size_t size) {
    if (items && (count < 4 || (count & (count - 1))))
        return items;
    void *larger = sj->alloc(count < 4 ? 4 : 2 * count, size);
    if (items)
        memcpy(larger, items, count * size);
    free(items);
    return larger;
}

double *copy_of(const double *numbers, size_t count) {
    return memcpy(NEW(double, count), numbers, count * sizeof(double));
}

void free_at(void *pointer) {
    free(*(void **)pointer);
}

void release_value_at(sj_value **value) {
    sj->release(*value);
}

void release_flow_at(sj_flow **flow) {
    sj->release_flow(*flow);
}

void release_field_at(sj_field **field) {
    sj->release_field(*field);
}

double option(const sj_value *options, const char *key, double fallback) {
    return sj->get(options, key) ? sj->number(sj->get(options, key)) : fallback;
}

void put_number(sj_value *map, const char *key, double number) {
    sj->put(map, key, sj->new_number(number));
}

void put_text(sj_value *map, const char *key, const char *text) {
    sj->put(map, key, text ? sj->new_text("%s", text) : NULL);
}

sj_value *put_list(sj_value *map, const char *key) {
    sj_value *list = sj->new_list();
    sj->put(map, key, list);
    return list;
}

sj_value *push_map(sj_value *list) {
    sj_value *map = sj->new_map();
    sj->push(list, map);
    return map;
}

sj_value *new_rows(const double *matrix, size_t rows, size_t columns) {
    sj_value *list = sj->new_list();
    for (size_t i = 0; i < rows; i++)
        sj->push(list, sj->new_numbers(matrix + i * columns, columns));
    return list;
}

sj_value *new_settings(const sj_value *integrator, sj_value *section) {
    sj_value *settings = sj->new_map();
    sj->put(settings, "integrator", sj->copy(integrator));
    sj->put(settings, "section", section);
    return settings;
}

sj_value *new_plane(size_t variable, double level, const char *direction) {
    sj_value *section = sj->new_map();
    put_text(section, "name", "plane");
    put_number(section, "variable", (double)variable + 1);
    put_number(section, "level", level);
    put_text(section, "direction", direction);
    return section;
}

sj_value *new_function_section(sj_function *function, void *context, const char *direction) {
    sj_value *section = sj->new_map();
    put_text(section, "name", "function");
    sj->put(section, "function", sj->new_function(function, context));
    put_text(section, "direction", direction);
    return section;
}

bool require_smooth_autonomous(const sj_field *field, const char *who, sj_error *error) {
    if (!(sj->traits(field) & SJ_AUTONOMOUS))
        return sj->fail(error, "%s needs an autonomous field, and this one depends on t", who);
    return (sj->traits(field) & SJ_SMOOTH) ||
           sj->fail(error, "%s needs a smooth field, and this one has switches or resets", who);
}
