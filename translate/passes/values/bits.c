/*
 * Shifts, remainders and bit operations, built from + - * / where the target lacks them.
 *
 * A shift is a product or a quotient. A constant mask is a few runs of bits, each the difference of
 * two values rounded down to a power of two. `or` and `xor` follow from `and`, and any other `and`
 * goes to a helper. Division rounds toward zero, so a value that may be negative is first raised by
 * a multiple of the divisor, or corrected afterwards. Everything here has the target's type.
 */
#include "translate/passes/values/steps.h"

typedef struct {
    Expression *value;
    Range range;
} Ranged;

static const HelperTemplate helpers[] = {
    {"bit_and", "The bits that are set in both left and right",
     "both = 0; bit = 1;"
     "while bit != 0 {"
     "  if (left & bit) != 0 && (right & bit) != 0 { both = both + bit; }"
     "  bit = bit * 2; }",
     ONE_COPY},
    {"shift_left", "Doubles shifted, as many times as places says",
     "if places > 31 { shifted = 0; }"
     "while places > 0 && shifted != 0 { shifted = shifted * 2; places = places - 1; }",
     ONE_COPY},
    {"shift_right", "Halves shifted, as many times as places says",
     "while places > 0 && shifted != 0 { shifted = shifted / 2; places = places - 1; }", ONE_COPY},
    {0},
};

static bool has_operator(const Rewriter *rewriter, Operator operation) {
    return target_has_operator(rewriter->translation, operation);
}

static int64_t power_of_two(int64_t exponent) {
    return (int64_t)1 << exponent;
}

/* The least multiple of 2^bits that makes the value non-negative; NULL if the sum may overflow. */
static Expression *nonnegative_offset(const Rewriter *rewriter, Range range, int bits) {
    int64_t unit = power_of_two(bits);
    int64_t amount = range.low < 0 ? (unit - 1 - range.low) / unit * unit : 0;
    int64_t most = type_maximum(rewriter->arithmetic);
    return amount <= most && range.high + amount <= most ? rewriter_number(rewriter, amount) : NULL;
}

static Expression *floor_divide(Rewriter *rewriter, Ranged operand, int bits) {
    Type type = rewriter->arithmetic;
    if (bits == 0)
        return operand.value;
    if (bits >= type.bits - type.is_signed) {
        Expression *is_negative = VALUE(rewriter, type, "0 - ($0 < 0)", operand.value);
        return operand.range.low < 0 ? is_negative : rewriter_number(rewriter, 0);
    }
    Expression *amount = nonnegative_offset(rewriter, operand.range, bits);
    if (amount)
        return VALUE(rewriter, type, "($0 + $1) / $2 - $1 / $2", operand.value, amount,
                     power_of_two(bits));
    Expression *result = rewriter_temporary(rewriter, type);
    EMIT(rewriter, type, "$0 = $1 / $2; if $0 * $2 > $1 { $0 = $0 - 1; }", result,
         rewriter_settle(rewriter, operand.value), power_of_two(bits));
    return result;
}

/* The low `bits` bits of the operand. `whole` is the node that the result replaces, or NULL. */
static Expression *low_bits(Rewriter *rewriter, const Expression *whole, Ranged operand, int bits) {
    Type type = rewriter->arithmetic;
    if (bits == 0)
        return rewriter_number(rewriter, 0);
    if (bits >= type.bits || (operand.range.low >= 0 && bit_length(operand.range.high) <= bits))
        return operand.value;
    Expression *result = rewriter_result(rewriter, whole, type, range_of_type(type), NULL);
    if (bits == type.bits - 1) {
        EMIT(rewriter, type, "$0 = $1; if $0 < 0 { $0 = $0 + $2 + 1; }", result, operand.value,
             type_maximum(type));
        return result;
    }
    Expression *amount = nonnegative_offset(rewriter, operand.range, bits);
    Expression *value =
        amount ? VALUE(rewriter, type, "$0 + $1", operand.value, amount) : operand.value;
    if (value->kind != EXPRESSION_VARIABLE) {
        rewriter_assign(rewriter, result, value);
        value = result;
    }
    Expression *rest = VALUE(rewriter, type, "$0 - $0 / $1 * $1", value, power_of_two(bits));
    if (amount)
        return rest;
    EMIT(rewriter, type, "$0 = $1; if $0 < 0 { $0 = $0 + $2; }", result, rest, power_of_two(bits));
    return result;
}

