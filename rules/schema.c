/*
 * The keywords: $ref (into $defs), type, const, enum, pattern, minimum, maximum, items, minItems,
 * maxItems, required, properties, additionalProperties and propertyNames. A pattern's `description`
 * says in words what it asks for.
 */
#include "rules/schema.h"

#include "host/host.h"
#include "program/suggest.h"
#include "program/text.h"
#include "rules/value.h"

#include <string.h>

typedef struct {
    Arena *arena;
    const json_t *definitions;
    Fault fault;
} Checker;

PRINTF_LIKE(2, 3) static bool fail(Checker *checker, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    checker->fault.cause = arena_format_list(checker->arena, format, arguments);
    va_end(arguments);
    return false;
}

static const char *type_of(const json_t *value) {
    static const char *const names[] = {
        [JSON_OBJECT] = "object",   [JSON_ARRAY] = "array", [JSON_STRING] = "string",
        [JSON_INTEGER] = "integer", [JSON_REAL] = "number", [JSON_TRUE] = "boolean",
        [JSON_FALSE] = "boolean",   [JSON_NULL] = "null",
    };
    return names[json_typeof(value)];
}

static bool check_type(Checker *checker, const json_t *schema, const json_t *value) {
    const json_t *types = json_object_get(schema, "type");
    if (!types || value_has_string(types, type_of(value)) ||
        (json_is_integer(value) && value_has_string(types, "number")))
        return true;
    StringList names = value_strings(checker->arena, types);
    return fail(checker, "expected %s, found %s", string_list_prose(checker->arena, &names, "or"),
                type_of(value));
}

static bool matches(const char *pattern, const char *text) {
    HostRegex *regex = host_regex_new(pattern, false);
    bool found = regex && host_regex_matches(regex, text);
    host_regex_free(regex);
    return found;
}

static bool check_string(Checker *checker, const json_t *schema, const char *text) {
    const json_t *choices = json_object_get(schema, "enum");
    if (choices && !value_has_string(choices, text)) {
        StringList names = value_strings(checker->arena, choices);
        return fail(checker, "'%s' is not %s", text,
                    string_list_prose(checker->arena, &names, "or"));
    }
    const char *pattern = value_string(schema, "pattern");
    const char *meaning = value_string(schema, "description");
    if (pattern && !matches(pattern, text))
        return fail(checker, "'%s' is not %s", text, meaning ? meaning : pattern);
    return true;
}

static bool check_integer(Checker *checker, const json_t *schema, long long number) {
    long long only = value_integer(schema, "const", number);
    long long least = value_integer(schema, "minimum", number);
    long long most = value_integer(schema, "maximum", number);
    if (number != only)
        return fail(checker, "must be %lld, not %lld", only, number);
    if (number < least)
        return fail(checker, "must be at least %lld, not %lld", least, number);
    if (number > most)
        return fail(checker, "must be at most %lld, not %lld", most, number);
    return true;
}

static bool check_value(Checker *checker, const json_t *schema, const json_t *value);

static bool check_array(Checker *checker, const json_t *schema, const json_t *array) {
    long long count = (long long)json_array_size(array);
    long long least = value_integer(schema, "minItems", count);
    long long most = value_integer(schema, "maxItems", count);
    if (count < least || count > most)
        return fail(checker, "needs at %s %lld items, not %lld", count < least ? "least" : "most",
                    count < least ? least : most, count);

    const json_t *items = json_object_get(schema, "items");
    for (size_t index = 0; items && index < json_array_size(array); index++) {
        array_push(checker->arena, &checker->fault.path,
                   arena_format(checker->arena, "%zu", index));
        if (!check_value(checker, items, json_array_get(array, index)))
            return false;
        checker->fault.path.count--;
    }
    return true;
}

static bool refuse_key(Checker *checker, const json_t *properties, const char *key) {
    Suggestion suggestion = {.wanted = key};
    const char *known;
    json_t *property;
    value_each_member(properties, known, property) {
        suggestion_offer(&suggestion, known);
    }
    return fail(checker, "unknown key '%s'%s", key, suggestion_hint(checker->arena, &suggestion));
}

static const json_t *resolve(const Checker *checker, const json_t *schema) {
    const char *reference = value_string(schema, "$ref");
    return reference ? json_object_get(checker->definitions, strrchr(reference, '/') + 1) : schema;
}

static bool check_member(Checker *checker, const json_t *schema, const char *key,
                         const json_t *value) {
    const json_t *properties = json_object_get(schema, "properties");
    const json_t *property = json_object_get(properties, key);
    if (!property)
        property = json_object_get(schema, "additionalProperties");
    if (json_is_false(property))
        return refuse_key(checker, properties, key);
    return check_string(checker, resolve(checker, json_object_get(schema, "propertyNames")), key) &&
           check_value(checker, property, value);
}

static bool check_object(Checker *checker, const json_t *schema, const json_t *object) {
    const char *key;
    json_t *value;
    value_each_member(object, key, value) {
        array_push(checker->arena, &checker->fault.path, key);
        if (!check_member(checker, schema, key, value))
            return false;
        checker->fault.path.count--;
    }
    StringList required = value_strings(checker->arena, json_object_get(schema, "required"));
    array_each (name, &required) {
        if (!json_object_get(object, *name))
            return fail(checker, "the key '%s' is missing", *name);
    }
    return true;
}

/* Descends only where the schema does, so the schema bounds the recursion. */
static bool check_value(Checker *checker, const json_t *schema, const json_t *value) {
    schema = resolve(checker, schema);
    if (!json_is_object(schema))
        return true;
    if (!check_type(checker, schema, value))
        return false;
    if (json_is_string(value))
        return check_string(checker, schema, json_string_value(value));
    if (json_is_integer(value))
        return check_integer(checker, schema, json_integer_value(value));
    if (json_is_array(value))
        return check_array(checker, schema, value);
    return !json_is_object(value) || check_object(checker, schema, value);
}

Fault schema_check(Arena *arena, const json_t *schema, const json_t *value) {
    Checker checker = {.arena = arena, .definitions = json_object_get(schema, "$defs")};
    check_value(&checker, schema, value);
    return checker.fault;
}
