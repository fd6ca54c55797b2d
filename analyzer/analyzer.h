/* Runs the checks on a program. */
#pragma once

#include "program/model.h"
#include "rules/rules.h"

typedef struct Flow Flow; /* the shared analyses; see flow/flow.h */

typedef struct {
    const Pin *pin;
    const char *name; /* what the user calls it, or NULL */
    StringList uses;  /* "output", "analog input", ... */
} PinBudget;

typedef struct {
    Span span;
    double shortest_us, longest_us; /* of one pass; the longest may be infinite */
} LoopBudget;

typedef struct {
    Flow *flow;
    ResourceList resources;    /* the front end's, and gosub_depth, gosub_count and so on */
    ARRAY(Span) deepest_chain; /* the calls, outermost first */
    ARRAY(PinBudget) pins;
    ARRAY(LoopBudget) loops;
} Analysis;

/* Adds every check's findings. The caller settles severities and suppressions. */
Analysis *analyzer_run(Program *program, Rules *rules, Diagnostics *diagnostics);