/* The bits of a variable from `start` up to `end`, masked but not shifted. */
static Expression *bit_run(Rewriter *rewriter, Ranged operand, int start, int end) {
    Type type = rewriter->arithmetic;
    if (operand.range.low < 0 || start == 0) {
        Expression *upper = low_bits(rewriter, NULL, operand, end);
        return VALUE(rewriter, type, "$0 - $1", upper, low_bits(rewriter, NULL, operand, start));
    }
    if (end >= bit_length(operand.range.high))
        return VALUE(rewriter, type, "$0 / $1 * $1", operand.value, power_of_two(start));
    return VALUE(rewriter, type, "$0 / $1 * $1 - $0 / $2 * $2", operand.value, power_of_two(start),
                 power_of_two(end));
}

static int count_runs(uint64_t mask) {
    return __builtin_popcountll(mask & ~(mask << 1));
}

/* Returns NULL if the mask has too many runs of bits to expand inline. */
static Expression *and_constant(Rewriter *rewriter, const Expression *whole, Ranged operand,
                                int64_t constant) {
    Type type = rewriter->arithmetic;
    int width = operand.range.low < 0 ? type.bits : bit_length(operand.range.high);
    uint64_t all = ((uint64_t)1 << width) - 1;
    uint64_t mask = (uint64_t)constant & all;
    if ((mask & (mask + 1)) == 0)
        return low_bits(rewriter, whole, operand, bit_length((int64_t)mask));
    bool is_inverted = count_runs(~mask & all) < count_runs(mask);
    if (is_inverted)
        mask = ~mask & all;
    if (count_runs(mask) > 2)
        return NULL;
    operand.value = rewriter_settle(rewriter, operand.value);
    Expression *sum = rewriter_number(rewriter, 0);
    while (mask) {
        int start = __builtin_ctzll(mask);
        int end = start + __builtin_ctzll(~(mask >> start));
        sum = VALUE(rewriter, type, "$0 + $1", sum, bit_run(rewriter, operand, start, end));
        mask = mask >> end << end;
    }
    return is_inverted ? VALUE(rewriter, type, "$0 - $1", operand.value, sum) : sum;
}

static bool is_bit(Ranged operand) {
    return range_fits(operand.range, TYPE_BIT);
}

static Expression *and_of(Rewriter *rewriter, const Expression *whole, Ranged left, Ranged right) {
    Type type = rewriter->arithmetic;
    if (left.value->kind == EXPRESSION_NUMBER && right.value->kind != EXPRESSION_NUMBER)
        return and_of(rewriter, whole, right, left);
    Expression *result = right.value->kind == EXPRESSION_NUMBER
                             ? and_constant(rewriter, whole, left, right.value->number)
                             : NULL;
    if (result)
        return result;
    if (is_bit(left) && is_bit(right))
        return VALUE(rewriter, type, "$0 * $1", left.value, right.value);
    EMIT(rewriter, type, "left = $0; right = $1; call bit_and;", left.value, right.value);
    return template_result(rewriter, whole, type, "both");
}

static Expression *expand_or_xor(Rewriter *rewriter, Operator operation, Ranged left,
                                 Ranged right) {
    if (expression_is_number(right.value, type_wrap(rewriter->arithmetic, -1)) &&
        operation == OPERATOR_XOR)
        return VALUE(rewriter, rewriter->arithmetic, "$1 - $0", left.value, right.value);
    int64_t ones = right.range.high;
    if (operation == OPERATOR_XOR && right.value->kind == EXPRESSION_NUMBER &&
        (ones & (ones + 1)) == 0 && range_contains(range_of(0, ones), left.range))
        return VALUE(rewriter, rewriter->arithmetic, "$1 - $0", left.value, right.value);
    left.value = rewriter_settle(rewriter, left.value);
    right.value = rewriter_settle(rewriter, right.value);
    return VALUE(rewriter, rewriter->arithmetic,
                 operation == OPERATOR_OR ? "$0 + $1 - $2" : "$0 + $1 - $2 * 2", left.value,
                 right.value, and_of(rewriter, NULL, left, right));
}

static Expression *shift_by_constant(Rewriter *rewriter, bool is_left, Ranged operand,
                                     int64_t count) {
    Type type = rewriter->arithmetic;
    int bits = count < 0 || count > type.bits ? type.bits : (int)count;
    if (!is_left)
        return floor_divide(rewriter, operand, bits);
    return VALUE(rewriter, type, "$0 * $1", operand.value, type_wrap(type, (int64_t)1 << bits));
}

