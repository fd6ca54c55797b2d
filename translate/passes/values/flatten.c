/*
 * Rewrites expressions into a form that the target can write: a chain from left to right, or a sum
 * of products that is short enough for its lines. Operands are reordered and regrouped where that
 * is exact, and only what still does not fit is hoisted into a temporary.
 */
#include "translate/passes/values/steps.h"

typedef struct {
    bool is_chain, lacks_brackets, lacks_condition_values, lacks_operands, lacks_indexes,
        lacks_elements;
    bool lacks_inputs, lacks_pins;
    size_t longest;     /* characters in an expression; 0 for no limit */
    size_t name_length; /* characters in the longest variable name */
    size_t cell_length;
} ExpressionSyntax;

enum { LEVEL_SUM, LEVEL_PRODUCT, LEVEL_ATOM };

static const ExpressionSyntax *syntax_of(const Rewriter *rewriter) {
    return rewriter->state;
}

static bool is_pin_input(const Expression *input) {
    InputKind kind = input->input->kind;
    return kind == INPUT_PIN_LEVEL || kind == INPUT_PIN_LATCH || kind == INPUT_PIN_DIRECTION;
}

/* Whether the target allows the expression only as the whole value of an assignment. */
static bool is_copy_only(const ExpressionSyntax *syntax, const Expression *expression) {
    if (expression->kind == EXPRESSION_INPUT)
        return is_pin_input(expression) ? syntax->lacks_pins : syntax->lacks_inputs;
    return expression->kind == EXPRESSION_ELEMENT && syntax->lacks_elements;
}

static bool is_atom(const Expression *expression) {
    return expression->kind != EXPRESSION_OPERATION;
}

static size_t number_length(int64_t number) {
    size_t length = number < 0 ? 2 : 1;
    for (int64_t rest = number / 10; rest; rest /= 10)
        length++;
    return length;
}

/* The printed length in characters, without brackets or spaces. */
static size_t length_of(const ExpressionSyntax *syntax, const Expression *expression) {
    if (!expression)
        return 0;
    switch (expression->kind) {
    case EXPRESSION_NUMBER:
        return number_length(expression->number);
    case EXPRESSION_VARIABLE:
        return syntax->name_length;
    case EXPRESSION_OPERATION:
        return length_of(syntax, expression->left) + length_of(syntax, expression->right) +
               (expression_is_test(expression) ? 2 : 1);
    default:
        return syntax->cell_length;
    }
}

static void shorten(Rewriter *rewriter, Expression *operation) {
    const ExpressionSyntax *syntax = syntax_of(rewriter);
    for (int attempt = 0; attempt < 2; attempt++) {
        if (!syntax->longest || length_of(syntax, operation) <= syntax->longest)
            return;
        bool is_left = length_of(syntax, operation->left) >= length_of(syntax, operation->right);
        Expression **longer = is_left ? &operation->left : &operation->right;
        *longer =
            (*longer)->kind == EXPRESSION_VARIABLE ? *longer : rewriter_hoist(rewriter, *longer);
    }
}

static bool is_commutative(Operator operation) {
    return operation == OPERATOR_MULTIPLY_HIGH || operation == OPERATOR_SMALLER ||
           operation == OPERATOR_LARGER ||
           (operator_is_modular(operation) && operation != OPERATOR_SUBTRACT);
}

static void exchange_operands(Expression *operation) {
    Expression *left = operation->left;
    operation->left = operation->right;
    operation->right = left;
}

static Expression *shape_chain(Rewriter *rewriter, Expression *operation) {
    if (!operation->right && !is_atom(operation->left))
        return VALUE(rewriter, operation->type,
                     operation->operation == OPERATOR_NEGATE ? "($0 ^ 0xffff) + 1" : "$0 ^ 0xffff",
                     operation->left);
    if (!operation->right || is_atom(operation->right))
        return operation;
    if (is_atom(operation->left) && is_commutative(operation->operation))
        exchange_operands(operation);
    else
        operation->right = rewriter_settle(rewriter, operation->right);
    return operation;
}

static int level_of(const Expression *expression) {
    if (is_atom(expression))
        return LEVEL_ATOM;
    Operator operation = expression->operation;
    return operation == OPERATOR_ADD || operation == OPERATOR_SUBTRACT ? LEVEL_SUM : LEVEL_PRODUCT;
}

static Expression **first_factor(Expression **slot) {
    while (!is_atom(*slot))
        slot = &(*slot)->left;
    return slot;
}

static bool starts_with_sign(Expression *expression) {
    const Expression *first = *first_factor(&expression);
    return first->kind == EXPRESSION_NUMBER && first->number < 0;
}

static Operator opposite_sum(Operator operation) {
    return operation == OPERATOR_ADD ? OPERATOR_SUBTRACT : OPERATOR_ADD;
}

