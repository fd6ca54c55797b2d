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
    const Node **next_in_home; /* by node, as are the rest */
    Distance *round;           /* of a loop's head: the distance on coming back to it */
    bool *is_open_ended;       /* the head of a loop whose passes are not counted */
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

Cost measure_to_return(const Measure *measure, const Node *node) {
    if (!node || !node->home)
        return (Cost){0, INFINITY, NULL};
    return between(measure->to_node[node->index], measure->to_return[node->home->index]);
}

static bool ends_counted_loop(const Node *node) {
    return node->kind == NODE_BLOCK_END && node->statement->kind == STATEMENT_FOR;
}

static void find_open_ended_loops(Sweep *sweep) {
    const Graph *graph = sweep->flow->graph;
    NodeList open = {0};
    array_each (each, &graph->nodes) {
        Node *node = *each;
        if (ends_counted_loop(node)) {
            open.count -= open.count > 0;
            continue;
        }
        for (size_t level = 0; node->is_return && level < open.count; level++)
            sweep->is_open_ended[open.items[level]->index] = true;
        array_each (edge, &node->edges) {
            if (edge->may_be_taken && edge_closes_loop(node, edge->to))
                sweep->is_open_ended[edge->to->index] = true;
            for (size_t level = open.count; level--;) {
                const Node *head = open.items[level];
                if (edge->to->index > head->index && edge->to->index <= head->partner->index)
                    break;
                sweep->is_open_ended[head->index] = true;
            }
        }
        if (node_has_kind(node, STATEMENT_FOR))
            array_push(graph->arena, &open, node);
    }
}

/* The first pass has been paid on the way here. */
static Cost further_passes(Sweep *sweep, const Node *end, Distance now) {
    const Node *head = end->partner;
    Range passes = flow_passes(sweep->flow, head->statement);
    sweep->round[head->index] = now;
    Cost pass = between(sweep->measure->to_node[head->index], now);
    if (passes.high <= 1)
        return (Cost){0};
    return (Cost){passes.low > 1 ? pass.least * (double)(passes.low - 1) : 0,
                  passes.high == INT64_MAX ? INFINITY : pass.most * (double)(passes.high - 1),
                  pass.witness};
}

static Distance pass_through(Sweep *sweep, const Node *node) {
    Distance *start = &sweep->measure->to_node[node->index];
    start->is_known = true;
    Distance now = *start;
    now.endless += sweep->is_open_ended[node->index] && node == node->home;
    if (graph_node(sweep->flow->graph, node->statement) == node)
        now = plus(now, sweep->find(sweep->flow, node->statement));
    if (node->kind == NODE_CALL)
        now = plus(now, measure_to_return(sweep->measure, node->callee));
    return ends_counted_loop(node) ? plus(now, further_passes(sweep, node, now)) : now;
}

static void sweep_home(Sweep *sweep, const Node *home) {
    Distance to_return = {0};
    size_t home_index = home->index;
    for (const Node *node = home; node; node = sweep->next_in_home[node->index]) {
        if (!flow_node_may_run(sweep->flow, node))
            continue;
        Distance now = pass_through(sweep, node);
        if (node->is_return)
            join(&to_return, now);
        array_each (edge, &node->edges) {
            const Node *to = edge->to;
            Distance arriving = now;
            arriving.endless += sweep->is_open_ended[to->index];
            if (!edge->may_be_taken || (ends_counted_loop(node) && edge->kind == EDGE_TRUE))
                continue;
            if (edge_closes_loop(node, to))
                join(&sweep->round[to->index], now);
            else if (to->home == home)
                join(&sweep->measure->to_node[to->index], arriving);
            else if (to->may_return)
                join(&to_return, plus(arriving, measure_to_return(sweep->measure, to)));
        }
    }
    sweep->measure->to_return[home_index] = to_return;
}

static void link_homes(Sweep *sweep) {
    const Graph *graph = sweep->flow->graph;
    for (size_t position = graph->order.count; position--;) {
        const Node *node = graph->order.items[position];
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
                   arena_new_many(arena, const Node *, count),
                   arena_new_many(arena, Distance, count),
                   arena_new_many(arena, bool, count)};
    flow_values(flow);
    link_homes(&sweep);
    find_open_ended_loops(&sweep);
    array_each (home, &flow->graph->homes)
        sweep_home(&sweep, *home);
    array_each (each, &flow->graph->nodes) {
        const Node *node = *each;
        Distance start = measure->to_node[node->index];
        start.endless += sweep.is_open_ended[node->index] && node == node->home;
        if (sweep.round[node->index].is_known)
            array_push(arena, &measure->loops,
                       (LoopCost){node, between(start, sweep.round[node->index])});
    }
    return measure;
}
