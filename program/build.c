#include "program/build.h"

#include "program/map.h"
#include "program/walk.h"

Program *program_new(Arena *arena, const Source *source, const struct Device *device,
                     uint32_t clock_hz) {
    Program *program = arena_new(arena, Program);
    *program = (Program){.arena = arena, .source = source, .device = device, .clock_hz = clock_hz};
    return program;
}

Variable *variable_new(Program *program, const char *name, Type type) {
    Variable *variable = arena_new(program->arena, Variable);
    *variable = (Variable){.index = program->variables.count, .name = name, .type = type};
    array_push(program->arena, &program->variables, variable);
    return variable;
}

Variable *variable_new_temporary(Program *program, const char *name, Type type) {
    Variable *variable = variable_new(program, name, type);
    variable->is_temporary = true;
    return variable;
}

Variable *variable_new_slice(Program *program, const char *name, Type type, Variable *base,
                             uint32_t bit_offset) {
    Variable *variable = variable_new(program, name, type);
    variable->base = base->base ? base->base : base;
    variable->bit_offset = base->bit_offset + bit_offset;
    variable->owner = base->owner;
    return variable;
}

Constant *constant_new(Program *program, const char *name, int64_t value) {
    Constant *constant = arena_new(program->arena, Constant);
    *constant = (Constant){.name = name, .value = value};
    array_push(program->arena, &program->constants, constant);
    return constant;
}

Label *label_new(Program *program, const char *name) {
    Label *label = arena_new(program->arena, Label);
    *label = (Label){.index = program->labels.count, .name = name};
    array_push(program->arena, &program->labels, label);
    return label;
}

Label *label_new_generated(Program *program, const char *name) {
    Label *label = label_new(program, name);
    label->is_generated = true;
    return label;
}

Routine *routine_new(Program *program, Label *label) {
    label->routine = arena_new(program->arena, Routine);
    label->routine->label = label;
    return label->routine;
}

Handler *handler_new(Program *program, const char *name, Trigger trigger) {
    Handler *handler = arena_new(program->arena, Handler);
    *handler = (Handler){.index = program->handlers.count, .name = name, .trigger = trigger};
    array_push(program->arena, &program->handlers, handler);
    return handler;
}

Name *name_new(Program *program, const char *name, NameKind kind, Span definition) {
    Name *entry = arena_new(program->arena, Name);
    *entry = (Name){.name = name, .kind = kind, .definition = definition};
    array_push(program->arena, &program->names, entry);
    return entry;
}

Expression *expression_new(Program *program, ExpressionKind kind, Type type) {
    Expression *expression = arena_new(program->arena, Expression);
    expression->kind = kind;
    expression->type = type;
    return expression;
}

static Type narrowest_type(int64_t number) {
    if (number > INT32_MAX)
        return TYPE_UINT32;
    if (number < 0 || number > UINT16_MAX)
        return TYPE_INT32;
    return number > UINT8_MAX ? TYPE_WORD : TYPE_BYTE;
}

Expression *expression_number(Program *program, int64_t number) {
    Expression *expression = expression_new(program, EXPRESSION_NUMBER, narrowest_type(number));
    expression->number = number;
    return expression;
}

Expression *expression_variable(Program *program, Variable *variable) {
    Expression *expression = expression_new(program, EXPRESSION_VARIABLE, variable->type);
    expression->variable = variable;
    return expression;
}

Expression *expression_element(Program *program, Variable *array, Expression *index) {
    Expression *expression = expression_new(program, EXPRESSION_ELEMENT, array->type);
    expression->variable = array;
    expression->left = index;
    return expression;
}

Expression *expression_unary(Program *program, Operator operation, Type type, Expression *operand) {
    return expression_binary(program, operation, type, operand, NULL);
}

Expression *expression_binary(Program *program, Operator operation, Type type, Expression *left,
                              Expression *right) {
    Expression *expression = expression_new(program, EXPRESSION_OPERATION, type);
    expression->operation = operation;
    expression->left = left;
    expression->right = right;
    expression->span = right ? span_join(left->span, right->span) : left->span;
    return expression;
}

Expression *expression_test(Program *program, Operator operation, Expression *left,
                            Expression *right) {
    return expression_binary(program, operation, TYPE_BIT, left, right);
}

Expression *expression_input(Program *program, Type type, Input input) {
    Expression *expression = expression_new(program, EXPRESSION_INPUT, type);
    expression->input = arena_new(program->arena, Input);
    *expression->input = input;
    return expression;
}

