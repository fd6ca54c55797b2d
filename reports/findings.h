/* All that `check` prints for one file. */
#pragma once

#include "analyzer/inspect.h"

/* `format` is "text", "line" or "github". */
void report_findings(Text *text, const Inspection *inspection, const char *format,
                     bool shows_budgets, bool in_colour);
