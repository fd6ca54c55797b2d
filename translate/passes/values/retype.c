/*
 * Every operation gets the target's type, and every variable one that the target has.
 *
 * The rewrite goes from the top down and asks how many low bits of each value matter. Sums,
 * products and bit operations pass that demand on, so a value is only wrapped to its old type where
 * more bits matter than that type has, and only if its range can leave the type.
 *
 * A value that the target's type cannot hold, such as a negative one where words are unsigned, is
 * kept modulo the word. The few operations that would notice get a bias or a helper. Values that
 * need more than a word have been split before.
 */
#include "translate/passes/values/steps.h"

typedef struct {
    size_t count;
    Type *old_types; /* by Variable.index */
} Retype;

static const Helper helpers[] = {
    {"divide_signed", "Divides dividend by divisor, as numbers from -32768 to 32767",
     "sign = dividend ^ divisor; remainder = dividend;"
     "if dividend > 32767 { remainder = 0 - dividend; }"
     "if divisor > 32767 { divisor = 0 - divisor; }"
     "quotient = remainder / divisor; remainder = remainder % divisor;"
     "if sign > 32767 { quotient = 0 - quotient; }"
     "if dividend > 32767 { remainder = 0 - remainder; }",
     ONE_COPY},
    {"divide_unsigned", "Divides dividend by divisor, as numbers from 0 to 65535",
     "quotient = 0;"
     "if divisor > 0 { quotient = (dividend >> 1 & 32767) / divisor * 2; }"
     "remainder = dividend - quotient * divisor;"
     "if (remainder ^ 0x8000) >= (divisor ^ 0x8000) {"
     "  quotient = quotient + 1; remainder = remainder - divisor; }",
     ONE_COPY},
    {"print_signed", "Prints a number from -32768 to 32767",
     "if number > 32767 { send '-'; number = 0 - number; } print number;", COPY_PER_CHANNEL},
    {"print_unsigned", "Prints a number from 0 to 65535",
     "if number < 0 { tens = (number >> 1 & 32767) / 5; print tens; number = number - tens * 10; }"
     "print number;",
     COPY_PER_CHANNEL},
    {"print_number", "Prints any number, even the lowest",
     "if number + 1 == 0 - 2147483647 { print number / 10; number = 8; } print number;",
     COPY_PER_CHANNEL},
    {0},
};

static Type old_type(const Lowering *lowering, const Variable *variable) {
    const Retype *retype = lowering->state;
    return variable->index < retype->count ? retype->old_types[variable->index] : variable->type;
}

static Expression *lower(Lowering *lowering, Expression *expression, int bits);

static Expression *lower_whole(Lowering *lowering, Expression *expression) {
    return lower(lowering, expression, lowering->arithmetic.bits);
}

static Expression *wrap(Lowering *lowering, Expression *value, Type type) {
    Expression *mask = lowering_mask(lowering, ((int64_t)1 << type.bits) - 1);
    Expression *half = lowering_number(lowering, -type_minimum(type));
    if (type.is_signed)
        return VALUE(lowering, lowering->arithmetic, "($0 + $2 & $1) - $2", value, mask, half);
    return lowering_operation(lowering, OPERATOR_AND, lowering->arithmetic, value, mask);
}

static Expression *lower_number(Lowering *lowering, Expression *number) {
    int64_t wrapped = type_wrap(lowering->arithmetic, number->number);
    if (wrapped != number->number) {
        number->number = wrapped;
        number->constant = NULL;
        number->radix = RADIX_DECIMAL;
    }
    if (!type_contains(lowering->arithmetic, number->type))
        number->type = lowering->arithmetic;
    return number;
}

/* Keeps the node, and with it the way that the user wrote it. */
static Expression *rebuild(Lowering *lowering, Expression *operation, Expression *left,
                           Expression *right) {
    operation->left = left;
    operation->right = right;
    if (!expression_is_test(operation))
        operation->type = lowering->arithmetic;
    return operation;
}

/* How many bits of one side of an `and` can get past the other. */
static int bits_past(const Lowering *lowering, const Expression *mask, int bits) {
    Range range = lowering_range(lowering, mask);
    int length = range.low < 0 ? bits : bit_length(range.high | 1);
    return length < bits ? length : bits;
}

