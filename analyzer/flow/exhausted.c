/*
 * Tests in a row that leave no case over, as `if x = 1 then a` and `if x <> 1 then b` do. A range
 * has no holes and does not relate two variables, so it cannot tell that nothing gets past both.
 *
 * The tests on the only way to an edge are gathered, and tried on each value of one subject at
 * which an answer may change. The edge is closed if no value passes them all.
 */
#include "analyzer/flow/analyses.h"

enum { MOST_TESTS = 32, MOST_STEPS = 2 * MOST_TESTS, MOST_SAMPLES = 8 * MOST_TESTS };

typedef enum { ANSWER_NO = 1, ANSWER_YES = 2, ANSWER_EITHER = ANSWER_NO | ANSWER_YES } Answer;

typedef struct {
    const Expression *left, *right; /* a variable; or with `right`, the difference of two */
    struct {
        const Expression *condition;
        Answer wanted;
    } tests[MOST_TESTS];
    size_t test_count;
    int64_t samples[MOST_SAMPLES];
    size_t sample_count;
} TestChain;

static bool is_joint(const Expression *condition) {
    return condition->kind == EXPRESSION_OPERATION &&
           (condition->operation == OPERATOR_LOGICAL_AND ||
            condition->operation == OPERATOR_LOGICAL_OR);
}

static bool is_comparison(const Expression *condition) {
    return condition->kind == EXPRESSION_OPERATION && operator_is_comparison(condition->operation);
}

/* Whether the operands compare the subject with a number, and then which. */
static bool read_bound(const TestChain *chain, const Expression *left, const Expression *right,
                       int64_t *bound) {
    *bound = 0;
    return expression_equals(left, chain->left) &&
           (chain->right ? expression_equals(right, chain->right)
                         : expression_is_constant(right, bound));
}

static bool read_comparison(const TestChain *chain, const Expression *condition,
                            Operator *comparison, int64_t *bound) {
    if (!is_comparison(condition))
        return false;
    bool is_straight = read_bound(chain, condition->left, condition->right, bound);
    *comparison = is_straight ? condition->operation : operator_mirrored(condition->operation);
    return is_straight || read_bound(chain, condition->right, condition->left, bound);
}

static Answer answer_for(const TestChain *chain, const Expression *condition, int64_t value) {
    if (is_joint(condition)) {
        Answer left = answer_for(chain, condition->left, value);
        Answer right = answer_for(chain, condition->right, value);
        Answer decisive = condition->operation == OPERATOR_LOGICAL_OR ? ANSWER_YES : ANSWER_NO;
        return ((left | right) & decisive) | (left & right);
    }
    Operator comparison;
    int64_t bound;
    if (!read_comparison(chain, condition, &comparison, &bound))
        return ANSWER_EITHER;
    Range holds = range_satisfying(range_of(value, value), comparison, range_of(bound, bound));
    return range_is_empty(holds) ? ANSWER_NO : ANSWER_YES;
}

/* False if there is no room for them. */
static bool add_samples(TestChain *chain, const Expression *condition) {
    if (is_joint(condition))
        return add_samples(chain, condition->left) && add_samples(chain, condition->right);
    Operator comparison;
    int64_t bound;
    if (!read_comparison(chain, condition, &comparison, &bound))
        return true;
    if (chain->sample_count + 2 > MOST_SAMPLES)
        return false;
    chain->samples[chain->sample_count++] = bound;
    chain->samples[chain->sample_count++] = bound + 1;
    return true;
}

/* Whether it is a variable that no handler or task changes between two tests. */
static bool is_steady(Flow *flow, const FlowNode *node, const Expression *operand) {
    const Cell *cell = operand->kind == EXPRESSION_VARIABLE
                           ? cells_find(flow_values(flow)->cells, operand->variable)
                           : NULL;
    return cell && !cell->is_aliased && !runners_may_cut_in(cell->writers, node->runners);
}

static bool choose_subject(Flow *flow, const FlowNode *node, TestChain *chain) {
    const Expression *condition = node->statement->condition;
    while (is_joint(condition))
        condition = condition->left;
    if (!is_comparison(condition))
        return false;
    int64_t number;
    bool is_mirrored = expression_is_constant(condition->left, &number);
    const Expression *other = is_mirrored ? condition->left : condition->right;
    chain->left = is_mirrored ? condition->right : condition->left;
    chain->right = expression_is_constant(other, &number) ? NULL : other;
    return is_steady(flow, node, chain->left) && (!chain->right || is_steady(flow, node, other));
}

static bool keeps_subject(const TestChain *chain, const FlowNode *node) {
    array_each (use, &node->uses)
        if (use->access != ACCESS_READ &&
            (expression_mentions(chain->left, use->variable) ||
             (chain->right && expression_mentions(chain->right, use->variable))))
            return false;
    return node->kind == NODE_STATEMENT;
}

/* The one node that control comes from, or NULL. */
static const FlowNode *sole_predecessor(const Graph *graph, const FlowNode *node) {
    array_each (entry, &graph->entries)
        if (*entry == node)
            return NULL;
    return node->predecessors.count == 1 && !node->callers.count ? node->predecessors.items[0]
                                                                 : NULL;
}

static const Edge *sole_edge(const FlowNode *from, const FlowNode *to) {
    const Edge *found = NULL;
    array_each (edge, &from->edges) {
        if (edge->to == to && found)
            return NULL;
        found = edge->to == to ? edge : found;
    }
    return found;
}

static void gather_tests(const Graph *graph, const FlowNode *node, const Edge *edge,
                         TestChain *chain) {
    for (size_t steps = 0; steps < MOST_STEPS && chain->test_count < MOST_TESTS; steps++) {
        const Expression *condition = node->statement->condition;
        if (node_has_kind(node, STATEMENT_IF) && add_samples(chain, condition)) {
            chain->tests[chain->test_count].condition = condition;
            chain->tests[chain->test_count++].wanted =
                edge->kind == EDGE_TRUE ? ANSWER_YES : ANSWER_NO;
        }
        const FlowNode *before = sole_predecessor(graph, node);
        if (!before || !keeps_subject(chain, before) || !(edge = sole_edge(before, node)))
            return;
        node = before;
    }
}

static bool passes_all(const TestChain *chain, int64_t value) {
    for (size_t index = 0; index < chain->test_count; index++)
        if (!(answer_for(chain, chain->tests[index].condition, value) & chain->tests[index].wanted))
            return false;
    return true;
}

bool flow_edge_is_open(Flow *flow, const FlowNode *node, const Edge *edge) {
    flow_values(flow);
    TestChain chain;
    if (!edge->may_be_taken || !node_has_kind(node, STATEMENT_IF) ||
        !choose_subject(flow, node, &chain))
        return edge->may_be_taken;
    Range values = chain.right ? range_of(-1, 1) : flow_range(flow, chain.left);
    chain.test_count = 0;
    chain.samples[0] = values.low;
    chain.sample_count = 1;
    gather_tests(flow->graph, node, edge, &chain);
    for (size_t index = 0; index < chain.sample_count; index++)
        if (range_has(values, chain.samples[index]) && passes_all(&chain, chain.samples[index]))
            return true;
    return false;
}
