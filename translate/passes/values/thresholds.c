/*
 * Where a scaled analog reading is only compared with a constant, converts the constant to the
 * reading's own scale instead. A 16-bit target then avoids a product that would take two words.
 */
#include "translate/passes/values/steps.h"

static bool has_positive_constant(const Expression *value, Operator operation) {
    return expression_is_operation(value, operation) && value->right->kind == EXPRESSION_NUMBER &&
           value->right->number > 0;
}

/* Matches `reading * number / number < number`, or the same with <=, > or >=. */
static bool is_threshold(const Translation *translation, const Expression *test) {
    (void)translation;
    if (test->kind != EXPRESSION_OPERATION || !operator_is_comparison(test->operation) ||
        test->operation == OPERATOR_EQUAL || test->operation == OPERATOR_NOT_EQUAL ||
        test->right->kind != EXPRESSION_NUMBER || test->right->number < 0 ||
        !has_positive_constant(test->left, OPERATOR_DIVIDE) ||
        !has_positive_constant(test->left->left, OPERATOR_MULTIPLY))
        return false;
    const Expression *product = test->left->left, *reading = product->left;
    if (reading->kind != EXPRESSION_INPUT || reading->input->kind != INPUT_ANALOG)
        return false;
    Range products = range_of(0, reading->input->scale * product->right->number);
    return !range_fits(products, TYPE_WORD) && range_fits(products, product->type) &&
           range_fits(products, test->left->type);
}

static void move_threshold(void *context, Expression **slot, Access access) {
    (void)access;
    Translation *translation = context;
    Expression *test = *slot;
    if (!is_threshold(translation, test))
        return;
    const Expression *quotient = test->left, *product = quotient->left;
    bool is_last_below =
        test->operation == OPERATOR_GREATER || test->operation == OPERATOR_LESS_OR_EQUAL;
    int64_t factor = product->right->number, beyond = product->left->input->scale + 1;
    int64_t first_above =
        ((test->right->number + is_last_below) * quotient->right->number + factor - 1) / factor;
    test->left = product->left;
    test->right = expression_number(translation->program,
                                    (first_above < beyond ? first_above : beyond) - is_last_below);
}

void move_thresholds(Translation *translation) {
    if (!target_lacks(translation, FEATURE_WIDE_INTEGERS) ||
        !program_has_expression(translation, is_threshold))
        return;
    block_walk_expressions(&translation->program->body, move_threshold, translation);
    translation_forget_flow(translation);
}
