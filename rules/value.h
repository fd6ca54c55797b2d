/* Reading the JSON of rule files. Each takes NULL, or a value of another type, as absent. */
#pragma once

#include "program/array.h"

#include <jansson.h>

/* Makes the value last as long as the arena. */
json_t *value_keep(Arena *arena, json_t *json);

/* Parses a piece of a built-in file; or the whole file at `path`, giving NULL if there is none. */
const json_t *value_parse(Arena *arena, const char *text, size_t length);
const json_t *value_built_in(Arena *arena, const char *path);

/* Loops over an object's members in the order of the file. */
#define value_each_member(object, key, value) json_object_foreach((json_t *)(object), key, value)

/* The member `key` of an object; NULL or `otherwise` if absent. */
const char *value_string(const json_t *object, const char *key);
int64_t value_integer(const json_t *object, const char *key, int64_t otherwise);
bool value_is_set(const json_t *object, const char *key);

/* The strings of a list; a lone string is a list of one. */
StringList value_strings(Arena *arena, const json_t *list);
bool value_has_string(const json_t *list, const char *string);

/* Of a string such as "16MHz"; 0 for anything else. */
uint32_t value_hertz(const json_t *frequency);
