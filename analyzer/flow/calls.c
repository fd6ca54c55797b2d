/*
 * The depth of the stack. The graph, with an edge from each call to its callee, is cut into its
 * strongly connected components. A component that holds a call together with its callee is
 * recursive. The others are found callees first, so one pass gives the longest chain from each.
 */
#include "analyzer/flow/analyses.h"
#include "program/digraph.h"

/* The deepest that the stack goes from some place on. */
typedef struct {
    int64_t depth;
    const FlowNode *step; /* the first call on that path, or a trigger */
    bool is_quiet;        /* no handler can fire during that call */
} Descent;

typedef struct {
    FlowNodeList nodes;
    const FlowNode *first; /* in the order of a run */
    bool is_cycle, is_recursive, has_exit;
    bool may_arm;           /* a path from here arms a handler */
    Descent quiet, deepest; /* without handlers, and with one on top */
} Component;

typedef struct Calls {
    const Graph *graph;
    const Values *values; /* NULL to follow every edge */
    Component **by_node;
    ARRAY(Component) components; /* each after those that it leads to */
    CallDepth depth;
} Calls;

/* Position 0 is the callee, and the edges follow. NULL for one that leads nowhere. */
static FlowNode *target_at(const Calls *calls, const FlowNode *node, size_t position) {
    if (calls->values && !calls->values->points[node->index].may_run)
        return NULL;
    if (position == 0)
        return node->kind == NODE_CALL ? node->callee : NULL;
    const Edge *edge = &node->edges.items[position - 1];
    return !calls->values || edge->may_be_taken ? edge->to : NULL;
}

/* Of several equally deep calls in a component, the one that the search enters last is reported. */
static void find_components(Calls *calls) {
    const FlowNodeList *order = &calls->graph->order;
    Arena *arena = calls->graph->arena;
    Digraph paths = digraph_new(arena, order->count);
    array_each (node, order) {
        for (size_t position = 0; position <= (*node)->edges.count; position++) {
            const FlowNode *target = target_at(calls, *node, position);
            if (target)
                digraph_connect(&paths, (*node)->order, target->order);
        }
    }
    Components found = digraph_components(&paths);
    calls->components.count = found.members.count;
    calls->components.items = arena_new_many(arena, Component, found.members.count);
    while (found.preorder.count) {
        FlowNode *node = order->items[array_pop(&found.preorder)];
        size_t number = found.of[node->order];
        Component *component = &calls->components.items[found.members.count - 1 - number];
        component->first = order->items[found.members.items[number].items[0]];
        array_push(arena, &component->nodes, node);
        calls->by_node[node->index] = component;
    }
}

/* ---- Depths ---- */

static void offer(Descent *best, Descent descent) {
    if (descent.depth > best->depth)
        *best = descent;
}

static void measure_node(const Calls *calls, Component *component, const FlowNode *node) {
    component->may_arm |= node_has_kind(node, STATEMENT_ARM);
    for (size_t position = 0; position <= node->edges.count; position++) {
        const FlowNode *target = target_at(calls, node, position);
        const Component *next = target ? calls->by_node[target->index] : NULL;
        if (!next)
            continue;
        if (next == component) {
            component->is_cycle = true;
            component->is_recursive |= position == 0;
        } else {
            component->has_exit |= position > 0;
            component->may_arm |= next->may_arm;
            offer(&component->quiet,
                  position ? next->quiet : (Descent){next->quiet.depth + 1, node, true});
        }
    }
}

static bool may_be_interrupted(Flow *flow, const FlowNode *node) {
    array_each (handler, &flow->program->handlers)
        if (flow_may_be_armed(flow, node->statement, *handler))
            return true;
    return false;
}

/* A subroutine that one caller runs with a handler armed may be safe from it under another. */
static void add_handler(Flow *flow, const Calls *calls, const FlowNode *node, Descent handler) {
    Component *component = calls->by_node[node->index];
    bool is_exposed = may_be_interrupted(flow, node);
    if (is_exposed)
        offer(&component->deepest, handler);
    for (size_t position = 0; position <= node->edges.count; position++) {
        const FlowNode *target = target_at(calls, node, position);
        const Component *next = target ? calls->by_node[target->index] : NULL;
        if (next && next != component && (position || is_exposed || next->may_arm))
            offer(&component->deepest,
                  position ? next->deepest : (Descent){next->deepest.depth + 1, node, false});
    }
}

