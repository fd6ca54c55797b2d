#include "rules/value.h"

#include "program/text.h"
#include "program/units.h"
#include "rules/embedded.h"

#include <assert.h>

static void release(void *json) {
    json_decref(json);
}

json_t *value_keep(Arena *arena, json_t *json) {
    arena_defer(arena, release, json);
    return json;
}

const json_t *value_parse(Arena *arena, const char *text, size_t length) {
    json_t *json = json_loadb(text, length, JSON_DECODE_ANY, NULL);
    assert(json && "a built-in rule file is not JSON");
    return value_keep(arena, json);
}

const json_t *value_built_in(Arena *arena, const char *path) {
    for (const EmbeddedFile *file = embedded_files; file->path; file++)
        if (string_equals(file->path, path))
            return value_parse(arena, file->text, file->length);
    return NULL;
}

const char *value_string(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

int64_t value_integer(const json_t *object, const char *key, int64_t otherwise) {
    const json_t *value = json_object_get(object, key);
    return json_is_integer(value) ? json_integer_value(value) : otherwise;
}

bool value_is_set(const json_t *object, const char *key) {
    return json_is_true(json_object_get(object, key));
}

StringList value_strings(Arena *arena, const json_t *list) {
    StringList strings = {0};
    if (json_is_string(list))
        array_push(arena, &strings, json_string_value(list));
    for (size_t index = 0; index < json_array_size(list); index++)
        if (json_is_string(json_array_get(list, index)))
            array_push(arena, &strings, json_string_value(json_array_get(list, index)));
    return strings;
}

bool value_has_string(const json_t *list, const char *string) {
    for (size_t index = 0; index < json_array_size(list); index++)
        if (value_has_string(json_array_get(list, index), string))
            return true;
    return json_is_string(list) && string_equals(json_string_value(list), string);
}

uint32_t value_hertz(const json_t *frequency) {
    uint32_t hertz = 0;
    if (!json_is_string(frequency) || !units_parse_frequency(json_string_value(frequency), &hertz))
        return 0;
    return hertz;
}