Expression *expression_negate(Program *program, Expression *condition) {
    Operator operation = condition->operation;
    bool is_operation = condition->kind == EXPRESSION_OPERATION;
    if (condition->kind == EXPRESSION_NUMBER)
        return expression_number(program, !condition->number);
    if (is_operation && operation == OPERATOR_LOGICAL_NOT)
        return condition->left;
    if (is_operation && (operation == OPERATOR_LOGICAL_AND || operation == OPERATOR_LOGICAL_OR))
        return expression_test(
            program, operation == OPERATOR_LOGICAL_AND ? OPERATOR_LOGICAL_OR : OPERATOR_LOGICAL_AND,
            expression_negate(program, condition->left),
            expression_negate(program, condition->right));
    if ((is_operation && operator_is_comparison(operation)) ||
        condition->kind == EXPRESSION_TEXT_COMPARE) {
        Expression *opposite = expression_new(program, condition->kind, condition->type);
        *opposite = *condition;
        opposite->operation = operator_negated(operation);
        return opposite;
    }
    return expression_test(program, OPERATOR_LOGICAL_NOT, condition, NULL);
}

/* Gives an array that a struct copy left shared its own items. */
#define unshare(program, array)                                                          \
    ((array)->items = (array)->count                                                     \
                          ? array_grow((program)->arena, (array)->items, (array)->count, \
                                       &(array)->capacity, sizeof *(array)->items)       \
                          : ((array)->capacity = 0, NULL))

static void copy_in_place(void *program, Expression **slot, Access access) {
    (void)access;
    *slot = expression_copy(program, *slot);
}

Expression *expression_copy(Program *program, const Expression *expression) {
    if (!expression)
        return NULL;
    Expression *copy = arena_new(program->arena, Expression);
    *copy = *expression;
    if (expression->input) {
        copy->input = arena_new(program->arena, Input);
        *copy->input = *expression->input;
    }
    if (expression->texts) {
        copy->texts = arena_new_many(program->arena, ItemList, 2);
        for (size_t side = 0; side < 2; side++) {
            copy->texts[side] = expression->texts[side];
            unshare(program, &copy->texts[side]);
        }
    }
    expression_each_operand(copy, copy_in_place, program);
    return copy;
}

Quantity quantity_of(Expression *count, int64_t numerator, int64_t denominator) {
    return (Quantity){.count = count, .numerator = numerator, .denominator = denominator};
}

Statement *statement_new(Program *program, StatementKind kind, Span span) {
    Statement *statement = arena_new(program->arena, Statement);
    program->statements_made++;
    statement->kind = kind;
    statement->span = span;
    return statement;
}

Statement *statement_derive(Program *program, StatementKind kind, const Statement *origin) {
    Statement *statement = statement_new(program, kind, origin ? origin->span : (Span){0});
    statement->command = origin ? origin->command : NULL;
    statement->is_continuation = true;
    return statement;
}

Statement *statement_assign(Program *program, const Statement *origin, Expression *target,
                            Expression *value) {
    Statement *statement = statement_derive(program, STATEMENT_ASSIGN, origin);
    statement->target = target;
    statement->value = value;
    return statement;
}

Statement *statement_with_label(Program *program, StatementKind kind, const Statement *origin,
                                Label *label) {
    Statement *statement = statement_derive(program, kind, origin);
    statement->label = label;
    return statement;
}

Statement *statement_if(Program *program, const Statement *origin, Expression *condition,
                        Statement *body) {
    Statement *statement = statement_derive(program, STATEMENT_IF, origin);
    statement->condition = condition;
    if (body)
        block_add(program, &statement->body, body);
    return statement;
}

/* `loops` maps each loop being copied to its copy. */
static Statement *copy_statement(Program *program, const Statement *statement, Map *loops) {
    Statement *copy = arena_new(program->arena, Statement);
    *copy = *statement;
    if (statement_is_loop(statement))
        map_put_pointer(program->arena, loops, statement, copy);
    if (statement->loop && map_get_pointer(loops, statement->loop))
        copy->loop = map_get_pointer(loops, statement->loop);
    if (statement->transfer) {
        copy->transfer = arena_new(program->arena, Transfer);
        *copy->transfer = *statement->transfer;
        unshare(program, &copy->transfer->modes);
        unshare(program, &copy->transfer->qualifiers);
        unshare(program, &copy->transfer->items);
    }
    unshare(program, &copy->comments_before);
    unshare(program, &copy->arguments);
    unshare(program, &copy->results);
    unshare(program, &copy->labels);
    unshare(program, &copy->body);
    unshare(program, &copy->otherwise);
    statement_each_expression(copy, copy_in_place, program);
    array_each (inner, &copy->body)
        *inner = copy_statement(program, *inner, loops);
    array_each (inner, &copy->otherwise)
        *inner = copy_statement(program, *inner, loops);
    return copy;
}

Statement *statement_copy(Program *program, const Statement *statement) {
    Map loops = {0};
    return copy_statement(program, statement, &loops);
}

Statement *block_add(Program *program, Block *block, Statement *statement) {
    array_push(program->arena, block, statement);
    return statement;
}

Item *items_add(Program *program, ItemList *items, Item item) {
    array_push(program->arena, items, item);
    return &array_last(items);
}

void block_add_all(Program *program, Block *block, const Block *more) {
    for (size_t index = 0, count = more->count; index < count; index++)
        block_add(program, block, more->items[index]);
}
