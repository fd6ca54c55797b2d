/* Runs the checks on a program. */
#pragma once

#include "analyzer/analysis.h"
#include "rules/rules.h"

/* Adds every check's findings. The caller settles severities and suppressions. */
Analysis *analyzer_run(Program *program, Rules *rules, Diagnostics *diagnostics);

/* Withdraws each part-dependent finding that `variant`, the text read for another part, lacks. */
void analyzer_confirm(Analysis *analysis, Program *variant, Rules *rules, Diagnostics *diagnostics);
