/* The statements, helper routines and values that the hardware steps are written in. */
#include "translate/passes/hardware/adapter.h"

#include <ctype.h>
#include <math.h>

/* ---- Statements ---- */

Statement *adapter_keep(Adapter *adapter, Statement *statement) {
    return block_add(adapter->program, adapter->output, statement);
}

Statement *adapter_add(Adapter *adapter, StatementKind kind) {
    return adapter_keep(adapter, statement_derive(adapter->program, kind, adapter->statement));
}

void adapter_store(Adapter *adapter, Expression *place, Expression *value) {
    adapter_keep(adapter, statement_assign(adapter->program, adapter->statement, place, value));
}

void adapter_assign(Adapter *adapter, Variable *variable, Expression *value) {
    adapter_store(adapter, value_of(adapter, variable), value);
}

void adapter_delay(Adapter *adapter, Expression *count, Unit unit) {
    adapter_add(adapter, STATEMENT_DELAY)->time = quantity_in(count, unit);
}

Statement *adapter_on_pin(Adapter *adapter, StatementKind kind, PinUse pin, Expression *value) {
    Statement *statement = adapter_add(adapter, kind);
    statement->pin = pin;
    statement->value = value;
    return statement;
}

void adapter_open(Adapter *adapter, Block *block) {
    array_push(adapter->arena, &adapter->outer, adapter->output);
    adapter->output = block;
}

void adapter_close(Adapter *adapter) {
    adapter->output = array_pop(&adapter->outer);
}

static Statement *open_block(Adapter *adapter, StatementKind kind, Expression *condition) {
    Statement *statement = adapter_add(adapter, kind);
    statement->condition = condition;
    adapter_open(adapter, &statement->body);
    return statement;
}

Statement *adapter_open_if(Adapter *adapter, Expression *condition) {
    return open_block(adapter, STATEMENT_IF, condition);
}

void adapter_else(Adapter *adapter, Statement *conditional) {
    adapter->output = &conditional->otherwise;
}

Statement *adapter_open_while(Adapter *adapter, Expression *condition) {
    return open_block(adapter, STATEMENT_LOOP, condition);
}

Statement *adapter_leave_if(Adapter *adapter, Expression *condition, StatementKind kind,
                            Statement *loop) {
    adapter_open_if(adapter, condition);
    Statement *leave = adapter_add(adapter, kind);
    leave->loop = loop;
    adapter_close(adapter);
    return leave;
}

/* ---- Helper routines ---- */

bool adapter_open_helper(Adapter *adapter, Label **helper, const char *name, const char *key,
                         const char *purpose) {
    key = arena_format(adapter->arena, "%s %s", name, key);
    *helper = map_get(&adapter->helpers, key);
    if (*helper)
        return false;
    const char *free_name = name;
    for (int copy = 2; translation_find_helper(adapter->translation, free_name); copy++)
        free_name = arena_format(adapter->arena, "%s%d", name, copy);
    Statement *routine = translation_add_helper(adapter->translation, free_name, purpose);
    *helper = routine->label;
    map_put(adapter->arena, &adapter->helpers, key, *helper);
    adapter_open(adapter, &routine->body);
    return true;
}

static Variable *add_owned(Adapter *adapter, Routine *routine, VariableList *list, const char *name,
                           Type type) {
    Variable *variable = variable_new_temporary(adapter->program, name, type);
    variable->owner = routine;
    array_push(adapter->arena, list, variable);
    return variable;
}

Variable *adapter_parameter(Adapter *adapter, const Label *helper, const char *name, Type type) {
    return add_owned(adapter, helper->routine, &helper->routine->parameters, name, type);
}

Variable *adapter_local(Adapter *adapter, const Label *helper, const char *name, Type type) {
    return add_owned(adapter, helper->routine, &helper->routine->locals, name, type);
}

Statement *adapter_call(Adapter *adapter, Label *helper, Expression *first, Expression *second) {
    Statement *call = adapter_add(adapter, STATEMENT_CALL);
    call->label = helper;
    if (first)
        array_push(adapter->arena, &call->arguments, first);
    if (second)
        array_push(adapter->arena, &call->arguments, second);
    return call;
}

/* ---- Values ---- */

Variable *adapter_variable(Adapter *adapter, const char *name, Type type) {
    Variable *variable = map_get(&adapter->variables, name);
    if (!variable) {
        variable = variable_new_temporary(adapter->program, name, type);
        map_put(adapter->arena, &adapter->variables, name, variable);
    }
    return variable;
}

