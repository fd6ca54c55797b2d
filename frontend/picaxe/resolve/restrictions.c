/* What the compiler refuses although the statement has the right shape. */
#include "frontend/picaxe/resolve/resolver.h"
#include "frontend/picaxe/vocabulary.h"

#include <inttypes.h>

static bool is_refused(const json_t *refusal, int64_t value) {
    const json_t *values = json_object_get(refusal, "values");
    for (size_t index = 0; index < json_array_size(values); index++)
        if (json_integer_value(json_array_get(values, index)) == value)
            return true;
    return value & value_integer(refusal, "bits", 0);
}

static void judge_values(Resolver *resolver, const PicaxeStatement *statement) {
    const json_t *refusals = json_object_get(statement->command->row, "refuses");
    for (size_t index = 0; index < json_array_size(refusals); index++) {
        const json_t *refusal = json_array_get(refusals, index);
        const PicaxeOperand *operand = picaxe_operand(statement, value_string(refusal, "role"));
        if (operand && operand->kind == PICAXE_CONSTANT &&
            picaxe_row_is_on(refusal, resolver->device) && is_refused(refusal, operand->value))
            diagnostics_add(resolver->diagnostics, "argument-range", operand->span,
                            "%s cannot take %" PRId64 " on the %s: %s", statement->keyword,
                            operand->value, resolver->device->title,
                            value_string(refusal, "reason"));
    }
}

static void judge_item_count(Resolver *resolver, const PicaxeStatement *statement) {
    size_t wanted = (size_t)value_integer(statement->command->row, "item_count", 0), count = 0;
    if (!wanted)
        return;
    array_each (operand, &statement->operands)
        if (string_equals(operand->role, "item"))
            count += operand->kind == PICAXE_STRING ? operand->length : 1;
    if (count != wanted)
        diagnostics_add(resolver->diagnostics, "argument-count", statement->span,
                        "%s takes exactly %zu bytes, not %zu", statement->keyword, wanted, count);
}

/* Each digit is worked out from the source anew, so none may be stored in it. */
static void judge_digits(Resolver *resolver, const PicaxeStatement *statement) {
    const PicaxeOperand *source = picaxe_operand(statement, "source");
    array_each (digit, &statement->operands) {
        if (digit == source || !string_equals(digit->builtin->name, source->builtin->name))
            continue;
        diagnostics_add(resolver->diagnostics, "variable-overlap", digit->span,
                        "%s cannot store a digit in '%s', which it reads; use another variable",
                        statement->keyword, source->text)
            ->severity = SEVERITY_ERROR;
    }
}

/* Some parts make do for an operator that they lack, but only in one place in an expression. */
static void judge_operators(Resolver *resolver, const PicaxeStatement *statement) {
    enum { FIRST_OPERATOR = 2, ONE_OPERATION = 4 };
    for (size_t index = FIRST_OPERATOR; index < statement->operands.count; index++) {
        const PicaxeOperand *sign = &statement->operands.items[index];
        if (sign->kind != PICAXE_OPERATOR)
            continue;
        const json_t *row = picaxe_row(resolver->rules, "operators", sign->text);
        const char *place = json_string_value(picaxe_fact(resolver->device, row, "place"));
        if (!place || (index == FIRST_OPERATOR && (string_equals(place, "first") ||
                                                   statement->operands.count == ONE_OPERATION)))
            continue;
        diagnostics_add(resolver->diagnostics, "unsupported-on-device", sign->span,
                        "on the %s, '%s' must be the %s operator of its statement; split the "
                        "statement",
                        resolver->device->title, sign->text, place);
        return;
    }
}

void lint_restrictions(Resolver *resolver, const PicaxeStatement *statement) {
    if (string_equals(statement->action, "assign")) {
        judge_operators(resolver, statement);
    } else if (string_equals(statement->action, "digits")) {
        judge_digits(resolver, statement);
    } else {
        judge_values(resolver, statement);
        judge_item_count(resolver, statement);
    }
}
