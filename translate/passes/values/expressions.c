/* Small questions about expressions, and the building of new ones with their constants folded. */
#include "translate/passes/values/steps.h"

bool expression_is_operation(const Expression *expression, Operator operation) {
    return expression->kind == EXPRESSION_OPERATION && expression->operation == operation;
}

bool expression_is_number(const Expression *expression, int64_t number) {
    return expression->kind == EXPRESSION_NUMBER && expression->number == number;
}

static bool gives_truth(Operator operation) {
    return operator_is_comparison(operation) || operator_is_logical(operation);
}

bool expression_is_test(const Expression *expression) {
    return expression->kind == EXPRESSION_OPERATION && gives_truth(expression->operation);
}

static bool may_share_storage(const Variable *first, const Variable *second) {
    return first &&
           (variables_overlap(first, second) || first->is_reference || second->is_reference);
}

bool expression_reads(const Expression *expression, const Variable *variable) {
    return expression && (may_share_storage(expression->variable, variable) ||
                          expression_reads(expression->left, variable) ||
                          expression_reads(expression->right, variable));
}

typedef struct {
    ExpressionVisitor *visit;
    void *context;
} Walk;

static void walk_statement(void *context, Statement *statement) {
    Walk *walk = context;
    statement_walk_expressions(statement, walk->visit, walk->context);
}

void program_walk_expressions(Program *program, ExpressionVisitor *visit, void *context) {
    block_walk(&program->body, walk_statement, &(Walk){visit, context});
}

typedef struct {
    Arena *arena;
    bool *is_listed; /* by Variable.index */
    VariableList used;
} Census;

static void count_variable(void *context, Expression **slot, Access access) {
    (void)access;
    Census *census = context;
    Variable *variable = (*slot)->variable;
    if (!variable || census->is_listed[variable->index])
        return;
    census->is_listed[variable->index] = true;
    array_push(census->arena, &census->used, variable);
}

VariableList program_used_variables(Program *program) {
    Census census = {
        program->arena, arena_new_many(program->arena, bool, program->variables.count), {0}};
    program_walk_expressions(program, count_variable, &census);
    return census.used;
}

typedef struct {
    const Translation *translation;
    ExpressionTest *test;
    bool has_found;
} Search;

static void search_at(void *context, Expression **slot, Access access) {
    (void)access;
    Search *search = context;
    search->has_found = search->has_found || search->test(search->translation, *slot);
}

bool program_has_expression(Translation *translation, ExpressionTest *test) {
    Search search = {translation, test, false};
    program_walk_expressions(translation->program, search_at, &search);
    return search.has_found;
}

Expression *lowering_number(const Lowering *lowering, int64_t number) {
    return expression_number(lowering->program, number);
}

Expression *lowering_mask(const Lowering *lowering, int64_t bits) {
    Expression *mask = lowering_number(lowering, bits);
    mask->radix = bits > 9 ? RADIX_HEX : RADIX_DECIMAL;
    return mask;
}

static bool is_absorbing(Operator operation, const Expression *operand) {
    switch (operation) {
    case OPERATOR_MULTIPLY:
    case OPERATOR_AND:
    case OPERATOR_LOGICAL_AND:
        return expression_is_number(operand, 0);
    case OPERATOR_MULTIPLY_HIGH:
        return expression_is_number(operand, 0) || expression_is_number(operand, 1);
    default:
        return false;
    }
}

static bool is_neutral(Operator operation, Type type, const Expression *operand, bool is_right) {
    switch (operation) {
    case OPERATOR_ADD:
    case OPERATOR_OR:
    case OPERATOR_XOR:
    case OPERATOR_LOGICAL_OR:
        return expression_is_number(operand, 0);
    case OPERATOR_SUBTRACT:
    case OPERATOR_SHIFT_LEFT:
    case OPERATOR_SHIFT_RIGHT:
        return is_right && expression_is_number(operand, 0);
    case OPERATOR_MULTIPLY:
    case OPERATOR_LOGICAL_AND:
        return expression_is_number(operand, 1);
    case OPERATOR_DIVIDE:
        return is_right && expression_is_number(operand, 1);
    case OPERATOR_AND:
        return expression_is_number(operand, type_wrap(type, -1));
    default:
        return false;
    }
}

