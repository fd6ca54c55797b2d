/*
 * constant-condition: a variable's type, or the reading in it, settles a comparison. A variable
 * that merely happens to hold one value, as a switch for testing does, is left alone.
 */
#include "analyzer/checker.h"

/* What the operand could be whatever the program does; empty if it is of no interest. */
static Range natural_range(Checker *checker, const Expression *operand) {
    if (operand->kind == EXPRESSION_INPUT && operand->input->kind == INPUT_PIN_LEVEL)
        return range_of(0, 1);
    if (operand->kind == EXPRESSION_INPUT && operand->input->kind == INPUT_ANALOG)
        return range_of(0, operand->input->scale);
    if (!expression_is_place(operand) || operand->variable->is_temporary)
        return RANGE_EMPTY;
    Range known = checker_range(checker, operand);
    bool is_reading = !known.is_loose && known.low == 0 && known.high >= UINT8_MAX &&
                      (known.high & (known.high + 1)) == 0;
    return is_reading ? known : range_of_type(operand->variable->type);
}

/* One that always holds may just spell out the end of a range, as in `x >= 0 and x < 10`. */
static bool is_misleading(const Site *site, Range natural, int64_t number) {
    const Statement *statement = site->statement;
    bool is_whole =
        site->expression == statement->condition || site->expression == statement->until;
    return (is_whole && statement->kind == STATEMENT_LOOP) || number > natural.high + 1 ||
           number < natural.low - 1;
}

static void check_comparison(Checker *checker, const Site *site) {
    const Expression *test = site->expression;
    int64_t number;
    bool is_mirrored = !expression_is_constant(test->right, &number);
    if (is_mirrored && !expression_is_constant(test->left, &number))
        return;
    const Expression *operand = is_mirrored ? test->right : test->left;
    Range natural = natural_range(checker, operand);
    Range outcome = range_apply(is_mirrored ? operator_mirrored(test->operation) : test->operation,
                                test->type, natural, range_of(number, number));
    if (!range_is_single(outcome) || (outcome.low && !is_misleading(site, natural, number)))
        return;
    checker_report(checker, "constant-condition", site_span(site),
                   "%s is %s here, so comparing it with %" PRId64 " always gives the same answer",
                   operand->variable ? arena_format(checker->arena, "'%s'", operand->variable->name)
                                     : "the input",
                   checker_range_text(checker, natural), number);
}

static void check_conditions(Checker *checker) {
    array_each (site, &checker->operations)
        if (operator_is_comparison(site->expression->operation) && !site->statement->is_implied &&
            !site->statement->is_continuation)
            check_comparison(checker, site);
}

const Check conditions_check = {.run = check_conditions};