/* Appends the terms of `terms` to `sum` one by one, so that they need no brackets. */
static Expression *append_terms(Rewriter *rewriter, Expression *sum, Operator operation,
                                Expression *terms) {
    if (level_of(terms) == LEVEL_SUM) {
        sum = append_terms(rewriter, sum, operation, terms->left);
        Operator next =
            operation == OPERATOR_ADD ? terms->operation : opposite_sum(terms->operation);
        return append_terms(rewriter, sum, next, terms->right);
    }
    if (terms->kind != EXPRESSION_NUMBER || terms->number == type_minimum(rewriter->arithmetic)) {
        if (starts_with_sign(terms))
            terms = rewriter_hoist(rewriter, terms);
    } else if (terms->number < 0) {
        terms = rewriter_number(rewriter, -terms->number);
        operation = opposite_sum(operation);
    } else if (terms->number == 0) {
        return sum;
    }
    sum = expression_binary(rewriter->program, operation, rewriter->arithmetic, sum, terms);
    shorten(rewriter, sum);
    return sum;
}

static Expression *shape_sum_of_products(Rewriter *rewriter, Expression *operation) {
    if (level_of(operation) == LEVEL_SUM)
        return append_terms(rewriter, operation->left, operation->operation, operation->right);
    if (level_of(operation->left) == LEVEL_SUM)
        operation->left = rewriter_hoist(rewriter, operation->left);
    bool is_factor = is_atom(operation->right) && !starts_with_sign(operation->right);
    if (!is_factor && operation->operation == OPERATOR_MULTIPLY && is_atom(operation->left) &&
        !starts_with_sign(operation->left) && level_of(operation->right) != LEVEL_SUM)
        exchange_operands(operation);
    else if (!is_factor)
        operation->right = rewriter_hoist(rewriter, operation->right);
    shorten(rewriter, operation);
    return operation;
}

static Expression *flatten_condition(Rewriter *rewriter, Expression *condition);
static Expression *flatten_inner(Rewriter *rewriter, Expression *expression);

static Expression *condition_to_flag(Rewriter *rewriter, const Expression *whole,
                                     Expression *condition) {
    Expression *flag =
        rewriter_result(rewriter, whole, rewriter->arithmetic, RANGE_EMPTY, condition);
    EMIT(rewriter, rewriter->arithmetic, "$0 = 0; if $1 { $0 = 1; }", flag, condition);
    return flag;
}

static Expression *flatten_operand(Rewriter *rewriter, Expression *operand) {
    operand = flatten_inner(rewriter, operand);
    return is_atom(operand) ? operand : rewriter_settle(rewriter, operand);
}

static Expression *flatten_index(Rewriter *rewriter, Expression *index) {
    index = flatten_inner(rewriter, index);
    return syntax_of(rewriter)->lacks_indexes ? rewriter_settle(rewriter, index) : index;
}

/* Unlike flatten_inner, may return an expression for which is_copy_only holds. */
static Expression *flatten_value(Rewriter *rewriter, Expression *expression) {
    const ExpressionSyntax *syntax = syntax_of(rewriter);
    if (expression->kind != EXPRESSION_OPERATION) {
        rewriter_descend(rewriter, expression,
                         expression->kind == EXPRESSION_ELEMENT ? flatten_index : flatten_inner);
        return expression;
    }
    int64_t value = 0;
    if (expression_is_test(expression) && syntax->lacks_condition_values)
        return expression_is_constant(expression, &value)
                   ? rewriter_number(rewriter, value)
                   : condition_to_flag(rewriter, expression,
                                       flatten_condition(rewriter, expression));
    rewriter_descend(rewriter, expression, flatten_inner);
    if (syntax->is_chain)
        return shape_chain(rewriter, expression);
    return syntax->lacks_brackets ? shape_sum_of_products(rewriter, expression) : expression;
}

static Expression *flatten_inner(Rewriter *rewriter, Expression *expression) {
    expression = flatten_value(rewriter, expression);
    return is_copy_only(syntax_of(rewriter), expression) ? rewriter_hoist(rewriter, expression)
                                                         : expression;
}

static Expression *flatten_comparison(Rewriter *rewriter, Expression *test) {
    if (!syntax_of(rewriter)->lacks_operands) {
        rewriter_descend(rewriter, test, flatten_inner);
        shorten(rewriter, test);
        return test;
    }

    rewriter_descend(rewriter, test, flatten_operand);
    if (test->left->kind == EXPRESSION_NUMBER) {
        exchange_operands(test);
        test->operation = operator_mirrored(test->operation);
    }
    if (test->left->kind == EXPRESSION_NUMBER)
        test->left = rewriter_hoist(rewriter, test->left);
    return test;
}

static bool is_junction(const Expression *expression) {
    return expression_is_operation(expression, OPERATOR_LOGICAL_AND) ||
           expression_is_operation(expression, OPERATOR_LOGICAL_OR);
}

/* Where `and` and `or` have no defined precedence, one condition does not mix them. */
static Expression *flatten_part(Rewriter *rewriter, Operator junction, Expression *part) {
    part = flatten_condition(rewriter, part);
    if (!syntax_of(rewriter)->is_chain || !is_junction(part) || part->operation == junction)
        return part;
    return VALUE(rewriter, rewriter->arithmetic, "$0 == 1",
                 condition_to_flag(rewriter, NULL, part));
}