static Expression *shift_by_helper(Rewriter *rewriter, Expression *shift, Ranged left,
                                   Ranged count) {
    Type type = rewriter->arithmetic;
    bool is_left = shift->operation == OPERATOR_SHIFT_LEFT;
    EMIT(rewriter, type, "shifted = $0; places = $1;", left.value, count.value);
    if (count.range.low < 0)
        EMIT(rewriter, type, "if places < 0 { places = 32; }", 0);
    if (!is_left && left.range.low < 0)
        EMIT(rewriter, type,
             "if shifted < 0 { shifted = 0 - 1 - shifted; call shift_right;"
             "  shifted = 0 - 1 - shifted; } else { call shift_right; }",
             0);
    else
        EMIT(rewriter, type, is_left ? "call shift_left;" : "call shift_right;", 0);
    return template_result(rewriter, shift, type, "shifted");
}

static Expression *expand_shift(Rewriter *rewriter, Expression *shift, Ranged left, Ranged count) {
    Type type = rewriter->arithmetic;
    bool is_left = shift->operation == OPERATOR_SHIFT_LEFT;
    bool is_in_range = range_contains(range_of(0, 31), count.range);
    if (has_operator(rewriter, shift->operation) && is_in_range)
        return shift;
    if (count.value->kind == EXPRESSION_NUMBER)
        return shift_by_constant(rewriter, is_left, left, count.value->number);
    if (!has_operator(rewriter, shift->operation))
        return shift_by_helper(rewriter, shift, left, count);
    /* Chips differ in what a count outside 0 to 31 does. */
    shift->right = rewriter_settle(rewriter, count.value);
    Expression *is_inside =
        VALUE(rewriter, type, count.range.low < 0 ? "$0 >= 0 && $0 < 32" : "$0 < 32", shift->right);
    Expression *result = rewriter_result(rewriter, shift, type, RANGE_EMPTY, NULL);
    EMIT(rewriter, type, "if $1 { $0 = $2; } else { $0 = $3; }", result, is_inside, shift,
         shift_by_constant(rewriter, is_left, left, type.bits));
    return result;
}

static Expression *expand_missing_operator(Rewriter *rewriter, Expression *whole, Ranged left,
                                           Ranged right) {
    Type type = rewriter->arithmetic;
    switch (whole->operation) {
    case OPERATOR_NEGATE:
        return VALUE(rewriter, type, "0 - $0", left.value);
    case OPERATOR_COMPLEMENT:
        return VALUE(rewriter, type, "0 - 1 - $0", left.value);
    case OPERATOR_REMAINDER:
        left.value = rewriter_settle(rewriter, left.value);
        return VALUE(rewriter, type, "$0 - $0 / $1 * $1", left.value,
                     rewriter_settle(rewriter, right.value));
    case OPERATOR_AND:
        return and_of(rewriter, whole, left, right);
    case OPERATOR_OR:
    case OPERATOR_XOR:
        return expand_or_xor(rewriter, whole->operation, left, right);
    case OPERATOR_LOGICAL_XOR:
        return VALUE(rewriter, type, "$0 != $1",
                     is_bit(left) ? left.value : VALUE(rewriter, type, "$0 != 0", left.value),
                     is_bit(right) ? right.value : VALUE(rewriter, type, "$0 != 0", right.value));
    default:
        return whole;
    }
}

static bool needs_expansion(const Translation *translation, const Expression *expression) {
    return expression_is_shift(expression) ||
           (expression->kind == EXPRESSION_OPERATION &&
            !target_has_operator(translation, expression->operation));
}

static Expression *expand(Rewriter *rewriter, Expression *expression) {
    bool is_test = expression_is_test(expression) && expression->operation != OPERATOR_LOGICAL_XOR;
    if (is_test || !needs_expansion(rewriter->translation, expression)) {
        rewriter_descend(rewriter, expression, expand);
        return expression;
    }
    int64_t value = 0;
    if (!has_operator(rewriter, expression->operation) &&
        expression_is_constant(expression, &value))
        return rewriter_number(rewriter, value);
    Range left = known_range(rewriter, expression->left);
    Range right = expression->right ? known_range(rewriter, expression->right) : left;
    rewriter_descend(rewriter, expression, expand);
    return (expression_is_shift(expression) ? expand_shift : expand_missing_operator)(
        rewriter, expression, (Ranged){expression->left, left}, (Ranged){expression->right, right});
}

void expand_bit_operations(Translation *translation) {
    static const RewriteStep step = {.operand = expand, .helpers = helpers};
    if (program_has_expression(translation, needs_expansion))
        rewriter_run(rewriter_new(translation, &step, NULL));
}