static void add_chain(const Calls *calls, Block *chain, Descent descent) {
    while (descent.step) {
        array_push(calls->graph->arena, chain, descent.step->statement);
        bool is_call = descent.step->kind == NODE_CALL;
        const Component *next =
            calls->by_node[(is_call ? descent.step->callee : descent.step)->index];
        descent = descent.is_quiet ? next->quiet : next->deepest;
    }
}

/* Of these nodes; NULL if none may run. */
static const FlowNode *deepest_of(const Calls *calls, const FlowNodeList *starts) {
    const FlowNode *deepest = NULL;
    array_each (start, starts) {
        if (!*start || (calls->values && !calls->values->points[(*start)->index].may_run))
            continue;
        if (!deepest || calls->by_node[(*start)->index]->deepest.depth >
                            calls->by_node[deepest->index]->deepest.depth)
            deepest = *start;
    }
    return deepest;
}

/* First without handlers, which gives their own depth; then with the deepest one on top. */
static void measure(Flow *flow, Calls *calls) {
    array_each (component, &calls->components) {
        array_each (node, &component->nodes)
            measure_node(calls, component, *node);
        component->deepest = component->quiet;
        calls->depth.is_unbounded |= component->is_recursive;
    }
    const FlowNode *trigger = deepest_of(calls, &calls->graph->triggers);
    if (trigger) {
        const Device *device = flow->program->device;
        bool is_free = device && device->facts.handler_is_free;
        Descent handler = {calls->by_node[trigger->index]->quiet.depth + !is_free, trigger, true};
        array_each (component, &calls->components)
            array_each (node, &component->nodes)
                add_handler(flow, calls, *node, handler);
    }
    Descent deepest = calls->by_node[deepest_of(calls, &calls->graph->entries)->index]->deepest;
    calls->depth.depth = deepest.depth;
    add_chain(calls, &calls->depth.chain, deepest);
}

static Calls *calls_new(Flow *flow, const Values *values) {
    const Graph *graph = flow->graph;
    Calls *calls = arena_new(flow->arena, Calls);
    *calls = (Calls){.graph = graph,
                     .values = values,
                     .by_node = arena_new_many(flow->arena, Component *, graph->nodes.count)};
    find_components(calls);
    measure(flow, calls);
    return calls;
}

void flow_prepare_calls(Flow *flow) {
    if (!flow->calls)
        flow->calls = calls_new(flow, flow_values(flow));
}

bool flow_may_overflow(Flow *flow, int64_t limit) {
    CallDepth depth = calls_new(flow, NULL)->depth;
    return depth.is_unbounded || depth.depth > limit;
}

CallDepth flow_call_depth(Flow *flow) {
    flow_prepare_calls(flow);
    return flow->calls->depth;
}

static const Component *component_of(Flow *flow, const FlowNode *node) {
    flow_prepare_calls(flow);
    return node ? flow->calls->by_node[node->index] : NULL;
}

bool flow_node_repeats(Flow *flow, const FlowNode *node) {
    return component_of(flow, node) && component_of(flow, node)->is_cycle;
}

bool flow_nodes_share_cycle(Flow *flow, const FlowNode *first, const FlowNode *second) {
    return flow_node_repeats(flow, first) &&
           component_of(flow, first) == component_of(flow, second);
}

bool flow_node_recurs(Flow *flow, const FlowNode *node) {
    return component_of(flow, node) && component_of(flow, node)->is_recursive;
}

bool flow_loop_is_endless(Flow *flow, const FlowNode *head) {
    const Component *component = component_of(flow, head);
    return flow_node_repeats(flow, head) && !component->has_exit && component->first == head;
}

bool flow_may_return(Flow *flow, const Label *label) {
    const FlowNode *entry = graph_label_node(flow->graph, label);
    return !entry || entry->may_return;
}
