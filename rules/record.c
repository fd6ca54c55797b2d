#include "rules/record.h"

#include "program/text.h"
#include "rules/value.h"

#include <stdlib.h>
#include <string.h>

/* -1 if it is not among them. */
static int place_of(const char *words, const char *word) {
    size_t length = word ? strlen(word) : 0;
    for (int place = 0; length && *words; place++) {
        size_t own = strcspn(words, " ");
        if (own == length && !strncmp(words, word, length))
            return place;
        words += own + (words[own] == ' ');
    }
    return -1;
}

/* An object chooses its member by the tags; any other value stands as it is. */
static const json_t *chosen(const json_t *value, const StringList *tags) {
    if (!json_is_object(value))
        return value;
    const char *tag;
    json_t *member;
    value_each_member(value, tag, member) {
        if (tags && (string_equals(tag, "*") || string_list_has(tags, tag)))
            return member;
    }
    return NULL;
}

static int64_t number_of(const json_t *value) {
    return json_is_string(value) ? value_hertz(value) : json_integer_value(value);
}

static void add_numbers(Arena *arena, NumberList *numbers, const json_t *value) {
    if (value && !json_is_array(value))
        array_push(arena, numbers, number_of(value));
    for (size_t index = 0; index < json_array_size(value); index++)
        add_numbers(arena, numbers, json_array_get(value, index));
}

static Fraction fraction_of(const json_t *value) {
    char *slash = NULL;
    if (!json_is_string(value))
        return (Fraction){json_integer_value(value), 1};
    int64_t numerator = strtoll(json_string_value(value), &slash, 10);
    return (Fraction){numerator, *slash ? strtoll(slash + 1, NULL, 10) : 1};
}

/* Every ARRAY has this layout. */
typedef ARRAY(char) RecordList;

static void read_records(Arena *arena, const RecordShape *shape, const json_t *value,
                         const StringList *tags, void *member) {
    size_t count = json_array_size(value);
    RecordList list = {arena_allocate(arena, shape->size * count), count, count};
    for (size_t index = 0; index < count; index++)
        record_read(arena, shape, json_array_get(value, index), tags,
                    list.items + index * shape->size);
    memcpy(member, &list, sizeof list);
}

static void read_list(Arena *arena, const Field *field, const json_t *value, void *member) {
    for (size_t index = 0; index < (json_is_string(value) ? 1 : json_array_size(value)); index++) {
        const json_t *item = json_is_string(value) ? value : json_array_get(value, index);
        int place = field->words ? place_of(field->words, json_string_value(item)) : -1;
        if (field->kind == FIELD_fractions)
            array_push(arena, (FractionList *)member, fraction_of(item));
        else if (field->kind == FIELD_texts)
            array_push(arena, (StringList *)member, json_string_value(item));
        else if (place >= 0 && field->kind == FIELD_choice)
            *(int *)member = place;
        else if (place >= 0)
            *(uint64_t *)member |= UINT64_C(1) << place;
    }
}

static void read_field(Arena *arena, const Field *field, const json_t *value,
                       const StringList *tags, void *record) {
    value = field->kind < FIELD_names ? chosen(value, tags) : value;
    if (!value || json_is_null(value))
        return;
    void *member = (char *)record + field->offset;
    const char *key;
    json_t *item;
    switch (field->kind) {
    case FIELD_flag:
        *(bool *)member = json_is_true(value);
        break;
    case FIELD_number:
        *(int64_t *)member = number_of(value);
        break;
    case FIELD_text:
        *(const char **)member = json_string_value(value);
        break;
    case FIELD_numbers:
        add_numbers(arena, member, value);
        break;
    case FIELD_names:
        value_each_member(value, key, item) {
            array_push(arena, (NameList *)member, (NamedText){key, json_string_value(item)});
        }
        break;
    case FIELD_lists:
        value_each_member(value, key, item) {
            NamedList list = {.key = key};
            add_numbers(arena, &list.numbers, chosen(item, tags));
            array_push(arena, (NamedLists *)member, list);
        }
        break;
    case FIELD_record:
        *(void **)member = arena_allocate(arena, field->shape()->size);
        record_read(arena, field->shape(), value, tags, *(void **)member);
        break;
    case FIELD_records:
        read_records(arena, field->shape(), value, tags, member);
        break;
    default:
        read_list(arena, field, value, member);
    }
}

static const Field *field_named(const RecordShape *shape, const char *key) {
    for (const Field *field = shape->fields; field < shape->fields + shape->count; field++)
        if (field->key[0] == key[0] && !strcmp(field->key, key))
            return field;
    return NULL;
}

/* Goes by the object's members, since a row gives only a few of the fields. */
void record_read(Arena *arena, const RecordShape *shape, const json_t *json, const StringList *tags,
                 void *record) {
    memset(record, 0, shape->size);
    for (const Field *field = shape->fields; field < shape->fields + shape->count; field++) {
        if (field->kind == FIELD_number)
            *(int64_t *)((char *)record + field->offset) = field->otherwise;
        else if (field->kind == FIELD_text && *field->words)
            *(const char **)((char *)record + field->offset) = field->words;
    }
    if (json_is_string(json))
        read_field(arena, shape->fields, json, tags, record);
    const char *key;
    json_t *value;
    value_each_member(json, key, value) {
        const Field *field = field_named(shape, key);
        if (field)
            read_field(arena, field, value, tags, record);
    }
}

const void *record_cached(RecordCache *cache, const RecordShape *shape, const StringList *tags) {
    array_each (known, &cache->records)
        if (known->shape == shape && known->tags == tags)
            return known->record;
    void *record = arena_allocate(cache->arena, shape->size);
    record_read(cache->arena, shape, cache->json, tags, record);
    array_push(cache->arena, &cache->records, (CachedRecord){shape, tags, record});
    return record;
}

int64_t record_number(const RecordShape *shape, const void *record, const char *key) {
    const Field *field = field_named(shape, key);
    return field && field->kind == FIELD_number
               ? *(const int64_t *)((const char *)record + field->offset)
               : 0;
}

const char *names_find(const NameList *names, const char *key) {
    array_each (name, names)
        if (string_equals(name->key, key))
            return name->text;
    return NULL;
}

const NumberList *lists_find(const NamedLists *lists, const char *key) {
    array_each (list, lists)
        if (string_equals(list->key, key))
            return &list->numbers;
    return NULL;
}

int64_t lists_number(const NamedLists *lists, const char *key, int64_t otherwise) {
    const NumberList *numbers = lists_find(lists, key);
    return numbers && numbers->count ? numbers->items[0] : otherwise;
}
