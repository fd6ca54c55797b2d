/*
 * How far a condition is from its other result: the "branch distance" of search-based testing.
 * Every operand is evaluated once and in the usual order, since reading an input has effects.
 */
#include "simulator/evaluate.h"

#include <stdlib.h>

static Margin compare_values(Operator comparison, int64_t left, int64_t right) {
    bool holds = operator_apply(comparison, TYPE_BIT, left, right);
    bool holds_if_equal = operator_apply(comparison, TYPE_BIT, right, right);
    return (Margin){holds, llabs(left - right) + (holds == holds_if_equal), left, right};
}

/* `decisive` is the result that one operand alone gives the whole: false for "and". */
static Margin join_margins(Margin left, Margin right, bool decisive) {
    if (left.holds != right.holds)
        return left.holds == decisive ? left : right;
    Margin nearer = right.distance < left.distance ? right : left;
    if (left.holds == decisive)
        nearer.distance = left.distance + right.distance;
    return nearer;
}

Margin evaluate_margin(Machine *machine, const Expression *condition) {
    Operator operation =
        condition->kind == EXPRESSION_OPERATION ? condition->operation : OPERATOR_COUNT;
    if (operation == OPERATOR_LOGICAL_NOT) {
        Margin margin = evaluate_margin(machine, condition->left);
        margin.holds = !margin.holds;
        return margin;
    }
    if (operation == OPERATOR_LOGICAL_AND || operation == OPERATOR_LOGICAL_OR) {
        Margin left = evaluate_margin(machine, condition->left);
        return join_margins(left, evaluate_margin(machine, condition->right),
                            operation == OPERATOR_LOGICAL_OR);
    }
    if (!operator_is_comparison(operation))
        return compare_values(OPERATOR_NOT_EQUAL, evaluate(machine, condition), 0);
    int64_t left = evaluate(machine, condition->left);
    return compare_values(operation, left, evaluate(machine, condition->right));
}
