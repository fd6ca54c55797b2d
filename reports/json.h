/* The JSON report; reports/schemas/check.json describes it. Each function gives a new reference. */
#pragma once

#include "analyzer/inspect.h"

#include <jansson.h>

enum { REPORT_SCHEMA_VERSION = 1 };

/* A string, even from bytes that are not UTF-8; null for NULL. */
json_t *report_json_string(const char *string);
json_t *report_json_strings(const StringList *strings);
json_t *report_json_number_or_null(int64_t number, bool is_there);
json_t *report_json_resources(const Analysis *analysis);

/* One entry of "files". */
json_t *report_json_file(Arena *arena, const Inspection *inspection);

/* The whole report, whose summary counts the files' diagnostics. Takes `files`. */
json_t *report_json(json_t *files);

/* Indented, with a final line end. Takes `value`. */
Text report_json_text(Arena *arena, json_t *value);
