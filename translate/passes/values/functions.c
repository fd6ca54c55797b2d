/*
 * Expands the functions that the target lacks, such as square root and sine, into plain arithmetic.
 * Also guards division by zero, which stops some chips and gives all ones on others.
 */
#include "translate/passes/values/steps.h"

enum { DEGREES_IN_HALF_TURN = 180, STEEPEST_SLOPE = 100 };

/* Each helper reads `operand`, some also `places`, and sets `result`. */
static const HelperTemplate helpers[] = {
    {"square_root", "The square root of operand, rounded down",
     "result = 0; weight = 128;"
     "while weight > 0 {"
     "  trial = result + weight; if trial * trial <= operand { result = trial; }"
     "  weight = weight / 2; }",
     ONE_COPY},
    {"bit_length", "The position of the highest set bit of operand",
     "result = 0; while operand != 0 { result = result + 1; operand = operand >> 1; }", ONE_COPY},
    {"bit_count", "The number of set bits in operand",
     "result = 0; while operand != 0 { result = result + (operand & 1); operand = operand >> 1; }",
     ONE_COPY},
    {"to_bcd", "The decimal digits of operand, four bits each",
     "result = 0; weight = 1;"
     "while operand != 0 {"
     "  result = operand % 10 * weight + result; operand = operand / 10; weight = weight * 16; }",
     ONE_COPY},
    {"from_bcd", "The number whose decimal digits are in operand, four bits each",
     "result = 0; weight = 1;"
     "while operand != 0 {"
     "  result = (operand & 15) * weight + result; operand = operand >> 4; weight = weight * 10; }",
     ONE_COPY},
    {"digit", "A decimal digit of operand",
     "while places > 0 && operand != 0 { operand = operand / 10; places = places - 1; }"
     "result = operand % 10;",
     ONE_COPY},
    {"reverse_bits", "The low bits of operand in reverse order",
     "result = 0; if places > 32 { places = 32; }"
     "while places > 0 {"
     "  result = result * 2 + (operand & 1); operand = operand >> 1; places = places - 1; }",
     ONE_COPY},
    {"next_random", "The pseudo-random number that follows operand",
     "result = operand * 2 +"
     "  ((operand >> 15) + (operand >> 14) + (operand >> 12) + (operand >> 3) + 1 & 1);",
     ONE_COPY},
    {"multiply_high", "The high word of operand times places",
     "trial = ((operand & 255) * (places & 255) >> 8) + (operand >> 8) * (places & 255);"
     "weight = (trial & 255) + (operand & 255) * (places >> 8);"
     "result = (operand >> 8) * (places >> 8) + (trial >> 8) + (weight >> 8);",
     ONE_COPY},
    {0},
};

static const char *const helper_names[OPERATOR_COUNT] = {
    [OPERATOR_SQUARE_ROOT] = "square_root",     [OPERATOR_BIT_LENGTH] = "bit_length",
    [OPERATOR_BIT_COUNT] = "bit_count",         [OPERATOR_TO_BCD] = "to_bcd",
    [OPERATOR_FROM_BCD] = "from_bcd",           [OPERATOR_DIGIT] = "digit",
    [OPERATOR_SHUFFLE] = "next_random",         [OPERATOR_REVERSE_BITS] = "reverse_bits",
    [OPERATOR_MULTIPLY_HIGH] = "multiply_high",
};

static bool is_missing_function(const Translation *translation, const Expression *expression) {
    Operator operation = expression->operation;
    bool is_function = helper_names[operation] || operation == OPERATOR_SMALLER ||
                       operation == OPERATOR_LARGER || operation >= OPERATOR_SQUARE_ROOT;
    return expression->kind == EXPRESSION_OPERATION && is_function &&
           !target_has_operator(translation, operation);
}

static bool is_min_or_max(const Expression *expression) {
    return expression_is_operation(expression, OPERATOR_SMALLER) ||
           expression_is_operation(expression, OPERATOR_LARGER);
}

/* Whether the dialect has the type of the assigned variable, so that a store needs no mask. */
static bool stores_natively(const Rewriter *rewriter) {
    array_each (type, &rewriter->target->dialect->types)
        if (type_equals(*type, rewriter->statement->target->type))
            return true;
    return false;
}

