/* The manual of the checks, written from their rule files. */
#pragma once

#include "rules/rules.h"

#include <jansson.h>

/* A line for each, under the names of their families. */
void manual_list(Text *text, const RuleList *rules);

/* One check with its examples, for a terminal. */
void manual_explain(Text *text, const Rule *rule);

/* All of them as Markdown: the page docs/checks.md. */
void manual_page(Text *text, const RuleList *rules);

/* A new reference. */
json_t *manual_json(const RuleList *rules);
