/* What a language has and lacks, which is what chooses the translator's passes. */
#pragma once

#include "program/integer.h"
#include "rules/command.h"

typedef struct Dialect {
    const char *name;  /* "picaxe" */
    const char *title; /* "PICAXE BASIC" */
    const char *default_device;
    StringList lacks;       /* "goto", "brackets", "locals", ... */
    Type arithmetic;        /* the type of every operation */
    ARRAY(Type) types;      /* that a variable can have */
    uint64_t operators;     /* a bit for each Operator that it has */
    StringList statements;  /* kinds that its emitter can print, by statement_kind_name */
    const json_t *hardware; /* what its commands can do; see translate/passes/hardware/target.h */
    const json_t *facts;    /* the rest */
} Dialect;

bool dialect_lacks(const Dialect *dialect, const char *feature);
