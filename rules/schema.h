/* Validates a JSON value against a JSON Schema. Knows the keywords that rules/schemas uses. */
#pragma once

#include "program/array.h"

#include <jansson.h>

/* The keys and indexes, the latter in digits, that lead from the root to a value. */
typedef StringList JsonPath;

typedef struct {
    JsonPath path;
    const char *cause; /* NULL if there is no fault */
} Fault;

/* The first fault of the value. */
Fault schema_check(Arena *arena, const json_t *schema, const json_t *value);
