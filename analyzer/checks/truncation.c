/* value-truncated and weak-random: a variable is too narrow for what it is given. */
#include "analyzer/checker.h"

/* Whether the value is a bit pattern or a negative number, whose high bits nobody wants. */
static bool is_meant_to_wrap(Checker *checker, const Expression *value) {
    if (value->kind != EXPRESSION_OPERATION)
        return false;
    return value->operation == OPERATOR_COMPLEMENT || value->operation == OPERATOR_NEGATE ||
           value->operation == OPERATOR_SHIFT_LEFT || value->operation == OPERATOR_SHIFT_RIGHT ||
           (!value->type.is_signed && flow_unwrapped_range(checker->flow, value).low < 0) ||
           is_meant_to_wrap(checker, value->left);
}

static Range range_to_store(Checker *checker, const Expression *value) {
    Range range = checker_range(checker, value);
    if (value->kind == EXPRESSION_INPUT && value->input->kind == INPUT_SENSOR)
        range.is_loose = false;
    return range;
}

static void check_store(Checker *checker, const Statement *store) {
    const Variable *variable = store->target->variable;
    const Expression *value = store->value;
    Range room = range_of_type(variable->type);
    if (value->kind == EXPRESSION_VARIABLE || variable->type.bits == 1 ||
        type_contains(variable->type, value->type))
        return;
    Range range = range_to_store(checker, value);
    if (range.is_loose || !range_surely_leaves(range, room.low, room.high) ||
        is_meant_to_wrap(checker, value))
        return;
    Diagnostic *finding = checker_report(checker, "value-truncated", store->span,
                                         "the value here is %s, but '%s' holds only %s and loses "
                                         "the high bits; use a wider variable",
                                         checker_range_text(checker, range), variable->name,
                                         checker_range_text(checker, room));
    checker_relate(checker, finding, variable->span, "declared here");
}

static void check_stores(Checker *checker) {
    array_each (each, &checker->of_kind[STATEMENT_ASSIGN]) {
        const Statement *store = *each;
        const Variable *variable = store->target->variable;
        const Expression *value = store->value;
        if (variable->is_temporary || store->is_implied)
            continue;
        if (value->kind != EXPRESSION_OPERATION || value->operation != OPERATOR_SHUFFLE)
            check_store(checker, store);
        else if (variable->type.bits < value->type.bits)
            checker_report(checker, "weak-random", store->span,
                           "%s keeps %u bits of state in its variable, but '%s' has %u, so the "
                           "numbers soon repeat; give it a word of its own",
                           statement_title(store), value->type.bits, variable->name,
                           variable->type.bits);
    }
}

const Check truncation_check = {.run = check_stores};
