/* value-truncated: a condition tests only the low bits of a value that needs more. */
#include "analyzer/checker.h"

/* Every bit of a mask is assumed to occur in the value. */
static bool is_masked(const Expression *value) {
    int64_t mask = 0;
    return value->kind == EXPRESSION_OPERATION && value->operation == OPERATOR_AND &&
           (expression_is_constant(value->left, &mask) ||
            expression_is_constant(value->right, &mask));
}

static void check_narrowing(Checker *checker, const Site *site) {
    const Expression *narrowed = site->expression;
    Range range = checker_range(checker, narrowed->left);
    if (range_is_empty(range))
        return;
    int64_t period = type_maximum(narrowed->type) + 1;
    int64_t first = (range.low > 0 ? range.low + period - 1 : range.low) / period * period;
    int64_t missed = first ? first : period;
    if ((range.is_loose && !is_masked(narrowed->left)) || !range_has(range, missed))
        return;
    checker_report(checker, "value-truncated", narrowed->left->span,
                   "the value here is %s, but '%s' tests only its low %u bits, so %" PRId64
                   " counts as false; compare it with 0 instead",
                   checker_range_text(checker, range), statement_title(site->statement),
                   narrowed->type.bits, missed);
}

static void check_conditions(Checker *checker) {
    array_each (site, &checker->operations) {
        const Expression *expression = site->expression;
        const Statement *statement = site->statement;
        if (expression->operation == OPERATOR_CONVERT && !expression->type.is_signed &&
            (expression == statement->condition || expression == statement->until) &&
            statement_has_trait(statement, "tests-low-byte"))
            check_narrowing(checker, site);
    }
}

const Check narrow_condition_check = {.run = check_conditions};
