/* Small steps in building the model of a PIC Logo program. */
#include "frontend/piclogo/reader.h"

#include <string.h>

Statement *logo_add(LogoReader *reader, StatementKind kind) {
    Statement *statement = statement_new(reader->program, kind, reader->span);
    statement->is_continuation = true;
    return block_add(reader->program, reader->block, statement);
}

void logo_assign(LogoReader *reader, Variable *variable, Expression *value) {
    Statement *assign = logo_add(reader, STATEMENT_ASSIGN);
    assign->target = logo_read(reader, variable);
    assign->value = value;
}

Statement *logo_add_test(LogoReader *reader, Expression *condition) {
    Statement *test = logo_add(reader, STATEMENT_IF);
    test->condition = condition;
    test->is_implied = true;
    return test;
}

Statement *logo_add_native(LogoReader *reader, const Call *call) {
    Statement *native = logo_add(reader, STATEMENT_NATIVE);
    native->command = call->command;
    native->text = call->command->name;
    for (size_t index = 0; index < COUNT_OF(call->inputs) && call->inputs[index]; index++)
        array_push(reader->arena, &native->arguments,
                   expression_copy(reader->program, call->inputs[index]));
    return native;
}

Expression *logo_number(LogoReader *reader, int64_t number) {
    Expression *expression = expression_number(reader->program, number);
    expression->type = type_contains(TYPE_INT16, expression->type) ? expression->type : TYPE_INT16;
    return expression;
}

Expression *logo_read(LogoReader *reader, Variable *variable) {
    return expression_variable(reader->program, variable);
}

Expression *logo_operate(LogoReader *reader, Operator operation, Expression *left,
                         Expression *right) {
    bool is_test = operator_is_comparison(operation) || operator_is_logical(operation);
    return expression_binary(reader->program, operation, is_test ? TYPE_BIT : TYPE_INT16, left,
                             right);
}

Variable *logo_temporary(LogoReader *reader, const char *name, Type type) {
    Variable *variable = variable_new_temporary(reader->program, name, type);
    variable->owner = reader->routine;
    if (reader->routine)
        array_push(reader->arena, &reader->routine->locals, variable);
    return variable;
}

Variable *logo_hidden(LogoReader *reader, const char *name, Type type) {
    if (!map_get(&reader->hidden, name))
        map_put(reader->arena, &reader->hidden, name,
                variable_new_temporary(reader->program, name, type));
    return map_get(&reader->hidden, name);
}

static Expression *keep(LogoReader *reader, Expression *value) {
    Variable *variable = logo_temporary(reader, "value", value->type);
    logo_assign(reader, variable, value);
    Expression *kept = logo_read(reader, variable);
    kept->span = value->span;
    return kept;
}

Expression *logo_reusable(LogoReader *reader, Expression *value) {
    int64_t number = 0;
    bool is_cheap = value->kind == EXPRESSION_VARIABLE || expression_is_constant(value, &number);
    return is_cheap ? value : keep(reader, value);
}

static void note_shared(void *is_shared, Expression **slot, Access access) {
    (void)access;
    const Variable *variable = (*slot)->variable;
    bool is_fresh = variable && (variable->owner || (variable->is_temporary && !variable->length));
    *(bool *)is_shared |= (*slot)->input || (variable && !is_fresh);
}

Expression *logo_snapshot(LogoReader *reader, Expression *value, size_t position) {
    Block *block = reader->block;
    bool is_shared = false;
    if (block->count > position)
        expression_walk(&value, ACCESS_READ, note_shared, &is_shared);
    if (!is_shared)
        return value;
    value = keep(reader, value);
    Statement *assign = array_last(block);
    memmove(block->items + position + 1, block->items + position,
            (block->count - position - 1) * sizeof(Statement *));
    block->items[position] = assign;
    return value;
}