/* Returns comparisons joined by `and` and `or`, which can be negated without a `not`. */
static Expression *flatten_condition(Rewriter *rewriter, Expression *condition) {
    Program *program = rewriter->program;
    if (expression_is_operation(condition, OPERATOR_LOGICAL_NOT))
        return expression_negate(program, flatten_condition(rewriter, condition->left));
    if (is_junction(condition)) {
        condition->left = flatten_part(rewriter, condition->operation, condition->left);
        condition->right = flatten_part(rewriter, condition->operation, condition->right);
        return condition;
    }
    if (!expression_is_test(condition))
        condition =
            expression_test(program, OPERATOR_NOT_EQUAL, condition, rewriter_number(rewriter, 0));
    return flatten_comparison(rewriter, condition);
}

static Expression *flatten_stored(Rewriter *rewriter, Expression *value) {
    const ExpressionSyntax *syntax = syntax_of(rewriter);
    const Statement *statement = rewriter->statement;
    if (statement->kind != STATEMENT_ASSIGN)
        return flatten_inner(rewriter, value);
    const Expression *target = statement->target;
    if (target->kind == EXPRESSION_VARIABLE) {
        value = flatten_value(rewriter, value);
        bool is_truncated = syntax->lacks_elements && is_copy_only(syntax, value) &&
                            value->type.bits > target->type.bits &&
                            !(value->variable && value->variable->memory == MEMORY_CONSTANT);
        return is_truncated ? rewriter_hoist(rewriter, value) : value;
    }
    if (!syntax->lacks_elements)
        return flatten_inner(rewriter, value);
    value = flatten_operand(rewriter, value);
    bool is_word = value->kind == EXPRESSION_VARIABLE && value->type.bits == target->type.bits;
    return target->type.bits > 8 && !is_word ? rewriter_hoist(rewriter, value) : value;
}

static Expression *flatten_filled(Rewriter *rewriter, Expression *place) {
    place = flatten_value(rewriter, place);
    if (!is_copy_only(syntax_of(rewriter), place))
        return place;
    Expression *stand_in =
        rewriter_stand_in(rewriter, rewriter->arithmetic, rewriter_copy(rewriter, place));
    build_store(builder_into(rewriter->out, &rewriter->after), place,
                rewriter_copy(rewriter, stand_in));
    return stand_in;
}

static Expression *flatten_use(Rewriter *rewriter, Expression *operand) {
    const ExpressionSyntax *syntax = syntax_of(rewriter);
    switch (rewriter->use.kind) {
    case USE_STORED:
        return flatten_stored(rewriter, operand);
    case USE_TARGET:
        return flatten_value(rewriter, operand);
    case USE_FILLED:
        return flatten_filled(rewriter, operand);
    case USE_TRUTH:
        if (syntax->lacks_operands && expression_is_test(operand))
            return flatten_condition(rewriter, operand);
        return (syntax->lacks_operands ? flatten_operand : flatten_inner)(rewriter, operand);
    case USE_CONDITION:
        return (syntax->lacks_condition_values ? flatten_condition : flatten_inner)(rewriter,
                                                                                    operand);
    default:
        return (syntax->lacks_operands ? flatten_operand : flatten_inner)(rewriter, operand);
    }
}

/* A register's name is one character, but a variable that spills is written as a cell. */
static size_t longest_name(Translation *translation) {
    enum { SPARE_REGISTERS = 3 };
    size_t count = program_used_variables(translation->program).count;
    const DialectFacts *facts = &translation->dialect->facts;
    return count + SPARE_REGISTERS > facts->registers.count ? (size_t)facts->cell_length : 1;
}

void flatten_expressions(Translation *translation) {
    static const RewriteStep step = {.operand = flatten_use, .ignores_ranges = true};
    ExpressionSyntax syntax = {
        .is_chain = target_lacks(translation, FEATURE_PRECEDENCE),
        .lacks_brackets = target_lacks(translation, FEATURE_BRACKETS),
        .lacks_condition_values = target_lacks(translation, FEATURE_CONDITION_VALUES),
        .lacks_operands = target_lacks(translation, FEATURE_OPERAND_EXPRESSIONS),
        .lacks_indexes = target_lacks(translation, FEATURE_INDEX_EXPRESSIONS),
        .lacks_elements = target_lacks(translation, FEATURE_ELEMENT_VALUES),
        .lacks_inputs = target_lacks(translation, FEATURE_INPUT_VALUES),
        .lacks_pins = target_lacks(translation, FEATURE_PIN_VALUES),
        .longest = (size_t)translation->dialect->facts.expression_length,
        .cell_length = (size_t)translation->dialect->facts.cell_length,
        .name_length = longest_name(translation),
    };
    rewriter_run(rewriter_new(translation, &step, &syntax));
}
