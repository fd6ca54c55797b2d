/*
 * The rule files: those built in, and the user's on top. Files are parsed when first needed, and
 * what they describe lives as long as the arena. One Rules serves one thread.
 */
#pragma once

#include "program/diagnostic.h"
#include "rules/dialect.h"

typedef struct Rules Rules;

typedef struct {
    const char *device;
    const char *text;
} Example;

/* A check's one source for its severity, its explanation and its examples. */
typedef struct {
    const char *name, *family;
    Severity severity;
    const char *summary, *explanation;
    Example wrong, right; /* with a NULL text where a house rule gives none */

    /* A house rule reports `message` wherever `query` matches a program of `dialect`. */
    const char *dialect, *query, *message;
    const char *query_place; /* "path:line:column" */
} Rule;

typedef ARRAY(const Device *) DeviceList;
typedef ARRAY(const Command *) CommandList;
typedef ARRAY(const Rule *) RuleList;

Rules *rules_new(Arena *arena);

/*
 * Reads every rule file in a folder; call it before asking for devices or checks. `*error` gives a
 * bad one's file, place and cause, and the rules are then of no further use.
 */
bool rules_add_folder(Rules *rules, const Host *host, const char *folder, const char **error);

/* Each gives NULL for an unknown name. */
const Dialect *rules_dialect(Rules *rules, const char *name);
const Device *rules_device(Rules *rules, const char *name);
const Command *rules_command(Rules *rules, const Dialect *dialect, const char *name);
const Rule *rules_rule(Rules *rules, const char *name);

/* Of one dialect, or of all for NULL. */
DeviceList rules_devices(Rules *rules, const Dialect *dialect);
CommandList rules_commands(Rules *rules, const Dialect *dialect);

/* The built-in checks, family by family, and then the house rules. */
RuleList rules_rules(Rules *rules);
RuleList rules_house_rules(Rules *rules);
StringList rules_dialect_names(Rules *rules);

/*
 * A row of any table in the dialect's command files, read once for each shape and device. NULL for
 * an unknown name. `device` may be NULL.
 */
const void *rules_record(Rules *rules, const Dialect *dialect, const char *table, const char *name,
                         const RecordShape *shape, const Device *device);
StringList rules_row_names(Rules *rules, const Dialect *dialect, const char *table);
