#include "analyzer/flow/range.h"

#include <stdlib.h>

/* Stands for a product too large to work out. It fits no type, and adding to it is still safe. */
#define RANGE_HUGE ((Range){-((int64_t)1 << 61), (int64_t)1 << 61, true})

static int64_t smaller(int64_t first, int64_t second) {
    return first < second ? first : second;
}

static int64_t larger(int64_t first, int64_t second) {
    return first > second ? first : second;
}

static Range loose(int64_t low, int64_t high) {
    return (Range){low, high, true};
}

Range range_clip(Range range, int64_t low, int64_t high) {
    range.low = larger(range.low, low);
    range.high = smaller(range.high, high);
    return range_is_empty(range) ? RANGE_EMPTY : range;
}

Range range_of_type(Type type) {
    return loose(type_minimum(type), type_maximum(type));
}

bool range_fits(Range range, Type type) {
    return range_contains(range_of_type(type), range);
}

Range range_wrap(Range range, Type type) {
    if (range_fits(range, type))
        return range;
    Range wrapped = {type_wrap(type, range.low), type_wrap(type, range.high), range.is_loose};
    return wrapped.high - wrapped.low == range.high - range.low ? wrapped : range_of_type(type);
}

static Range hull_of_four(const int64_t corners[4]) {
    return range_of(smaller(smaller(corners[0], corners[1]), smaller(corners[2], corners[3])),
                    larger(larger(corners[0], corners[1]), larger(corners[2], corners[3])));
}

static Range multiply(Range left, Range right) {
    int64_t corners[4];
    for (int corner = 0; corner < 4; corner++)
        if (__builtin_mul_overflow(corner & 1 ? left.high : left.low,
                                   corner & 2 ? right.high : right.low, &corners[corner]) ||
            !range_has(RANGE_HUGE, corners[corner]))
            return RANGE_HUGE;
    return hull_of_four(corners);
}

/* For divisors of one sign. */
static Range quotients(Range left, Range right) {
    if (range_is_empty(right))
        return RANGE_EMPTY;
    return hull_of_four((int64_t[]){left.low / right.low, left.low / right.high,
                                    left.high / right.low, left.high / right.high});
}

static Range divide(Type type, Range left, Range right) {
    Range result = range_join(quotients(left, range_clip(right, INT64_MIN, -1)),
                              quotients(left, range_clip(right, 1, INT64_MAX)));
    int64_t all_ones = type_wrap(type, -1);
    return range_has(right, 0) ? range_join(result, loose(all_ones, all_ones)) : result;
}

static Range remainders(Range left, Range right) {
    if (range_has(right, 0))
        return loose(smaller(left.low, 0), larger(left.high, 0));
    if (range_is_single(right) && left.low / right.low == left.high / right.low)
        return range_of(left.low % right.low, left.high % right.low);
    int64_t most = larger(llabs(right.low), llabs(right.high)) - 1;
    return range_of(larger(smaller(left.low, 0), -most), smaller(larger(left.high, 0), most));
}

/* The least number of the form 2^n - 1 that is no smaller. */
static int64_t all_ones_above(int64_t value) {
    int64_t ones = 0;
    while (ones < value)
        ones = ones * 2 + 1;
    return ones;
}

static Range bitwise(Operator operation, Range left, Range right) {
    if (range_is_single(left) && range_is_single(right)) {
        int64_t result = operation == OPERATOR_AND  ? left.low & right.low
                         : operation == OPERATOR_OR ? left.low | right.low
                                                    : left.low ^ right.low;
        return range_of(result, result);
    }
    if (operation == OPERATOR_AND && (left.low >= 0 || right.low >= 0))
        return loose(0, smaller(left.low >= 0 ? left.high : INT64_MAX,
                                right.low >= 0 ? right.high : INT64_MAX));
    int64_t ones = all_ones_above(larger(larger(left.high, ~left.low), //
                                         larger(right.high, ~right.low)));
    if (left.low < 0 || right.low < 0)
        return loose(~ones, ones);
    return loose(operation == OPERATOR_OR ? larger(left.low, right.low) : 0,
                 smaller(ones, left.high + right.high));
}

static int64_t halve(int64_t value, int64_t times) {
    return value < 0 ? ~(~value >> times) : value >> times;
}

static Range shift_right(Range left, Range count) {
    if (count.low < 0 || count.high > 32)
        count = range_of(count.low < 0 ? 0 : smaller(count.low, 32), 32);
    return hull_of_four((int64_t[]){halve(left.low, count.low), halve(left.low, count.high),
                                    halve(left.high, count.low), halve(left.high, count.high)});
}

static Range shift_left(Range left, Range count) {
    if (count.low < 0 || count.high > 31)
        return RANGE_HUGE;
    return multiply(left, range_of((int64_t)1 << count.low, (int64_t)1 << count.high));
}

static Range truth(bool may_fail, bool may_hold) {
    return range_of(may_fail ? 0 : 1, may_hold ? 1 : 0);
}

static Range as_truth(Range range) {
    return truth(range_has(range, 0), range.low != 0 || range.high != 0);
}

static Range compare(Operator comparison, Range left, Range right) {
    return truth(!range_is_empty(range_satisfying(left, operator_negated(comparison), right)),
                 !range_is_empty(range_satisfying(left, comparison, right)));
}