/* The operand that the operation hands on unchanged, or NULL. */
static Expression *find_unchanged(Operator operation, Type type, Expression *left,
                                  Expression *right) {
    Expression *kept = NULL;
    if (operation == OPERATOR_CONVERT || (right && is_neutral(operation, type, right, true)))
        kept = left;
    else if (right && is_neutral(operation, type, left, false))
        kept = right;
    return kept && type_contains(type, kept->type) ? kept : NULL;
}

static bool is_offset(Operator operation, const Expression *right) {
    return (operation == OPERATOR_ADD || operation == OPERATOR_SUBTRACT) &&
           right->kind == EXPRESSION_NUMBER && !right->constant && right->radix == RADIX_DECIMAL;
}

static int64_t offset_of(Operator operation, const Expression *right) {
    return operation == OPERATOR_ADD ? right->number : -right->number;
}

/* One sum or difference with a positive number, which takes in any that the value ends with. */
static Expression *add_offset(const Lowering *lowering, Type type, Expression *value,
                              int64_t offset) {
    if (value->kind == EXPRESSION_OPERATION && value->right && type_equals(value->type, type) &&
        is_offset(value->operation, value->right)) {
        offset += offset_of(value->operation, value->right);
        value = value->left;
    }
    bool subtracts = offset < 0 && -offset <= type_maximum(type);
    Expression *number = lowering_number(lowering, subtracts ? -offset : type_wrap(type, offset));
    if (!number->number && type_contains(type, value->type))
        return value;
    return expression_binary(lowering->program, subtracts ? OPERATOR_SUBTRACT : OPERATOR_ADD, type,
                             value, number);
}

Expression *lowering_operation(const Lowering *lowering, Operator operation, Type type,
                               Expression *left, Expression *right) {
    if (gives_truth(operation))
        type = TYPE_BIT;
    if (left->kind == EXPRESSION_NUMBER && (!right || right->kind == EXPRESSION_NUMBER)) {
        int64_t result = operator_apply(operation, type, left->number, right ? right->number : 0);
        return result == left->number ? left : lowering_number(lowering, result);
    }
    if (right && (is_absorbing(operation, left) || is_absorbing(operation, right)))
        return lowering_number(lowering, 0);
    Expression *unchanged = find_unchanged(operation, type, left, right);
    if (unchanged)
        return unchanged;
    if (right && is_offset(operation, right))
        return add_offset(lowering, type, left, offset_of(operation, right));
    return expression_binary(lowering->program, operation, type, left, right);
}

bool operator_is_modular(Operator operation) {
    switch (operation) {
    case OPERATOR_ADD:
    case OPERATOR_SUBTRACT:
    case OPERATOR_MULTIPLY:
    case OPERATOR_AND:
    case OPERATOR_OR:
    case OPERATOR_XOR:
    case OPERATOR_CONVERT:
    case OPERATOR_NEGATE:
    case OPERATOR_COMPLEMENT:
        return true;
    default:
        return false;
    }
}

int bit_length(int64_t value) {
    return value ? 64 - __builtin_clzll((uint64_t)value) : 0;
}

Expression *statement_printed_number(const Statement *statement) {
    if (statement->kind != STATEMENT_SEND || statement->transfer->items.count != 1)
        return NULL;
    const Transfer *transfer = statement->transfer;
    bool is_stream = transfer->channel == CHANNEL_CONSOLE || transfer->channel == CHANNEL_SERIAL;
    const Item *item = transfer->items.items;
    return is_stream && item->kind == ITEM_DECIMAL ? item->value : NULL;
}