static Expression *lower_modular(Lowering *lowering, Expression *operation, int bits) {
    Expression *left = operation->left;
    Expression *right = operation->right;
    bool adds_nothing =
        right && expression_is_number(right, 0) && !right->span.source &&
        (operation->operation == OPERATOR_ADD || operation->operation == OPERATOR_OR);
    if (operation->operation == OPERATOR_CONVERT || adds_nothing)
        return lower(lowering, left, bits);
    bool is_sum = operation->operation == OPERATOR_ADD || operation->operation == OPERATOR_SUBTRACT;
    if (is_sum && right && right->kind == EXPRESSION_NUMBER && right->number < 0 &&
        !right->constant) {
        operation->operation =
            operation->operation == OPERATOR_ADD ? OPERATOR_SUBTRACT : OPERATOR_ADD;
        right->number = -right->number;
    }
    int left_bits = operation->operation == OPERATOR_AND ? bits_past(lowering, right, bits) : bits;
    left = lower(lowering, left, left_bits);
    return rebuild(lowering, operation, left, right ? lower(lowering, right, bits) : NULL);
}

/* Adding half of the word's span to a value of the other signedness keeps the order of values. */
static Expression *bias(Lowering *lowering, Expression *value) {
    Type type = lowering->arithmetic;
    Expression *half = lowering_number(lowering, type_wrap(type, (int64_t)1 << (type.bits - 1)));
    return lowering_operation(lowering, type.is_signed ? OPERATOR_XOR : OPERATOR_ADD, type, value,
                              half);
}

/*
 * A value of the other signedness looks right unless its top bit is set, which puts it below or
 * above any number from 0 to 32767. NULL if the comparison is not with such a number.
 */
static Expression *compare_with_number(Lowering *lowering, Expression *comparison) {
    Type type = lowering->arithmetic;
    Operator kind = comparison->operation;
    const Statement *statement = lowering->statement;
    if (type.bits > 16 || !operator_is_comparison(kind) ||
        comparison->right->kind != EXPRESSION_NUMBER)
        return NULL;
    bool is_less = kind == OPERATOR_LESS || kind == OPERATOR_LESS_OR_EQUAL;
    bool is_inclusive = kind == OPERATOR_LESS_OR_EQUAL || kind == OPERATOR_GREATER;
    int64_t boundary = comparison->right->number + is_inclusive;
    bool top_bit_passes = is_less != type.is_signed;
    const char *top_bit = type.is_signed   ? top_bit_passes ? "$0 < 0" : "$0 >= 0"
                          : top_bit_passes ? "$0 > 32767"
                                           : "$0 < 32768";
    if (boundary == (type.is_signed ? INT16_MAX + 1 : 0))
        return VALUE(lowering, type, top_bit, lower_whole(lowering, comparison->left));
    bool stands_alone = statement->condition == comparison || statement->until == comparison;
    if (!stands_alone || boundary < 0 || boundary > INT16_MAX ||
        comparison->left->kind != EXPRESSION_VARIABLE)
        return NULL;
    lowering_descend(lowering, comparison, lower_whole);
    return expression_test(lowering->program,
                           top_bit_passes ? OPERATOR_LOGICAL_OR : OPERATOR_LOGICAL_AND, comparison,
                           VALUE(lowering, type, top_bit, comparison->left));
}

static Expression *lower_ordering(Lowering *lowering, Expression *operation) {
    Expression *plain = compare_with_number(lowering, operation);
    if (plain)
        return plain;
    Expression *left = lower_whole(lowering, operation->left);
    Expression *right = lower_whole(lowering, operation->right);
    rebuild(lowering, operation, bias(lowering, left), bias(lowering, right));
    return expression_is_test(operation) ? operation : bias(lowering, operation);
}

static Expression *lower_division(Lowering *lowering, Expression *operation) {
    Type type = lowering->arithmetic;
    Expression *left = lower_whole(lowering, operation->left);
    Expression *right = lower_whole(lowering, operation->right);
    EMIT(lowering, type,
         type.is_signed ? "dividend = $0; divisor = $1; call divide_unsigned;"
                        : "dividend = $0; divisor = $1; call divide_signed;",
         left, right);
    return template_result(lowering, operation, type,
                           operation->operation == OPERATOR_DIVIDE ? "quotient" : "remainder");
}

/* A shift to the right that brings in zeros where the target's brings in the sign, or the reverse.
 */
static Expression *shift_other_way(Lowering *lowering, Expression *value, Expression *count) {
    Type type = lowering->arithmetic;
    Expression *largest = lowering_mask(lowering, type_maximum((Type){type.bits, true}));
    if (count->kind == EXPRESSION_NUMBER && count->number == 0)
        return value;
    if (count->kind == EXPRESSION_NUMBER && count->number > 0 && count->number < type.bits)
        return VALUE(lowering, type,
                     type.is_signed ? "$0 >> $1 & $2 >> $1 - 1"
                                    : "($0 + ($2 + 1) >> $1) - ($2 + 1 >> $1)",
                     value, count, largest);
    Expression *result = lowering_hoist(lowering, value);
    count = lowering_settle(lowering, count);
    EMIT(lowering, type,
         type.is_signed
             ? "if $1 != 0 { $0 = ($0 >> 1 & $2) >> $1 - 1; }"
             : "if $0 > $2 { $0 = ($0 ^ 0xffff) >> $1 ^ 0xffff; } else { $0 = $0 >> $1; }",
         result, count, largest);
    return result;
}

