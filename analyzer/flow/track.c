#include "analyzer/flow/track.h"

#include "analyzer/flow/analyses.h"

enum { TASK_BITS = 30, EVER_ARMED_BIT = 63 };

static TrackEffect in_sequence(TrackEffect first, TrackEffect then, bool is_backward) {
    return (TrackEffect){is_backward ? effect_apply(first, then.sets)
                                     : effect_apply(then, first.sets),
                         first.passes & then.passes};
}

static TrackEffect summarise_node(const FlowNode *node, const TrackEffect *effects,
                                  const TrackEffect *summaries, bool is_backward,
                                  uint64_t kept_by_calls) {
    TrackEffect rest = node->is_return ? EFFECT_NONE : (TrackEffect){0, 0};
    array_each (edge, &node->edges) {
        rest.sets |= summaries[edge->to->index].sets;
        rest.passes |= summaries[edge->to->index].passes;
    }
    if (node->kind == NODE_CALL && node->callee) {
        TrackEffect callee = summaries[node->callee->index];
        callee.passes |= kept_by_calls;
        rest = in_sequence(callee, rest, is_backward);
    }
    return in_sequence(effects[node->index], rest, is_backward);
}

TrackEffect *effects_summarise(const Graph *graph, const TrackEffect *effects, bool is_backward,
                               uint64_t kept_by_calls) {
    TrackEffect *summaries = arena_new_many(graph->arena, TrackEffect, graph->nodes.count);
    Worklist worklist = worklist_new(graph);
    array_each (node, &graph->order)
        worklist_add(&worklist, *node);
    for (FlowNode *node; (node = worklist_take(&worklist));) {
        if (!is_backward && !node->may_return)
            continue;
        TrackEffect summary = summarise_node(node, effects, summaries, is_backward, kept_by_calls);
        TrackEffect *old = &summaries[node->index];
        if (summary.sets == old->sets && summary.passes == old->passes)
            continue;
        *old = summary;
        array_each (before, &node->predecessors)
            worklist_add(&worklist, *before);
        array_each (call, &node->callers)
            worklist_add(&worklist, *call);
    }
    return summaries;
}

uint64_t *facts_of_other_tasks(const Graph *graph, const uint64_t *facts) {
    uint64_t by_task[TASK_BITS] = {0};
    uint64_t *result = arena_new_many(graph->arena, uint64_t, graph->nodes.count);
    if (graph->entries.count < 2)
        return result;
    array_each (node, &graph->order)
        for (unsigned task = 0; task < TASK_BITS; task++)
            by_task[task] |= (*node)->runners >> task & 1 ? facts[(*node)->index] : 0;
    array_each (node, &graph->order)
        for (unsigned task = 0; task < TASK_BITS; task++)
            result[(*node)->index] |= (*node)->runners != 1u << task ? by_task[task] : 0;
    return result;
}

typedef struct {
    const Graph *graph;
    const TrackEffect *effects, *summaries;
    uint64_t *facts;
    bool *is_seen;
    Worklist worklist;
} Solver;

static void arrive(Solver *solver, FlowNode *node, uint64_t facts) {
    if (!node || (solver->is_seen[node->index] && !(facts & ~solver->facts[node->index])))
        return;
    solver->is_seen[node->index] = true;
    solver->facts[node->index] |= facts;
    worklist_add(&solver->worklist, node);
}

static void spread(Solver *solver) {
    for (FlowNode *node; (node = worklist_take(&solver->worklist));) {
        uint64_t facts = effect_apply(solver->effects[node->index], solver->facts[node->index]);
        if (node->kind == NODE_CALL && node->callee) {
            arrive(solver, node->callee, facts);
            facts = effect_apply(solver->summaries[node->callee->index], facts);
        }
        array_each (edge, &node->edges)
            arrive(solver, edge->to, facts);
    }
}

