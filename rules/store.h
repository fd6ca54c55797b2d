/* What the files of the loader share. Nothing outside rules/ includes this. */
#pragma once

#include "program/map.h"
#include "rules/document.h"
#include "rules/rules.h"

typedef ARRAY(Document) DocumentList;

struct Rules {
    Arena *arena;
    Map files;        /* path to json_t */
    Map groups;       /* path prefix to a Map from key to Table */
    Map descriptions; /* device or family name to Description */
    Map dialects, devices, checks;
    Map command_prefixes; /* Dialect to the path prefix of its command files */
    DocumentList user_devices, user_checks;
};

typedef struct {
    const char *path;
    Excerpt text;
    RecordCache cache;      /* its `json` is NULL until the row is asked for */
    const Command *command; /* built from it; NULL until asked for */
} TableRow;

/* The members of one top-level object, gathered from every built-in file of a group. */
typedef struct {
    StringList names;
    Map rows;
} Table;

/* The built-in file rules/FOLDER/NAME.json; NULL if there is none. */
const json_t *store_file(Rules *rules, const char *folder, const char *name);

/* The names, without ".json", of the built-in files in rules/FOLDER. */
StringList store_file_names(Rules *rules, const char *folder);

/* The table `key` of the built-in files whose paths start with `prefix`. */
const Table *store_table(Rules *rules, const char *prefix, const char *key);

/* Parses the row if need be; NULL for an unknown name. */
TableRow *store_row(Rules *rules, const Table *table, const char *name);

/* `top` laid over `base`: objects merge, null removes, anything else replaces. */
const json_t *store_merge(Rules *rules, const json_t *base, const json_t *top);

/* Of every device and family. */
StringList store_described_names(Rules *rules);

/* Of the built-in checks. */
StringList store_check_names(Rules *rules);

/* The name that a device file gives its device or family; NULL for another kind of file. */
const char *store_described_name(const json_t *file);
