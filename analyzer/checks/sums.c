/* arithmetic-overflow: a counted loop adds up more than its variable holds, for an average. */
#include "analyzer/checker.h"
#include "analyzer/flow/analyses.h"

/* A sum that is never divided may be a checksum, which is meant to wrap. */
static bool *find_dividends(Checker *checker) {
    bool *is_divided = arena_new_many(checker->arena, bool, checker->program->variables.count);
    array_each (site, &checker->operations) {
        const Expression *left = site->expression->left;
        if (site->expression->operation == OPERATOR_DIVIDE && left->kind == EXPRESSION_VARIABLE &&
            !site->statement->is_continuation && !flow_counted_loop(checker->flow, site->statement))
            is_divided[left->variable->index] = true;
    }
    return is_divided;
}

static bool adds_to_itself(const Statement *statement) {
    const Expression *value = statement->value;
    return statement->target->kind == EXPRESSION_VARIABLE && value->kind == EXPRESSION_OPERATION &&
           value->operation == OPERATOR_ADD && expression_equals(value->left, statement->target);
}

/* A body that mentions the sum again may scale it down, or catch the carry. */
static bool is_only_mention(Checker *checker, const Statement *loop, const Statement *addition) {
    const Graph *graph = checker->flow->graph;
    const FlowNode *head = graph_node(graph, loop);
    for (uint32_t index = head->index; index < head->partner->index; index++) {
        const FlowNode *node = graph->nodes.items[index];
        array_each (use, &node->uses)
            if (node->statement != addition &&
                variables_overlap(use->variable, addition->target->variable))
                return false;
    }
    return true;
}

static void check_sum(Checker *checker, const Statement *loop, const Statement *addition) {
    const Variable *sum = addition->target->variable;
    Range passes = flow_passes(checker->flow, loop);
    Range total = range_apply(OPERATOR_MULTIPLY, TYPE_INT32, passes,
                              checker_range(checker, addition->value->right));
    if (total.is_loose || total.high <= type_maximum(sum->type) ||
        !is_only_mention(checker, loop, addition))
        return;
    Diagnostic *finding = checker_report(
        checker, "arithmetic-overflow", addition->span,
        "over %" PRId64 " passes this may add up to %" PRId64 ", but '%s' holds only %" PRId64
        " and wraps before it is divided; take fewer or smaller values, or a wider variable",
        passes.high, total.high, sum->name, type_maximum(sum->type));
    checker_relate(checker, finding, loop->span, "the passes are counted here");
}

static void check_sums(Checker *checker) {
    const bool *is_divided = find_dividends(checker);
    array_each (each, &checker->of_kind[STATEMENT_ASSIGN]) {
        const Statement *addition = *each;
        const Statement *loop = flow_counted_loop(checker->flow, addition);
        if (loop && adds_to_itself(addition) && is_divided[addition->target->variable->index])
            check_sum(checker, loop, addition);
    }
}

const Check sums_check = {.run = check_sums};