static Expression *lower_shift(Lowering *lowering, Expression *shift, int bits) {
    int width = lowering->arithmetic.bits;
    Range count = lowering_range(lowering, shift->right);
    bool is_native = range_fits(lowering_range(lowering, shift->left), lowering->arithmetic);
    if (shift->operation == OPERATOR_SHIFT_LEFT) {
        is_native = true;
    } else if (count.low >= 0 && count.high + bits <= width) {
        is_native = true;
        bits += (int)count.high;
    } else {
        bits = width;
    }
    Expression *left = lower(lowering, shift->left, bits);
    Expression *right = lower_whole(lowering, shift->right);
    return is_native ? rebuild(lowering, shift, left, right)
                     : shift_other_way(lowering, left, right);
}

/* Whether it is a bound of our own making that the value keeps to anyway. */
static bool is_idle_bound(const Expression *operation, Range value) {
    const Expression *bound = operation->right;
    if (!bound || bound->kind != EXPRESSION_NUMBER || bound->span.source)
        return false;
    return (operation->operation == OPERATOR_SMALLER && value.high <= bound->number) ||
           (operation->operation == OPERATOR_LARGER && value.low >= bound->number);
}

static Expression *lower_operation(Lowering *lowering, Expression *operation, int bits) {
    Operator kind = operation->operation;
    if (operator_is_modular(kind))
        return lower_modular(lowering, operation, bits);
    if (kind == OPERATOR_SHIFT_LEFT || kind == OPERATOR_SHIFT_RIGHT)
        return lower_shift(lowering, operation, bits);
    Range both = lowering_range(lowering, operation->left);
    if (is_idle_bound(operation, both))
        return lower(lowering, operation->left, bits);
    if (operation->right)
        both = range_join(both, lowering_range(lowering, operation->right));
    bool ignores_sign =
        operator_is_logical(kind) || kind == OPERATOR_EQUAL || kind == OPERATOR_NOT_EQUAL;
    if (!ignores_sign && !range_fits(both, lowering->arithmetic)) {
        int64_t value = 0;
        if (expression_is_constant(operation, &value))
            return lower_number(lowering, lowering_number(lowering, value));
        if (operator_is_comparison(kind) || kind == OPERATOR_SMALLER || kind == OPERATOR_LARGER)
            return lower_ordering(lowering, operation);
        if (kind == OPERATOR_DIVIDE || kind == OPERATOR_REMAINDER)
            return lower_division(lowering, operation);
    }
    lowering_descend(lowering, operation, lower_whole);
    if (kind == OPERATOR_LOGICAL_AND || kind == OPERATOR_LOGICAL_OR)
        return lowering_operation(lowering, kind, TYPE_BIT, operation->left, operation->right);
    return rebuild(lowering, operation, operation->left, operation->right);
}

/* Without `and`, two tests say better than a mask that a plain signed sum has overflowed. */
static bool wraps_once(const Lowering *lowering, const Expression *sum) {
    return sum->type.is_signed && !target_has_operator(lowering->translation, OPERATOR_AND) &&
           (sum->operation == OPERATOR_ADD || sum->operation == OPERATOR_SUBTRACT) &&
           sum->left->kind != EXPRESSION_OPERATION && sum->right->kind != EXPRESSION_OPERATION &&
           range_fits(lowering_unwrapped_range(lowering, sum),
                      (Type){(uint8_t)(sum->type.bits + 1), true});
}

static Expression *wrap_by_tests(Lowering *lowering, Expression *sum) {
    Type type = sum->type;
    Range range = lowering_unwrapped_range(lowering, sum);
    Expression *span = lowering_number(lowering, (int64_t)1 << type.bits);
    Expression *result = lowering_result(lowering, sum, lowering->arithmetic, range, NULL);
    lowering_assign(lowering, result, lower_operation(lowering, sum, lowering->arithmetic.bits));
    if (range.high > type_maximum(type))
        EMIT(lowering, lowering->arithmetic, "if $0 > $1 { $0 = $0 - $2; }", result,
             lowering_number(lowering, type_maximum(type)), span);
    if (range.low < type_minimum(type))
        EMIT(lowering, lowering->arithmetic, "if $0 < $1 { $0 = $0 + $2; }", result,
             lowering_number(lowering, type_minimum(type)), span);
    return result;
}

