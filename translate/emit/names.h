/* Legal, distinct names for a target, as near as can be to those that the user chose. */
#pragma once

#include "program/array.h"
#include "program/map.h"

typedef struct {
    size_t length;           /* the most characters that count; 0 for any number */
    bool keeps_case;         /* names that differ only in letter case are distinct */
    const char *punctuation; /* allowed after the first letter, or ""; its first replaces others */

    /* Whether the target reserves the name; may be NULL. */
    bool (*is_reserved)(void *context, const char *name);
    void *context;
} NameRules;

/* One name space. Set `arena` and `rules`, and leave the rest zero. */
typedef struct {
    Arena *arena;
    NameRules rules;
    Map by_key, taken, tried_counts;
} Names;

/*
 * The name of `key`: a variable, label, constant or pin. The first call chooses it, so ask for the
 * user's names before temporary ones.
 */
const char *names_get(Names *names, const void *key, const char *wanted);

/* Keeps a name from being chosen. */
void names_reserve(Names *names, const char *name);
