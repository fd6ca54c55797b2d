/*
 * Follows up to 64 facts along every path, such as "this pin may be an output". A statement sets
 * some and clears others, and a fact holds at a statement if it does on any path there.
 *
 * Each subroutine is first summed up as what it sets and what it lets pass, so that what one caller
 * brings never comes back to another. What a handler sets may hold anywhere once one has been
 * armed, and what a task sets may hold anywhere in the other tasks.
 */
#pragma once

#include "analyzer/flow/flow.h"
#include "analyzer/flow/graph.h"

/* Of a statement or a stretch of them: facts that it sets, and facts that it lets pass. */
typedef struct {
    uint64_t sets, passes;
} TrackEffect;

#define EFFECT_NONE ((TrackEffect){0, UINT64_MAX})

typedef TrackEffect EffectFinder(void *context, const Statement *statement);

typedef struct Track {
    const Graph *graph;
    uint64_t *facts; /* by node, as it starts */
} Track;

/* `first_facts` hold at the start. The finder is asked once about each reachable statement. */
Track *track_new(Flow *flow, EffectFinder *find, void *context, uint64_t first_facts);

/* The facts that may hold as a statement starts: none if it is unreachable, all if it is new. */
uint64_t track_at(const Track *track, const Statement *statement);

/*
 * By node, the joint effect of all paths from its start to the return. With `is_backward`, facts
 * travel against the run, as liveness does. Calls always let `kept_by_calls` pass.
 */
TrackEffect *effects_summarise(const Graph *graph, const TrackEffect *effects, bool is_backward,
                               uint64_t kept_by_calls);

static inline uint64_t effect_apply(TrackEffect effect, uint64_t facts) {
    return effect.sets | (effect.passes & facts);
}

/* By node, what tasks that may run alongside it contribute of `facts`, which is also by node. */
uint64_t *facts_of_other_tasks(const Graph *graph, const uint64_t *facts);