/* A variable too narrow for the value can be assigned first, if the test rereads the value. */
static Expression *expand_min_or_max(Rewriter *rewriter, Expression *bound, Range left,
                                     Range right) {
    bool is_smaller = bound->operation == OPERATOR_SMALLER;
    if (is_smaller ? left.high <= right.low : left.low >= right.high)
        return expression_fold(rewriter->program, OPERATOR_CONVERT, bound->type, bound->left, NULL);
    Expression *limit = bound->right = rewriter_settle(rewriter, bound->right);
    Range held = range_join(left, right);
    bool is_retested = !rewriter_can_use_target(rewriter, bound, held, limit) &&
                       rewriter_can_use_target(rewriter, bound, RANGE_EMPTY, bound) &&
                       !expression_reads_input(bound) && stores_natively(rewriter);
    Expression *result =
        rewriter_result(rewriter, bound, bound->type, is_retested ? RANGE_EMPTY : held, limit);
    EMIT(rewriter, bound->type,
         is_smaller ? "$0 = $1; if $3 > $2 { $0 = $2; }" : "$0 = $1; if $3 < $2 { $0 = $2; }",
         result, bound->left, limit, is_retested ? bound->left : result);
    return result;
}

/* The function's values for 0, `spacing`, twice that, and so on up to `last`. */
static Variable *table_of(Rewriter *rewriter, Operator function, int64_t last, int64_t spacing) {
    const char *name = arena_format(rewriter->arena, "%ss", operator_name(function));
    Variable *table = rewriter_variable(rewriter, name, TYPE_BYTE);
    if (!table->length) {
        table->memory = MEMORY_CONSTANT;
        for (int64_t input = 0; input <= last; input += spacing)
            array_push(rewriter->arena, &table->initial,
                       operator_apply(function, TYPE_WORD, input, 0));
        table->length = (uint32_t)table->initial.count;
    }
    return table;
}

static Expression *expand_sine(Rewriter *rewriter, const Expression *function) {
    Expression *result = rewriter_temporary(rewriter, TYPE_WORD);
    Expression *angle =
        VALUE(rewriter, TYPE_WORD,
              function->operation == OPERATOR_COSINE ? "($0 % 360 + 90) % 360" : "$0 % 360",
              function->left);
    EMIT(rewriter, TYPE_WORD,
         "$1 = $2; $0 = $1 % 180; if $0 > 90 { $0 = 180 - $0; } $0 = $3[$0 / 2];"
         "if $1 > 180 && $0 != 0 { $0 = $0 + 128; }",
         result, rewriter_temporary(rewriter, TYPE_WORD), angle,
         table_of(rewriter, OPERATOR_SINE, DEGREES_IN_HALF_TURN / 2, 2));
    return result;
}

static Expression *expand_arctangent(Rewriter *rewriter, const Expression *function) {
    Expression *slope = rewriter_temporary(rewriter, TYPE_WORD);
    EMIT(rewriter, TYPE_WORD, "$0 = $1; if $0 > $2 { $0 = $2; }", slope, function->left,
         STEEPEST_SLOPE);
    return VALUE(rewriter, TYPE_WORD, "$0[$1]",
                 table_of(rewriter, OPERATOR_ARCTANGENT, STEEPEST_SLOPE, 1), slope);
}

/* Returns NULL if the function needs a helper routine. */
static Expression *expand_in_line(Rewriter *rewriter, Expression *function, Range left,
                                  Range right) {
    Expression *first = function->left;
    Expression *second = function->right;
    switch (function->operation) {
    case OPERATOR_SMALLER:
    case OPERATOR_LARGER:
        return expand_min_or_max(rewriter, function, left, right);
    case OPERATOR_SINE:
    case OPERATOR_COSINE:
        return expand_sine(rewriter, function);
    case OPERATOR_ARCTANGENT:
        return expand_arctangent(rewriter, function);
    case OPERATOR_MULTIPLY_HIGH:
        if (rewriter->arithmetic.bits < 32)
            return NULL;
        return expression_fold(rewriter->program, OPERATOR_CONVERT, function->type,
                               VALUE(rewriter, TYPE_INT32, "$0 * $1 >> 16", first, second), NULL);
    case OPERATOR_DIGIT:
        if (second->kind != EXPRESSION_NUMBER || second->number > 4)
            return NULL;
        int64_t weight = 1;
        for (int64_t place = 0; place < second->number; place++)
            weight *= 10;
        return VALUE(rewriter, function->type, left.high / weight < 10 ? "$0 / $1" : "$0 / $1 % 10",
                     first, weight);
    default:
        return NULL;
    }
}

