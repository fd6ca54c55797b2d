/* Translations and comparisons as JSON; reports/schemas/ describes both. Each is a new reference.
 */
#pragma once

#include "reports/json.h"
#include "translate/result.h"

/* One entry of "files". `written` is the file that was written, or NULL. */
json_t *report_json_port(Arena *arena, const TranslationResult *port, const char *written);

json_t *report_json_comparison(const Comparison *comparison);
