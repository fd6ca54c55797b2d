/* What the analyzer has worked out about a program, apart from its findings. */
#pragma once

#include "analyzer/flow/flow.h"
#include "program/diagnostic.h"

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