/* With --narrow, a sum or a product is taken not to overflow, unless it always does. */
static bool is_assumed_to_fit(Lowering *lowering, const Expression *value, Type type) {
    Range kept = range_clip(lowering_unwrapped_range(lowering, value), type_minimum(type),
                            type_maximum(type));
    bool may_overflow = expression_is_operation(value, OPERATOR_ADD) ||
                        expression_is_operation(value, OPERATOR_SUBTRACT) ||
                        expression_is_operation(value, OPERATOR_MULTIPLY);
    if (!lowering->translation->options.narrow || !may_overflow || range_is_empty(kept))
        return false;
    lowering_assume(lowering, value, range_of_type(type));
    return true;
}

/* An expression of the target's type that agrees with this one in its low `bits`. */
static Expression *lower(Lowering *lowering, Expression *expression, int bits) {
    if (expression->kind == EXPRESSION_NUMBER)
        return lower_number(lowering, expression);
    if (expression->kind != EXPRESSION_OPERATION) {
        lowering_descend(lowering, expression, lower_whole);
        if (expression->variable)
            expression->type = expression->variable->type;
        return expression;
    }
    Type type = expression->type;
    if (type.bits >= bits || expression_is_test(expression) ||
        range_fits(lowering_unwrapped_range(lowering, expression), type))
        return lower_operation(lowering, expression, bits);
    int64_t value = 0;
    if (expression_is_constant(expression, &value))
        return lower_number(lowering, lowering_number(lowering, value));
    if (is_assumed_to_fit(lowering, expression, type))
        return lower_operation(lowering, expression, bits);
    if (wraps_once(lowering, expression))
        return wrap_by_tests(lowering, expression);
    return wrap(lowering, lower_operation(lowering, expression, type.bits), type);
}

/* A negative number keeps its sign, even where it is stored modulo an unsigned word. */
static Expression *lower_stored_number(Lowering *lowering, Expression *number, Type type) {
    int64_t value = number->number;
    if (value < type_minimum(lowering->arithmetic) && value >= type_minimum(TYPE_INT16) &&
        type.bits == lowering->arithmetic.bits)
        return expression_unary(lowering->program, OPERATOR_NEGATE, lowering->arithmetic,
                                lowering_number(lowering, -value));
    int64_t stored = type_wrap(type, value);
    return lower_number(lowering, stored == value ? number : lowering_number(lowering, stored));
}

/* Whether what is stored is 1 less an operand of 0 or 1, and would otherwise take more to say. */
static bool is_opposite_of_bit(const Lowering *lowering, const Expression *value, Type stored) {
    bool tests_zero =
        expression_is_operation(value, OPERATOR_LOGICAL_NOT) ||
        (expression_is_operation(value, OPERATOR_EQUAL) && expression_is_number(value->right, 0));
    bool is_opposite =
        tests_zero ? target_lacks(lowering->translation, FEATURE_CONDITION_VALUES)
                   : stored.bits == 1 && expression_is_operation(value, OPERATOR_COMPLEMENT);
    return is_opposite && !expression_is_test(value->left) &&
           range_fits(lowering_range(lowering, value->left), TYPE_BIT);
}

static Expression *lower_stored(Lowering *lowering, Expression *value, const Variable *store) {
    Type old = old_type(lowering, store);
    if (value->kind == EXPRESSION_NUMBER)
        return lower_stored_number(lowering, value, old);
    if (is_opposite_of_bit(lowering, value, old))
        return VALUE(lowering, lowering->arithmetic, "1 - $0", lower_whole(lowering, value->left));
    if (old.bits >= store->type.bits || range_fits(lowering_range(lowering, value), old))
        return lower(lowering, value, store->type.bits);
    int64_t number = 0;
    if (expression_is_constant(value, &number))
        return lower_stored_number(lowering, lowering_number(lowering, number), old);

    if (is_assumed_to_fit(lowering, value, old))
        return lower_operation(lowering, value, store->type.bits);
    return wrap(lowering, lower(lowering, value, old.bits), old);
}

static Expression *lower_filled(Lowering *lowering, Expression *place) {
    Type old = old_type(lowering, place->variable);
    Range given = flow_unwrapped_range(lowering->flow, place);
    place = lower_whole(lowering, place);
    if (old.bits < place->type.bits && !range_fits(given, old)) {
        Expression *value = wrap(lowering, expression_copy(lowering->program, place), old);
        block_add(lowering->program, &lowering->after,
                  statement_assign(lowering->program, lowering->statement,
                                   expression_copy(lowering->program, place), value));
    }
    return place;
}

