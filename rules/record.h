/*
 * Reads an object of a rule file into a struct. One list gives each key with its kind and default,
 * and RECORD makes both the struct and the table that fills it, so a misspelt key does not compile:
 *
 *     #define TIMER_FIELDS(FIELD) FIELD(number, bits, 16) FIELD(flag, is_shared, )
 *     RECORD(Timer, TIMER_FIELDS)
 *
 * `record_read(arena, shape_of_Timer(), json, &device->tags, &timer)` then sets `timer.bits`.
 * tests/rules/records_test.c holds each list against its schema.
 *
 *     Kind       Member           Third argument          In the file
 *     flag       bool                                     true
 *     number     int64_t          the default             7, or a frequency such as "16MHz"
 *     text       const char *     the default, if any     "abc"
 *     choice     int              the words, with spaces  one word; gives its place, or 0
 *     set        uint64_t         the words, with spaces  a list of them; a bit for each place
 *     numbers    NumberList                               numbers, or one alone; nested lists are
 *                                                         flattened, and null gives 0
 *     fractions  FractionList                             numbers, or texts such as "1504/48"
 *     texts      StringList                               texts, or one alone; null gives NULL
 *     names      NameList                                 an object of texts
 *     lists      NamedLists                               an object of `numbers`
 *     record     const T *        the record type T       an object; NULL if there is none
 *     records    ARRAY(T)         the record type T       a list of objects
 *
 * Where the table has no object, the file may give one that chooses the value by a device's tags:
 * the first key that is a tag, or "*", wins. A text in the place of a record is its first field.
 */
#pragma once

#include "program/array.h"

struct json_t;

typedef struct {
    int64_t numerator, denominator;
} Fraction;
typedef ARRAY(Fraction) FractionList;

typedef struct {
    const char *key, *text;
} NamedText;
typedef ARRAY(NamedText) NameList;

typedef struct {
    const char *key;
    NumberList numbers;
} NamedList;
typedef ARRAY(NamedList) NamedLists;

typedef enum {
    FIELD_flag,
    FIELD_number,
    FIELD_text,
    FIELD_choice,
    FIELD_set,
    FIELD_numbers,
    FIELD_fractions,
    FIELD_texts,
    FIELD_names,
    FIELD_lists,
    FIELD_record,
    FIELD_records,
} FieldKind;

typedef struct RecordShape RecordShape;

typedef struct {
    const char *key;
    FieldKind kind;
    size_t offset;
    int64_t otherwise;
    const char *words; /* or the default of a text */
    const RecordShape *(*shape)(void);
} Field;

struct RecordShape {
    size_t size, count;
    const Field *fields;
};

/* `json` may be NULL, which gives the defaults. `tags` may be NULL if nothing is chosen by them. */
void record_read(Arena *arena, const RecordShape *shape, const struct json_t *json,
                 const StringList *tags, void *record);

typedef struct {
    const RecordShape *shape;
    const StringList *tags;
    const void *record;
} CachedRecord;

/* An object, and the records that have been read from it so far. */
typedef struct {
    Arena *arena;
    const struct json_t *json;
    ARRAY(CachedRecord) records;
} RecordCache;

/* Reads the object once for each shape and each address of `tags`. */
const void *record_cached(RecordCache *cache, const RecordShape *shape, const StringList *tags);

/* The number under a key that is known only at run time; 0 if the record has no such key. */
int64_t record_number(const RecordShape *shape, const void *record, const char *key);

/* The text under a key, or NULL. */
const char *names_find(const NameList *names, const char *key);

/* The list under a key, or NULL; and its first number, or `otherwise`. */
const NumberList *lists_find(const NamedLists *lists, const char *key);
int64_t lists_number(const NamedLists *lists, const char *key, int64_t otherwise);

static inline bool set_has(uint64_t set, unsigned place) {
    return set >> place & 1;
}

/* For a list of WORD(constant, "word"): an enum, and the words of a `choice` or a `set`. */
#define WORD_CONSTANT(constant, word) constant,
#define WORD_TEXT(constant, word) word " "

#define RECORD(Type, FIELDS)  \
    typedef struct Type {     \
        FIELDS(RECORD_MEMBER) \
    } Type;                   \
    RECORD_SHAPE(Type, FIELDS)

/* The table alone, for a struct that has further members. */
#define RECORD_SHAPE(Type, FIELDS)                                                 \
    static inline const RecordShape *shape_of_##Type(void) {                       \
        typedef Type Record;                                                       \
        static const Field fields[] = {FIELDS(RECORD_FIELD)};                      \
        static const RecordShape shape = {sizeof(Type), COUNT_OF(fields), fields}; \
        return &shape;                                                             \
    }

#define RECORD_MEMBER(kind, key, extra) MEMBER_##kind(extra) key;
#define MEMBER_flag(extra) bool
#define MEMBER_number(extra) int64_t
#define MEMBER_text(extra) const char *
#define MEMBER_choice(extra) int
#define MEMBER_set(extra) uint64_t
#define MEMBER_numbers(extra) NumberList
#define MEMBER_fractions(extra) FractionList
#define MEMBER_texts(extra) StringList
#define MEMBER_names(extra) NameList
#define MEMBER_lists(extra) NamedLists
#define MEMBER_record(Type) const Type *
#define MEMBER_records(Type) ARRAY(Type)

#define RECORD_FIELD(kind, key, extra) \
    {#key, FIELD_##kind, .offset = offsetof(Record, key), EXTRA_##kind(extra)},
#define EXTRA_flag(extra)
#define EXTRA_number(number) .otherwise = (number)
#define EXTRA_text(text) .words = "" text
#define EXTRA_choice(list) .words = (list)
#define EXTRA_set(list) .words = (list)
#define EXTRA_numbers(extra)
#define EXTRA_fractions(extra)
#define EXTRA_texts(extra)
#define EXTRA_names(extra)
#define EXTRA_lists(extra)
#define EXTRA_record(Type) .shape = shape_of_##Type
#define EXTRA_records(Type) .shape = shape_of_##Type
