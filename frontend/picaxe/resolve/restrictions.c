/* What the compiler refuses although the statement has the right shape. */
#include "frontend/picaxe/resolve/resolver.h"

#include <inttypes.h>

static bool is_refused(const PicaxeRefusal *refusal, int64_t value) {
    array_each (refused, &refusal->values)
        if (*refused == value)
            return true;
    return value & refusal->bits;
}

static void check_values(Resolver *resolver, const PicaxeStatement *statement,
                         const PicaxeSyntax *syntax) {
    array_each (refusal, &syntax->refuses) {
        const PicaxeOperand *operand = picaxe_operand(statement, refusal->role);
        if (operand && operand->kind == PICAXE_CONSTANT &&
            device_is_among(resolver->device, &refusal->parts) &&
            is_refused(refusal, operand->value))
            diagnostics_add(resolver->diagnostics, "argument-range", operand->span,
                            "%s cannot take %" PRId64 " on the %s: %s", statement->keyword,
                            operand->value, resolver->device->title, refusal->reason);
    }
}

static void check_item_count(Resolver *resolver, const PicaxeStatement *statement, size_t wanted) {
    size_t count = 0;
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
static void check_digits(Resolver *resolver, const PicaxeStatement *statement) {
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

/* Some parts emulate an operator that they lack, but only in one place in an expression. */
static void check_operators(Resolver *resolver, const PicaxeStatement *statement) {
    enum { FIRST_OPERATOR = 2, ONE_OPERATION = 4 };
    for (size_t index = FIRST_OPERATOR; index < statement->operands.count; index++) {
        const PicaxeOperand *sign = &statement->operands.items[index];
        if (sign->kind != PICAXE_OPERATOR)
            continue;
        const char *place = picaxe_operator(resolver->rules, sign->text, resolver->device)->place;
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
        check_operators(resolver, statement);
    } else if (string_equals(statement->action, "digits")) {
        check_digits(resolver, statement);
    } else {
        const PicaxeSyntax *syntax = picaxe_syntax(statement->command);
        check_values(resolver, statement, syntax);
        check_item_count(resolver, statement, (size_t)syntax->item_count);
    }
}
