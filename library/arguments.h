/* Options, for the command line and basport.h. Help, man page and completions use the tables. */
#pragma once

#include "program/array.h"

typedef struct {
    const char *name;  /* "--format", or "-D" */
    const char *value; /* what it takes: "FILE", or the choices, "text|json"; NULL for nothing */
    const char *help;
    const char *alias; /* "-o", or NULL */
} Flag;

typedef struct {
    const Flag *flag;
    const char *value;
} GivenFlag;

typedef struct {
    Arena *arena;
    ARRAY(GivenFlag) flags;
    StringList operands;
} Arguments;

typedef ARRAY(const Flag *) FlagList;

/* Appends the rows of a table, which may be NULL, up to one without a name. */
void flags_add(Arena *arena, FlagList *flags, const Flag *table);

/* Takes "--name value", "--name=value", "-Dvalue" and "--". `*error` says what is wrong. */
bool arguments_parse(Arguments *arguments, const FlagList *known, const char *const *words,
                     const char **error);

bool arguments_has(const Arguments *arguments, const char *name);

/* The last value given, or NULL. */
const char *arguments_value(const Arguments *arguments, const char *name);
StringList arguments_values(const Arguments *arguments, const char *name);

/* The choices that a flag takes; empty if it takes any value. */
StringList flag_choices(Arena *arena, const Flag *flag);