static Range logical(Operator operation, Range left, Range right) {
    switch (operation) {
    case OPERATOR_LOGICAL_AND:
        return range_of(left.low & right.low, left.high & right.high);
    case OPERATOR_LOGICAL_OR:
        return range_of(left.low | right.low, left.high | right.high);
    default:
        return compare(OPERATOR_NOT_EQUAL, left, right);
    }
}

/* An operator that never falls as a positive operand rises, and whose result needs no wrap. */
static Range rising(Operator operation, Range operand, int64_t most) {
    if (operand.low < 0)
        return loose(0, most);
    return range_of(operator_apply(operation, TYPE_UINT32, operand.low, 0),
                    operator_apply(operation, TYPE_UINT32, operand.high, 0));
}

/* The operators that are too irregular for intervals: exact for single values, else a bound. */
static Range irregular(Operator operation, Type type, Range left, Range right) {
    if (range_is_single(left) && range_is_single(right)) {
        int64_t result = operator_apply(operation, type, left.low, right.low);
        return range_of(result, result);
    }
    switch (operation) {
    case OPERATOR_DIGIT:
        return loose(left.low < 0 ? -9 : 0, 9);
    case OPERATOR_REVERSE_BITS:
        return loose(0, ((int64_t)1 << smaller(larger(right.high, 0), 32)) - 1);
    case OPERATOR_BIT_COUNT:
        return loose(0, rising(OPERATOR_BIT_LENGTH, left, 32).high);
    case OPERATOR_FROM_BCD:
        return loose(0, left.low < 0 ? UINT32_MAX : left.high);
    case OPERATOR_TO_BCD:
        return range_contains(range_of(0, 99999999), left) ? rising(operation, left, 0)
                                                           : RANGE_HUGE;
    case OPERATOR_SINE:
    case OPERATOR_COSINE:
        return loose(0, 228);
    case OPERATOR_ARCTANGENT:
        return loose(left.low < 0 ? -90 : 0, 45);
    case OPERATOR_SHUFFLE:
        return loose(0, UINT16_MAX);
    default:
        return RANGE_HUGE;
    }
}

static Range multiply_high(Type type, Range left, Range right) {
    Range product = multiply(left, right);
    if (product.high == RANGE_HUGE.high)
        return irregular(OPERATOR_MULTIPLY_HIGH, type, left, right);
    return shift_right(product, range_of(type.bits, type.bits));
}

static Range arithmetic(Operator operation, Type type, Range left, Range right) {
    switch (operation) {
    case OPERATOR_ADD:
        return range_of(left.low + right.low, left.high + right.high);
    case OPERATOR_SUBTRACT:
        return range_of(left.low - right.high, left.high - right.low);
    case OPERATOR_MULTIPLY:
        return multiply(left, right);
    case OPERATOR_MULTIPLY_HIGH:
        return multiply_high(type, left, right);
    case OPERATOR_DIVIDE:
        return divide(type, left, right);
    case OPERATOR_REMAINDER:
        return remainders(left, right);
    case OPERATOR_AND:
    case OPERATOR_OR:
    case OPERATOR_XOR:
        return bitwise(operation, left, right);
    case OPERATOR_SHIFT_LEFT:
        return shift_left(left, right);
    case OPERATOR_SHIFT_RIGHT:
        return shift_right(left, right);
    case OPERATOR_SMALLER:
        return range_of(smaller(left.low, right.low), smaller(left.high, right.high));
    case OPERATOR_LARGER:
        return range_of(larger(left.low, right.low), larger(left.high, right.high));
    case OPERATOR_CONVERT:
        return left;
    case OPERATOR_NEGATE:
        return range_of(-left.high, -left.low);
    case OPERATOR_COMPLEMENT:
        return range_of(~left.high, ~left.low);
    case OPERATOR_SQUARE_ROOT:
        return rising(operation, left, UINT16_MAX);
    case OPERATOR_BIT_LENGTH:
        return rising(operation, left, 32);
    default:
        return irregular(operation, type, left, right);
    }
}

Range range_apply(Operator operation, Type type, Range left, Range right) {
    if (operator_is_unary(operation))
        right = range_of(0, 0);
    if (range_is_empty(left) || range_is_empty(right))
        return RANGE_EMPTY;
    if (operator_is_comparison(operation))
        return compare(operation, left, right);
    if (operation == OPERATOR_LOGICAL_NOT)
        return compare(OPERATOR_EQUAL, left, right);
    if (operator_is_logical(operation))
        return logical(operation, as_truth(left), as_truth(right));
    Range result = arithmetic(operation, type, left, right);
    result.is_loose |= left.is_loose || right.is_loose;
    return result;
}

Range range_satisfying(Range left, Operator comparison, Range right) {
    if (range_is_empty(left) || range_is_empty(right))
        return RANGE_EMPTY;
    switch (comparison) {
    case OPERATOR_EQUAL:
        return range_clip(left, right.low, right.high);
    case OPERATOR_LESS:
        return range_clip(left, INT64_MIN, right.high - 1);
    case OPERATOR_LESS_OR_EQUAL:
        return range_clip(left, INT64_MIN, right.high);
    case OPERATOR_GREATER:
        return range_clip(left, right.low + 1, INT64_MAX);
    case OPERATOR_GREATER_OR_EQUAL:
        return range_clip(left, right.low, INT64_MAX);
    default:
        if (!range_is_single(right))
            return left;
        return range_clip(left, left.low + (left.low == right.low),
                          left.high - (left.high == right.low));
    }
}
