/*
 * Adds up a cost, such as time, along paths: the least and the most for one pass of each loop, and
 * for a call from its start to its return.
 *
 * Without the edges that close loops the graph has no cycle, so one sweep gives each node its least
 * and greatest distance from its home. Every way to the end of a loop leads through its head, so a
 * pass costs the difference of their distances. Where a jump enters a loop from the side, the same
 * difference is still a safe bound.
 */
#pragma once

#include "analyzer/flow/flow.h"
#include "analyzer/flow/graph.h"

typedef struct {
    double least, most;       /* the most may be infinite */
    const Statement *witness; /* the last that costs something on the cheapest path, or NULL */
} Cost;

typedef Cost CostFinder(Flow *flow, const Statement *statement);

typedef struct {
    const FlowNode *head; /* a loop statement, or the label that a jump goes back to */
    Cost pass;
} LoopCost;

typedef struct Measure {
    ARRAY(LoopCost) loops; /* those that may come round, in source order */
    struct Distance *to_node, *to_return;
} Measure;

Measure *measure_new(Flow *flow, CostFinder *find);

/* From the start of a node to the return that ends its call; 0 to infinity where unknown. */
Cost measure_to_return(const Measure *measure, const FlowNode *node);
