/* What a program uses of its device, as bars and tables for a terminal. */
#pragma once

#include "analyzer/inspect.h"

void report_budgets(Text *text, const Inspection *inspection, bool in_colour);
