/* Runs the checks on a program. */
#pragma once

#include "program/model.h"
#include "rules/rules.h"

typedef struct Flow Flow; /* the shared analyses; see flow/flow.h */

/* A finding that might not hold on another part, and the check that gave it. */
typedef struct {
    Diagnostic *finding;
    const struct Check *check;
} PartDependentFinding;

typedef struct {
    Program *program;
    Flow *flow;
    ResourceList resources;    /* the front end's, and gosub_depth, gosub_count and so on */
    ARRAY(Span) deepest_chain; /* the calls, outermost first */
    ARRAY(PartDependentFinding) part_dependent; /* only where the part was inferred */
} Analysis;

/* Adds every check's findings. The caller settles severities and suppressions. */
Analysis *analyzer_run(Program *program, Rules *rules, Diagnostics *diagnostics);

/* Withdraws each doubted finding that `variant`, the same text read for another part, is free of.
 */
void analyzer_confirm(Analysis *analysis, Program *variant, Rules *rules, Diagnostics *diagnostics);