static Expression *lower_operand(Lowering *lowering, Expression *operand, Use use) {
    Range range = lowering_range(lowering, operand);
    bool fits = range_fits(range, lowering->arithmetic);
    int64_t number = 0;
    switch (use.kind) {
    case USE_STORED:
        return lower_stored(lowering, operand, use.store);
    case USE_FILLED:
        return lower_filled(lowering, operand);
    case USE_BYTE:
        return lower(lowering, operand, 8);
    case USE_QUANTITY:
        if (expression_is_constant(operand, &number))
            return operand->kind == EXPRESSION_NUMBER ? operand : lowering_number(lowering, number);
        /* fall through */
    case USE_DECIMAL:
        if (!fits)
            lowering_report_cut(lowering, lowering->arithmetic);
        /* fall through */
    default:
        return lower_whole(lowering, operand);
    }
}

static bool replace_print(Lowering *lowering, Expression *number) {
    Type type = lowering->arithmetic;
    Range range = lowering_range(lowering, number);
    const char *template =
        type.is_signed ? "number = $0; call print_unsigned;" : "number = $0; call print_signed;";
    if (range_fits(range, type)) {
        if (range.low > type_minimum(type) ||
            !target_lacks(lowering->translation, FEATURE_MINIMUM_PRINTING))
            return false;
        if (lowering->translation->options.narrow) {
            lowering_assume(lowering, number, range_of(-type_maximum(type), type_maximum(type)));
            return false;
        }
        template = "number = $0; call print_number;";
    }
    EMIT(lowering, type, template, lower_whole(lowering, number));
    return true;
}

static bool replace_delay(Lowering *lowering, Expression *count) {
    Type type = lowering->arithmetic;
    int64_t number = 0;
    if (expression_is_constant(count, &number) || range_fits(lowering_range(lowering, count), type))
        return false;
    EMIT(lowering, type,
         type.is_signed ? "if $0 < 0 { delay 16384; delay 16384; } delay $0 & 32767;"
                        : "if $0 < 32768 { delay $0; }",
         lowering_settle(lowering, lower_whole(lowering, count)));
    return true;
}

static bool replace_statement(Lowering *lowering, Statement *statement) {
    if (statement->kind == STATEMENT_DELAY)
        return replace_delay(lowering, statement->time.count);
    Expression *number = statement_printed_number(statement);
    return number && replace_print(lowering, number);
}

static Type choose_type(const Lowering *lowering, const Variable *variable) {
    const Dialect *dialect = lowering->translation->options.target->dialect;
    if (variable->owner && !variable->is_reference)
        return lowering->arithmetic;
    bool is_roomy = lowering->arithmetic.bits > 16;
    if (!is_roomy && variable->is_scratch)
        return lowering->arithmetic;
    Range held =
        is_roomy ? range_of_type(variable->type) : flow_variable_range(lowering->flow, variable);
    array_each (type, &dialect->types)
        if (type->bits >= 8 && range_fits(held, *type))
            return *type;
    return lowering->arithmetic;
}

/* Whether the target's own loop counts the same way. */
static bool counts_natively(Lowering *lowering, const Statement *loop) {
    const Expression *parts[] = {loop->target, loop->value, loop->limit, loop->step};
    for (size_t index = 0; index < COUNT_OF(parts); index++)
        if (parts[index] &&
            !range_fits(lowering_range(lowering, parts[index]), lowering->arithmetic))
            return false;
    const Variable *counter = loop->target->variable;
    return choose_type(lowering, counter).bits <= counter->type.bits ||
           range_fits(flow_unwrapped_range(lowering->flow, loop->target), counter->type);
}

void retype_values(Translation *translation) {
    static const Step step = {lower_operand, replace_statement, helpers, false};
    Program *program = translation->program;
    Retype retype = {0};
    Lowering *lowering = lowering_new(translation, &step, &retype);
    lowering_open_loops(lowering, counts_natively);
    retype.count = program->variables.count;
    retype.old_types = arena_new_many(program->arena, Type, retype.count);
    Type *new_types = arena_new_many(program->arena, Type, retype.count);
    for (size_t index = 0; index < retype.count; index++)
        new_types[index] = choose_type(lowering, program->variables.items[index]);
    for (size_t index = 0; index < retype.count; index++) {
        Variable *variable = program->variables.items[index];
        retype.old_types[index] = variable->type;
        variable->type = new_types[index];
        array_each (value, &variable->initial)
            *value = type_wrap(variable->type, *value);
    }
    lowering_run(lowering);
}