Expression *adapter_settle(Adapter *adapter, Expression *value, const char *name) {
    if (value->kind == EXPRESSION_NUMBER || value->kind == EXPRESSION_VARIABLE)
        return value;
    Variable *kept = variable_new_temporary(adapter->program, name, value->type);
    adapter_assign(adapter, kept, value);
    return value_of(adapter, kept);
}

Expression *adapter_convert(Adapter *adapter, Expression *value, Type type) {
    return type_contains(type, value->type)
               ? value
               : expression_unary(adapter->program, OPERATOR_CONVERT, type, value);
}

Range adapter_range(const Adapter *adapter, const Expression *expression) {
    int64_t value = 0;
    if (expression_is_constant(expression, &value))
        return range_of(value, value);
    Range range = flow_range(adapter->flow, expression);
    return range_is_empty(range) ? range_of_type(expression->type) : range;
}

Expression *adapter_combine(Adapter *adapter, Expression *left, Operator operation,
                            Expression *right) {
    bool is_test = operator_is_comparison(operation) || operator_is_logical(operation);
    bool scales = operation == OPERATOR_MULTIPLY || operation == OPERATOR_DIVIDE;
    bool moves = operation == OPERATOR_ADD || operation == OPERATOR_SHIFT_RIGHT;
    if (right->kind == EXPRESSION_NUMBER && !right->constant &&
        (scales ? right->number == 1 : moves && right->number == 0))
        return left;
    Expression *result = expression_binary(adapter->program, operation,
                                           is_test ? TYPE_BIT : TYPE_INT32, left, right);
    int64_t value = 0;
    return expression_is_constant(result, &value) ? number(adapter, value) : result;
}

Expression *adapter_scale(Adapter *adapter, Expression *value, Unit ratio) {
    int64_t constant = 0;
    if (ratio.numerator == ratio.denominator)
        return value;
    if (expression_is_constant(value, &constant))
        return number(adapter, llround(fmax(fmin((double)constant * unit_size(ratio), INT32_MAX),
                                            INT32_MIN)));
    if (ratio.denominator == 1 || ratio.numerator == 1 ||
        adapter_range(adapter, value).high <= INT32_MAX / ratio.numerator)
        return apply(adapter, apply(adapter, value, OPERATOR_MULTIPLY, ratio.numerator),
                     OPERATOR_DIVIDE, ratio.denominator);

    /* The product might overflow, so the whole part and the rest are scaled apart. */
    value = adapter_settle(adapter, value, "unscaled");
    Expression *whole = apply(adapter, again(adapter, value), OPERATOR_DIVIDE, ratio.denominator);
    Expression *rest = apply(adapter, apply(adapter, value, OPERATOR_REMAINDER, ratio.denominator),
                             OPERATOR_MULTIPLY, ratio.numerator);
    return adapter_combine(adapter, apply(adapter, whole, OPERATOR_MULTIPLY, ratio.numerator),
                           OPERATOR_ADD, apply(adapter, rest, OPERATOR_DIVIDE, ratio.denominator));
}

Expression *adapter_count_in(Adapter *adapter, Quantity quantity, Unit unit) {
    return adapter_scale(adapter, quantity.count, unit_ratio(unit_of(quantity), unit));
}

Range adapter_range_in(const Adapter *adapter, Quantity quantity, Unit unit) {
    Range range = adapter_range(adapter, quantity.count);
    double ratio = unit_size(unit_ratio(unit_of(quantity), unit));
    if (range_is_single(range))
        return range_of(llround((double)range.low * ratio), llround((double)range.low * ratio));
    return range_of((int64_t)floor((double)range.low * ratio),
                    (int64_t)ceil((double)range.high * ratio));
}

Expression *adapter_clamp(Adapter *adapter, Expression *value, Range range, Range bounds) {
    if (range.low < bounds.low)
        value = apply(adapter, value, OPERATOR_LARGER, bounds.low);
    return range.high > bounds.high ? apply(adapter, value, OPERATOR_SMALLER, bounds.high) : value;
}

const char *adapter_pin_word(Adapter *adapter, PinUse pin) {
    if (pin.name)
        return pin.name;
    Text word = text_start(adapter->arena);
    for (const char *letter = pin.fixed ? pin.fixed->name : "speaker"; *letter; letter++)
        if (isalnum((unsigned char)*letter))
            text_add_byte(&word, (char)tolower((unsigned char)*letter));
    return word.bytes;
}
