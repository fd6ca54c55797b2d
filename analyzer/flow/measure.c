#include "analyzer/flow/measure.h"

#include "analyzer/flow/analyses.h"

#include <math.h>

/* Beyond this a cost counts as endless, which keeps differences of sums accurate. */
#define LARGEST_COST 1e13

/* Endless stretches are counted rather than added, so that distances can be subtracted. */
typedef struct Distance {
    bool is_known;
    int32_t endless;
    double least, most;
    const Statement *witness;
} Distance;

typedef struct {
    Flow *flow;
    CostFinder *find;
    Measure *measure;
    const FlowNode **next_in_home; /* by node, as are the rest */
    Distance *round;               /* of a loop's head: the distance on coming back to it */
    double *allowance;             /* of a loop's head: the most that all passes but one may cost */
    Distance *first_pass;          /* likewise: the distance with that paid */
    bool has_learnt;               /* an allowance has become finite in this sweep */
} Sweep;

static Distance plus(Distance distance, Cost cost) {
    distance.least += fmin(cost.least, LARGEST_COST);
    distance.most += cost.most < LARGEST_COST ? cost.most : fmin(cost.least, LARGEST_COST);
    distance.endless += !(cost.most < LARGEST_COST);
    distance.witness = cost.least > 0 ? cost.witness : distance.witness;
    return distance;
}

static Cost between(Distance from, Distance to) {
    if (!from.is_known || !to.is_known)
        return (Cost){0, INFINITY, NULL};
    double least = fmax(to.least - from.least, 0);
    return (Cost){least, to.endless != from.endless ? INFINITY : fmax(to.most - from.most, least),
                  to.witness};
}

static void join(Distance *known, Distance arriving) {
    if (!known->is_known) {
        *known = arriving;
        return;
    }
    if (arriving.least < known->least) {
        known->least = arriving.least;
        known->witness = arriving.witness;
    }
    if (arriving.endless > known->endless ||
        (arriving.endless == known->endless && arriving.most > known->most)) {
        known->endless = arriving.endless;
        known->most = arriving.most;
    }
}

Cost measure_to_return(const Measure *measure, const FlowNode *node) {
    if (!node || !node->home)
        return (Cost){0, INFINITY, NULL};
    return between(measure->to_node[node->index], measure->to_return[node->home->index]);
}

static bool ends_counted_loop(const FlowNode *node) {
    return node->kind == NODE_BLOCK_END && node->statement->kind == STATEMENT_FOR;
}

/*
 * A loop that can be left in the middle pays for its further passes on the way in. For a counted
 * one, a first sweep tells how much; until then, and for any other, they may cost without end.
 */
static void open_allowances(Sweep *sweep) {
    array_each (each, &sweep->flow->graph->nodes) {
        const FlowNode *node = *each;
        if (node->may_be_left)
            sweep->allowance[node->index] = INFINITY;
        array_each (edge, &node->edges)
            if (edge->may_be_taken && edge_closes_loop(node, edge->to) &&
                !(ends_counted_loop(node) && edge->kind == EDGE_TRUE))
                sweep->allowance[edge->to->index] = INFINITY;
    }
}

/* What is left to pay at the end of a counted loop, whose first pass is behind. */
static Cost further_passes(Sweep *sweep, const FlowNode *end, Distance now) {
    const FlowNode *head = end->partner;
    Range passes = flow_passes(sweep->flow, head->statement);
    sweep->round[head->index] = now;
    Cost pass = between(sweep->first_pass[head->index], now);
    Cost further = {0};
    if (passes.high > 1)
        further =
            (Cost){passes.low > 1 ? pass.least * (double)(passes.low - 1) : 0,
                   passes.high == INT64_MAX ? INFINITY : pass.most * (double)(passes.high - 1),
                   pass.witness};
    if (!head->may_be_left)
        return further;
    if (isinf(sweep->allowance[head->index]) && isfinite(further.most)) {
        sweep->allowance[head->index] = further.most;
        sweep->has_learnt = true;
    }
    further.most = 0;
    return further;
}

static Distance pass_through(Sweep *sweep, const FlowNode *node) {
    Distance *start = &sweep->measure->to_node[node->index];
    start->is_known = true;
    Distance now = plus(*start, (Cost){.most = sweep->allowance[node->index]});
    sweep->first_pass[node->index] = now;
    if (graph_node(sweep->flow->graph, node->statement) == node)
        now = plus(now, sweep->find(sweep->flow, node->statement));
    if (node->kind == NODE_CALL)
        now = plus(now, measure_to_return(sweep->measure, node->callee));
    return ends_counted_loop(node) ? plus(now, further_passes(sweep, node, now)) : now;
}

static void sweep_home(Sweep *sweep, const FlowNode *home) {
    Distance *to_return = &sweep->measure->to_return[home->index];
    Distance found = {0};
    *to_return = found;
    for (const FlowNode *node = home; node; node = sweep->next_in_home[node->index])
        sweep->measure->to_node[node->index] = sweep->round[node->index] = (Distance){0};
    sweep->has_learnt = false;
    for (const FlowNode *node = home; node; node = sweep->next_in_home[node->index]) {
        if (!flow_node_may_run(sweep->flow, node))
            continue;
        Distance now = pass_through(sweep, node);
        if (node->is_return)
            join(&found, now);
        array_each (edge, &node->edges) {
            const FlowNode *to = edge->to;
            if (!edge->may_be_taken || (ends_counted_loop(node) && edge->kind == EDGE_TRUE))
                continue;
            if (edge_closes_loop(node, to))
                join(&sweep->round[to->index], now);
            else if (to->home == home)
                join(&sweep->measure->to_node[to->index], now);
            else if (to->may_return)
                join(&found, plus(now, measure_to_return(sweep->measure, to)));
        }
    }
    *to_return = found;
}

static void link_homes(Sweep *sweep) {
    const Graph *graph = sweep->flow->graph;
    for (size_t position = graph->order.count; position--;) {
        const FlowNode *node = graph->order.items[position];
        if (node == node->home)
            continue;
        sweep->next_in_home[node->index] = sweep->next_in_home[node->home->index];
        sweep->next_in_home[node->home->index] = node;
    }
}

Measure *measure_new(Flow *flow, CostFinder *find) {
    Arena *arena = flow->arena;
    size_t count = flow->graph->nodes.count;
    Measure *measure = arena_new(arena, Measure);
    measure->to_node = arena_new_many(arena, Distance, count);
    measure->to_return = arena_new_many(arena, Distance, count);
    Sweep sweep = {flow,
                   find,
                   measure,
                   arena_new_many(arena, const FlowNode *, count),
                   arena_new_many(arena, Distance, count),
                   arena_new_many(arena, double, count),
                   arena_new_many(arena, Distance, count),
                   false};
    flow_values(flow);
    link_homes(&sweep);
    open_allowances(&sweep);
    array_each (home, &flow->graph->homes)
        do
            sweep_home(&sweep, *home);
        while (sweep.has_learnt);
    array_each (each, &flow->graph->nodes) {
        const FlowNode *node = *each;

        if (sweep.round[node->index].is_known)
            array_push(
                arena, &measure->loops,
                (LoopCost){node, between(sweep.first_pass[node->index], sweep.round[node->index])});
    }
    return measure;
}
