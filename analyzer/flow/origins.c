/*
 * The few small values that a variable may have, from a short walk back to the assignments that
 * reach a statement. A range cannot say "2 or 17", which is how subroutines are given pins.
 */
#include "analyzer/flow/analyses.h"

enum { MOST_NODES = 400, SET_SIZE = 64 };

typedef struct {
    Flow *flow;
    const Variable *variable;
    Map visited, called;
    FlowNodeList waiting;
    uint64_t values;
} Search;

static void add_before(Search *search, const FlowNode *node) {
    const FlowNodeList *lists[] = {&node->predecessors, &node->callers};
    if (node == search->flow->graph->entries.items[0])
        search->values = UINT64_MAX;
    for (size_t list = 0; list < COUNT_OF(lists); list++) {
        array_each (before, lists[list]) {
            if (!(*before)->runners || map_get_pointer(&search->visited, *before))
                continue;
            map_put_pointer(search->flow->arena, &search->visited, *before, *before);
            array_push(search->flow->arena, &search->waiting, *before);
        }
    }
}

static bool may_write(const FlowNode *node, const Variable *variable) {
    array_each (use, &node->uses)
        if (use->access != ACCESS_READ &&
            (use->variable->is_reference || variables_overlap(use->variable, variable)))
            return true;
    return node_has_kind(node, STATEMENT_RESTART);
}

/* Whether nothing from here to a return writes the variable. A no ends the whole search. */
static bool leaves_alone(Search *search, const FlowNode *node) {
    if (!node || map_get_pointer(&search->called, node))
        return true;
    map_put_pointer(search->flow->arena, &search->called, node, node);
    if (search->called.count > MOST_NODES || may_write(node, search->variable))
        return false;
    array_each (edge, &node->edges)
        if (!leaves_alone(search, edge->to))
            return false;
    return leaves_alone(search, node->callee);
}

static uint64_t values_assigned(const Search *search, const FlowNode *node) {
    const Expression *target = node->statement->target;
    if (!node_has_kind(node, STATEMENT_ASSIGN) || target->kind != EXPRESSION_VARIABLE ||
        !variables_overlap(target->variable, search->variable) ||
        target->variable->bit_offset != search->variable->bit_offset ||
        !type_equals(target->variable->type, search->variable->type))
        return UINT64_MAX;
    Range range = flow_range(search->flow, target);
    if (range_is_empty(range))
        return 0;
    if (!range_contains(range_of(0, SET_SIZE - 1), range))
        return UINT64_MAX;
    return UINT64_MAX >> (SET_SIZE - 1 - range.high) & UINT64_MAX << range.low;
}

uint64_t flow_small_values(Flow *flow, const Statement *statement, const Variable *variable) {
    const Graph *graph = flow->graph;
    const FlowNode *start = graph_node(graph, statement);
    if (!start || statement_is_loop(statement) || variable->owner || graph->triggers.count ||
        graph->entries.count > 1)
        return UINT64_MAX;
    Search search = {.flow = flow, .variable = variable};
    add_before(&search, start);
    while (search.waiting.count && search.values != UINT64_MAX) {
        const FlowNode *node = array_pop(&search.waiting);
        if (search.visited.count > MOST_NODES ||
            (node->kind == NODE_RESUME && !leaves_alone(&search, node->partner->callee)))
            return UINT64_MAX;
        if (may_write(node, variable))
            search.values |= values_assigned(&search, node);
        else
            add_before(&search, node);
    }
    return search.values;
}
