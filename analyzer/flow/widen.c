/*
 * A range that grows on each trip round a loop would take up to 2^32 trips to settle, so we guess
 * its end: first the numbers that the cell is compared with nearby, then the limit of its type.
 */
#include "analyzer/flow/values.h"

enum {
    NEARBY_THRESHOLDS = 6, /* on either side of the loop's end */
    PATIENT_STEPS = 2,     /* that may go without a guess */
    CAREFUL_STEPS = 4,     /* that try the nearest threshold; later ones try only the farthest */
    LAST_STEP = 8,
};

static void add_threshold(Values *values, const Expression *holder, const Expression *number) {
    if (holder->kind == EXPRESSION_OPERATION)
        holder = holder->left;
    if (!expression_is_place(holder) || !number || number->kind != EXPRESSION_NUMBER)
        return;
    Cell *cell = cells_find(values->cells, holder->variable);
    array_push(values->arena, &cell->thresholds, (Threshold){values->node->index, number->number});
}

static void find_in_comparisons(void *values, Expression **slot, Access access) {
    (void)access;
    Expression *expression = *slot;
    if (expression->kind != EXPRESSION_OPERATION)
        return;
    if (operator_is_comparison(expression->operation)) {
        add_threshold(values, expression->left, expression->right);
        add_threshold(values, expression->right, expression->left);
    } else {
        expression_each_operand(expression, find_in_comparisons, values);
    }
}

static bool sets_a_bound(const Expression *value) {
    return value->kind == EXPRESSION_OPERATION &&
           (value->operation == OPERATOR_AND || value->operation == OPERATOR_REMAINDER ||
            value->operation == OPERATOR_SMALLER || value->operation == OPERATOR_LARGER);
}

void widen_find_thresholds(Values *values) {
    array_each (node, &values->graph->nodes) {
        const Statement *statement = (*node)->statement;
        values->node = *node;
        if (node_has_kind(*node, STATEMENT_ASSIGN))
            add_threshold(values, statement->target,
                          sets_a_bound(statement->value) ? statement->value->right
                                                         : statement->value);
        else if (node_has_kind(*node, STATEMENT_FOR))
            add_threshold(values, statement->target, statement->limit);
        else if ((*node)->edges.count > 1)
            node_each_expression(*node, find_in_comparisons, values);
    }
}

/* A search among the thresholds at or beyond `reached`. Negating every number makes it look down.
 */
typedef struct {
    int64_t sign, reached;
    int64_t nearest, farthest;
} Search;

static void consider(Search *search, int64_t threshold) {
    threshold *= search->sign;
    if (threshold + 1 < search->reached)
        return;
    search->nearest = threshold < search->nearest ? threshold : search->nearest;
    search->farthest = threshold > search->farthest ? threshold : search->farthest;
}

static size_t first_threshold_after(const Cell *cell, const FlowNode *node) {
    size_t low = 0;
    size_t high = cell->thresholds.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (cell->thresholds.items[middle].node <= node->index)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* A comparison with n may stop a cell at n - 1, n or n + 1, so each is tried in turn. */
static int64_t guess(const Cell *cell, const FlowNode *near, int64_t sign, int64_t reached,
                     unsigned steps) {
    Type type = cell->variable->type;
    int64_t utmost = sign > 0 ? type_maximum(type) : type_minimum(type);
    Search search = {sign, reached * sign, INT64_MAX, INT64_MIN};
    size_t middle = first_threshold_after(cell, near);
    for (size_t index = middle > NEARBY_THRESHOLDS ? middle - NEARBY_THRESHOLDS : 0;
         index < cell->thresholds.count && index < middle + NEARBY_THRESHOLDS; index++)
        consider(&search, cell->thresholds.items[index].value);
    if (!range_is_empty(cell->last_bound))
        consider(&search, sign > 0 ? cell->last_bound.high : cell->last_bound.low);
    if (steps > LAST_STEP || search.farthest == INT64_MIN)
        return steps > PATIENT_STEPS ? utmost : reached;
    int64_t chosen = (steps > CAREFUL_STEPS ? search.farthest : search.nearest) - 1;
    chosen = chosen < search.reached ? search.reached : chosen;
    return chosen > utmost * sign ? utmost : chosen * sign;
}

Range widen(const Cell *cell, const FlowNode *near, Range old, Range grown, unsigned steps) {
    Range wide = grown;
    if (steps && grown.high > old.high)
        wide.high = guess(cell, near, 1, grown.high, steps);
    if (steps && grown.low < old.low)
        wide.low = guess(cell, near, -1, grown.low, steps);
    Range all = range_of_type(cell->variable->type);
    wide.is_loose |= (wide.high == all.high && wide.high > grown.high) ||
                     (wide.low == all.low && wide.low < grown.low);
    return range_join(wide, grown);
}
