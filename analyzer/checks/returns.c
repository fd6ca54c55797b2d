/*
 * Calls and returns that do not pair up: return-without-gosub, gosub-never-returns, and the note of
 * gosub-depth on recursion.
 */
#include "analyzer/checker.h"
#include "analyzer/flow/analyses.h"

/* Each array is by node. */
typedef struct {
    Checker *checker;
    bool *is_outermost;        /* it may run with nothing on the stack */
    const FlowNode **entrance; /* for such a node, the subroutine that was walked into on the way */
    const FlowNode **jump;     /* and the jump that led there, or to the last label */
    size_t *finish;            /* of a home: its place in Graph.homes */
} Returns;

static const char *name_of(Checker *checker, const FlowNode *entry) {
    const Label *label = entry->statement->label;
    if (label && !label->is_generated)
        return arena_format(checker->arena, "'%s'", label->name);
    if (label && label->span.source)
        return arena_format(checker->arena, "the subroutine at %s",
                            span_text(checker->arena, label->span));
    return "a subroutine";
}

static bool is_called(const FlowNode *node) {
    array_each (before, &node->predecessors)
        if ((*before)->kind == NODE_TRIGGER)
            return true;
    return node->callers.count || node_has_kind(node, STATEMENT_ROUTINE);
}

static void reach(Returns *returns, FlowNodeList *queue, const FlowNode *from, FlowNode *node) {
    if (!node || returns->is_outermost[node->index] ||
        !flow_node_may_run(returns->checker->flow, node))
        return;
    returns->is_outermost[node->index] = true;
    const FlowNode *entrance = from ? returns->entrance[from->index] : NULL;
    returns->entrance[node->index] = !entrance && is_called(node) ? node : entrance;
    if (from && (entrance || !node_has_kind(node, STATEMENT_LABEL)))
        returns->jump[node->index] = returns->jump[from->index];
    else if (from &&
             (node_has_kind(from, STATEMENT_GOTO) || node_has_kind(from, STATEMENT_GOTO_TABLE)))
        returns->jump[node->index] = from;
    array_push(returns->checker->arena, queue, node);
}

static void report_bare_return(Returns *returns, const FlowNode *node) {
    Checker *checker = returns->checker;
    const FlowNode *entrance = returns->entrance[node->index], *jump = returns->jump[node->index];
    const Statement *statement = node->statement;
    Span span = node->kind == NODE_BLOCK_END && statement->end_span.source ? statement->end_span
                                                                           : statement->span;
    const char *way = entrance ? arena_format(checker->arena, "%s into %s", jump ? "jumps" : "runs",
                                              name_of(checker, entrance))
                               : "gets here";
    const char *advice = entrance && !jump ? "end it before the subroutine"
                                           : "call this code with gosub, or leave it with a jump";
    Diagnostic *finding = checker_report(
        checker, "return-without-gosub", span,
        "the main program %s without a gosub, so there is nowhere to return to; %s", way, advice);
    if (jump)
        checker_relate(checker, finding, jump->statement->span, "it jumps from here");
    if (entrance)
        checker_relate(checker, finding, entrance->statement->span, "it comes in here");
}

static void find_bare_returns(Returns *returns) {
    Checker *checker = returns->checker;
    FlowNodeList queue = {0};
    Map reported = {0};
    array_each (entry, &checker->flow->graph->entries)
        reach(returns, &queue, NULL, *entry);
    for (size_t position = 0; position < queue.count; position++) {
        const FlowNode *node = queue.items[position];
        const FlowNode *entrance = returns->entrance[node->index];
        array_each (edge, &node->edges)
            if (edge->kind != EDGE_SKIP && flow_edge_is_open(checker->flow, node, edge))
                reach(returns, &queue, node, edge->to);
        if (!node->is_return || (entrance && map_get_pointer(&reported, entrance)))
            continue;
        map_put_pointer(checker->arena, &reported, entrance ? entrance : node, node);
        report_bare_return(returns, node);
    }
}

/* Whether `to` is code of the subroutine that `from` is in, or of one that called it. */
static bool leads_outward(const Returns *returns, const FlowNode *from, const FlowNode *to) {
    return to->home->order <= from->home->order &&
           returns->finish[to->home->index] >= returns->finish[from->home->index] &&
           flow_nodes_share_cycle(returns->checker->flow, from, to);
}

static void check_call(Returns *returns, const FlowNode *call, int64_t limit) {
    Checker *checker = returns->checker;
    const FlowNode *callee = call->callee;
    if (!callee || !leads_outward(returns, call, callee))
        return;
    if (!callee->may_return || returns->is_outermost[call->index]) {
        checker_report(checker, "gosub-never-returns", call->statement->span,
                       "%s comes round to this call again without returning, so the stack "
                       "overflows; close a loop with a jump or a loop statement, not a call",
                       name_of(checker, callee));
    } else if (limit) {
        checker_report(checker, "gosub-depth", call->statement->span,
                       "%s is recursive; the data must keep it within %" PRId64 " levels",
                       name_of(checker, callee), limit)
            ->severity = SEVERITY_NOTE;
    }
}

static void check_jump(Returns *returns, const FlowNode *from, const FlowNode *to) {
    Checker *checker = returns->checker;
    const FlowNode *home = from->home;
    bool leaves_handler = from->runners == FLOW_IN_HANDLER && returns->is_outermost[to->index] &&
                          !to->may_return && flow_node_repeats(checker->flow, to);
    if (!leaves_handler &&
        !(flow_node_recurs(checker->flow, from) && leads_outward(returns, from, to)))
        return;
    Diagnostic *finding =
        checker_report(checker, "gosub-never-returns", from->statement->span,
                       "this leaves %s without returning, and each time an address stays on the "
                       "stack; leave it with return",
                       name_of(checker, home));
    checker_relate(checker, finding,
                   home->callers.count ? home->callers.items[0]->statement->span : (Span){0},
                   "called from here");
    checker_relate(checker, finding, to->statement->span, "it goes on here");
}

static void check_returns(Checker *checker) {
    if (checker->program->has_unsure_jumps)
        return;
    const Graph *graph = checker->flow->graph;
    Returns returns = {checker, arena_new_many(checker->arena, bool, graph->nodes.count),
                       arena_new_many(checker->arena, const FlowNode *, graph->nodes.count),
                       arena_new_many(checker->arena, const FlowNode *, graph->nodes.count),
                       arena_new_many(checker->arena, size_t, graph->nodes.count)};
    for (size_t position = 0; position < graph->homes.count; position++)
        returns.finish[graph->homes.items[position]->index] = position;
    find_bare_returns(&returns);
    int64_t limit = checker->device->limits.gosub_depth;
    array_each (node, &graph->order) {
        if ((*node)->kind == NODE_CALL)
            check_call(&returns, *node, limit);
        array_each (edge, &(*node)->edges)
            if (edge->to->home != (*node)->home && flow_edge_is_open(checker->flow, *node, edge))
                check_jump(&returns, *node, edge->to);
    }
}

const Check returns_check = {check_returns, .needs_whole_program = true};