static Expression *expand(Rewriter *rewriter, Expression *expression);

/* A nested minimum and maximum are both computed in the variable that is assigned. */
static void expand_operands(Rewriter *rewriter, Expression *function, Range left) {
    bool is_chain = is_min_or_max(function) && is_min_or_max(function->left) &&
                    rewriter_can_use_target(rewriter, function, left, function->right);
    if (is_chain)
        rewriter->statement->value = function->left;
    rewriter_descend(rewriter, function, expand);
    if (is_chain)
        rewriter->statement->value = function;
}

static Expression *expand(Rewriter *rewriter, Expression *expression) {
    if (!is_missing_function(rewriter->translation, expression)) {
        rewriter_descend(rewriter, expression, expand);
        return expression;
    }
    int64_t value = 0;
    if (expression_is_constant(expression, &value))
        return rewriter_number(rewriter, value);
    Range left = known_range(rewriter, expression->left);
    Range right = expression->right ? known_range(rewriter, expression->right) : left;
    expand_operands(rewriter, expression, left);
    Expression *result = expand_in_line(rewriter, expression, left, right);
    if (result)
        return result;
    EMIT(rewriter, TYPE_WORD,
         arena_format(rewriter->arena, "operand = $0; %s call %s;",
                      expression->right ? "places = $1;" : "", helper_names[expression->operation]),
         expression->left, expression->right);
    return template_result(rewriter, expression, TYPE_WORD, "result");
}

void expand_functions(Translation *translation) {
    static const RewriteStep step = {.operand = expand, .helpers = helpers};
    if (program_has_expression(translation, is_missing_function))
        rewriter_run(rewriter_new(translation, &step, NULL));
}

/* ---- Division by zero ---- */

static bool may_differ_at_zero(const Translation *translation, const Expression *expression) {
    int64_t divisor = 0;
    if ((!expression_is_operation(expression, OPERATOR_DIVIDE) &&
         !expression_is_operation(expression, OPERATOR_REMAINDER)) ||
        (expression_is_constant(expression->right, &divisor) && divisor))
        return false;
    return expression->traps != target_lacks(translation, FEATURE_QUIET_DIVISION) ||
           !type_equals(expression->type, translation->dialect->arithmetic);
}

static Expression *guard_division(Rewriter *rewriter, Expression *expression) {
    bool needs_guard = may_differ_at_zero(rewriter->translation, expression) &&
                       range_has(known_range(rewriter, expression->right), 0);
    rewriter_descend(rewriter, expression, guard_division);
    if (!needs_guard)
        return expression;
    if (rewriter->translation->options.narrow) {
        rewriter_remark(rewriter, "assumes that the divisor is never zero");
        translation_allow(rewriter->translation, ADAPTATION_NO_FAULT, 0);
        return expression;
    }
    Type type = expression->type;
    Expression *divisor = expression->right = rewriter_settle(rewriter, expression->right);
    if (expression->traps) {
        EMIT(rewriter, type, "if $0 == 0 { fault; }", divisor);
        return expression;
    }
    Expression *at_zero = expression->operation == OPERATOR_DIVIDE
                              ? rewriter_number(rewriter, type_wrap(type, -1))
                              : expression->left;
    Expression *result = rewriter_result(rewriter, expression, type, RANGE_EMPTY, NULL);
    EMIT(rewriter, type, "if $1 != 0 { $0 = $2; } else { $0 = $3; }", result, divisor, expression,
         at_zero);
    return result;
}

void guard_divisions(Translation *translation) {
    static const RewriteStep step = {.operand = guard_division};
    if (program_has_expression(translation, may_differ_at_zero))
        rewriter_run(rewriter_new(translation, &step, NULL));
}