/* Without `arming`, a handler may begin anywhere, and what it sets is not followed out of it. */
static void add_handlers(Solver *solver, const Track *arming) {
    const Graph *graph = solver->graph;
    uint64_t left_behind = 0;
    array_each (trigger, &graph->triggers)
        left_behind |= solver->summaries[(*trigger)->index].sets;
    uint64_t found = left_behind;
    array_each (node, &graph->order)
        if (!arming || arming->facts[(*node)->index] >> EVER_ARMED_BIT)
            found |= solver->facts[(*node)->index];
    array_each (trigger, &graph->triggers)
        arrive(solver, *trigger, found);
    spread(solver);
    array_each (node, &graph->order)
        if (arming && (*node)->runners != FLOW_IN_HANDLER &&
            arming->facts[(*node)->index] >> EVER_ARMED_BIT)
            solver->facts[(*node)->index] |= left_behind;
}

static Track *solve(const Graph *graph, EffectFinder *find, void *context, uint64_t first_facts,
                    const Track *arming) {
    Arena *arena = graph->arena;
    size_t count = graph->nodes.count;
    TrackEffect *effects = arena_new_many(arena, TrackEffect, count);
    uint64_t *sets = arena_new_many(arena, uint64_t, count);
    array_each (node, &graph->order) {
        effects[(*node)->index] =
            (*node)->kind == NODE_STATEMENT ? find(context, (*node)->statement) : EFFECT_NONE;
        sets[(*node)->index] = effects[(*node)->index].sets;
    }
    Solver solver = {graph,
                     effects,
                     effects_summarise(graph, effects, false, 0),
                     arena_new_many(arena, uint64_t, count),
                     arena_new_many(arena, bool, count),
                     worklist_new(graph)};
    array_each (entry, &graph->entries)
        arrive(&solver, *entry, first_facts);
    spread(&solver);
    if (graph->triggers.count)
        add_handlers(&solver, arming);
    if (graph->entries.count > 1) {
        const uint64_t *alongside = facts_of_other_tasks(graph, sets);
        for (size_t index = 0; index < count; index++)
            solver.facts[index] |= alongside[index];
    }
    Track *track = arena_new(arena, Track);
    *track = (Track){graph, solver.facts};
    return track;
}

uint64_t track_at(const Track *track, const Statement *statement) {
    const FlowNode *node = graph_node(track->graph, statement);
    return node ? track->facts[node->index] : UINT64_MAX;
}

/* ---- Which handlers are armed: a bit for each, and one for "any, ever" ---- */

static uint64_t handler_bit(const Handler *handler) {
    return (uint64_t)1 << (handler->index < EVER_ARMED_BIT ? handler->index : EVER_ARMED_BIT);
}

static TrackEffect arming_effect(void *context, const Statement *statement) {
    (void)context;
    uint64_t ever = (uint64_t)1 << EVER_ARMED_BIT;
    if (statement->kind == STATEMENT_ARM)
        return (TrackEffect){handler_bit(statement->handler) | ever, UINT64_MAX};
    if (statement->kind == STATEMENT_DISARM)
        return (TrackEffect){0, ~handler_bit(statement->handler) | ever};
    return EFFECT_NONE;
}

/* NULL if no handler is ever armed. */
static const Track *flow_arming(Flow *flow) {
    if (!flow->arming && flow->graph->triggers.count)
        flow->arming = solve(flow->graph, arming_effect, NULL, 0,
                             solve(flow->graph, arming_effect, NULL, 0, NULL));
    return flow->arming;
}

bool flow_may_be_armed(Flow *flow, const Statement *statement, const Handler *handler) {
    const Track *arming = flow_arming(flow);
    return arming && track_at(arming, statement) & handler_bit(handler);
}

Track *track_new(Flow *flow, EffectFinder *find, void *context, uint64_t first_facts) {
    return solve(flow->graph, find, context, first_facts, flow_arming(flow));
}
