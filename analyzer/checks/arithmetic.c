/* arithmetic-overflow and division-by-zero. */
#include "analyzer/checker.h"

/* Whether wrapping an operand only wraps the result. */
static bool is_modular(const Expression *expression) {
    return expression->kind == EXPRESSION_OPERATION &&
           (expression->operation == OPERATOR_ADD || expression->operation == OPERATOR_SUBTRACT ||
            expression->operation == OPERATOR_MULTIPLY);
}

/* The values if no step wrapped. */
static Range exact_range(Checker *checker, const Expression *expression) {
    if (!is_modular(expression))
        return checker_range(checker, expression);
    Range left = exact_range(checker, expression->left);
    Range right = exact_range(checker, expression->right);
    Range exact = range_apply(expression->operation, expression->type, left, right);

    /* Ranges do not tell which of two variables is the greater. */
    exact.is_loose |= expression->operation == OPERATOR_SUBTRACT && !range_is_single(left) &&
                      !range_is_single(right);
    return exact;
}

/* In `x - 5 min 2`, the floor itself is a value from which the next subtraction wraps. */
static bool has_floor_too_low(const Expression *floor, Range exact) {
    int64_t lowest, taken;
    return floor->operation == OPERATOR_LARGER && exact.low < 0 && !floor->type.is_signed &&
           floor->left->operation == OPERATOR_SUBTRACT &&
           expression_is_constant(floor->right, &lowest) &&
           (!lowest || (expression_is_constant(floor->left->right, &taken) && lowest < taken));
}

static void check_overflow(Checker *checker, const Site *site) {
    const Expression *user = site->expression, *step = user->left;
    if (!is_modular(step) || site->statement->is_continuation || site->statement->is_implied)
        return;
    Range room = range_of_type(step->type), exact = exact_range(checker, step);
    bool divides = user->operation == OPERATOR_DIVIDE;
    if (!range_surely_leaves(exact, room.low, room.high) && !has_floor_too_low(user, exact))
        return;
    bool is_below = exact.low < room.low;
    int64_t worst = is_below ? exact.low : exact.high;
    Diagnostic *finding = checker_report(
        checker, "arithmetic-overflow", site_span(site),
        "the result so far %s %" PRId64 ", which wraps to %" PRId64 " before the %s; %s",
        range_is_single(exact) ? "is" : "may be", worst, type_wrap(step->type, worst),
        divides ? "division" : "limit is applied",
        is_below && !step->type.is_signed ? "limit the value before subtracting"
                                          : "divide first, or use smaller factors");

    /* A sensor's offset is taken off readings that never lie below it. */
    if (divides && is_below && !step->type.is_signed && range_has(room, exact.high))
        finding->severity = SEVERITY_NOTE;
}

static void check_divisor(Checker *checker, const Site *site) {
    const Expression *divisor = site->expression->right;
    Range range = checker_range(checker, divisor);
    Range counts = checker_counted_range(checker, site->statement, divisor);
    bool is_always = !range.low && !range.high;
    if (!is_always && (range.low || counts.low || counts.is_loose))
        return;
    checker_report(checker, "division-by-zero", site_span(site), "%s is %s, so %s; %s",
                   divisor->kind == EXPRESSION_VARIABLE && !divisor->variable->is_temporary
                       ? arena_format(checker->arena, "the divisor '%s'", divisor->variable->name)
                       : "the divisor",
                   is_always ? "always 0 here" : "0 on the first pass",
                   site->expression->traps ? "the program stops" : "the result means nothing",
                   is_always ? "give it a value first" : "count from 1");
}

static void check_arithmetic(Checker *checker) {
    array_each (site, &checker->operations) {
        Operator operation = site->expression->operation;
        if (operation == OPERATOR_DIVIDE || operation == OPERATOR_REMAINDER)
            check_divisor(checker, site);
        if (operation == OPERATOR_DIVIDE || operation == OPERATOR_SMALLER ||
            operation == OPERATOR_LARGER)
            check_overflow(checker, site);
    }
}

const Check arithmetic_check = {.run = check_arithmetic};
