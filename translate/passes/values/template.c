/* A recursive-descent reader for templates. They are part of basport, so a bad one is an assertion.
 */
#include "translate/passes/values/template.h"

#include <assert.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Lowering *lowering;
    Program *program;
    Type type;
    const char *next;
    Expression *const *operands;
    const Statement *origin;
    Statement *loop;
} Reader;

/* A sign comes before those that start it. */
static const struct {
    const char *sign;
    Operator operation;
    int precedence;
} infixes[] = {
    {"||", OPERATOR_LOGICAL_OR, 1},
    {"&&", OPERATOR_LOGICAL_AND, 2},
    {"|", OPERATOR_OR, 3},
    {"^", OPERATOR_XOR, 4},
    {"&", OPERATOR_AND, 5},
    {"==", OPERATOR_EQUAL, 6},
    {"!=", OPERATOR_NOT_EQUAL, 6},
    {"<<", OPERATOR_SHIFT_LEFT, 8},
    {">>", OPERATOR_SHIFT_RIGHT, 8},
    {"<=", OPERATOR_LESS_OR_EQUAL, 7},
    {">=", OPERATOR_GREATER_OR_EQUAL, 7},
    {"<", OPERATOR_LESS, 7},
    {">", OPERATOR_GREATER, 7},
    {"+", OPERATOR_ADD, 9},
    {"-", OPERATOR_SUBTRACT, 9},
    {"**", OPERATOR_MULTIPLY_HIGH, 10},
    {"*", OPERATOR_MULTIPLY, 10},
    {"/", OPERATOR_DIVIDE, 10},
    {"%", OPERATOR_REMAINDER, 10},
};

static bool is_at(Reader *reader, const char *token) {
    reader->next += strspn(reader->next, " ");
    return string_starts_with(reader->next, token);
}

static bool accept(Reader *reader, const char *token) {
    if (!is_at(reader, token))
        return false;
    reader->next += strlen(token);
    return true;
}

static void expect(Reader *reader, const char *token) {
    bool is_there = accept(reader, token);
    assert(is_there);
    (void)is_there;
}

static const char *read_name(Reader *reader) {
    const char *start = reader->next + strspn(reader->next, " ");
    size_t length = strspn(start, "abcdefghijklmnopqrstuvwxyz_");
    assert(length > 0);
    reader->next = start + length;
    return arena_slice(reader->program->arena, start, length);
}

static Expression *read_variable(Reader *reader) {
    Lowering *lowering = reader->lowering;
    const char *name = arena_format(lowering->arena, "%s%s", read_name(reader), lowering->scope);
    Variable *variable = map_get(&lowering->shared, name);
    if (!variable) {
        variable = variable_new_temporary(reader->program, name, reader->type);
        map_put(lowering->arena, &lowering->shared, name, variable);
    }
    return expression_variable(reader->program, variable);
}

static Expression *read_expression(Reader *reader, int precedence);

static Expression *read_up_to(Reader *reader, const char *closer) {
    Expression *expression = read_expression(reader, 0);
    expect(reader, closer);
    return expression;
}

static Expression *read_number(Reader *reader) {
    char *end = NULL;
    Expression *number =
        lowering_number(reader->lowering, type_wrap(reader->type, strtoll(reader->next, &end, 0)));
    if (string_starts_with(reader->next, "0x") && number->number > 0)
        number->radix = RADIX_HEX;
    reader->next = end;
    return number;
}

static Expression *read_primary(Reader *reader) {
    if (accept(reader, "("))
        return read_up_to(reader, ")");
    if (accept(reader, "$")) {
        const Expression *operand = reader->operands[*reader->next++ - '0'];
        if (accept(reader, "["))
            return expression_element(reader->program, operand->variable, read_up_to(reader, "]"));
        return expression_copy(reader->program, operand);
    }
    if (accept(reader, "'")) {
        Expression *character = lowering_number(reader->lowering, *reader->next++);
        character->radix = RADIX_CHARACTER;
        expect(reader, "'");
        return character;
    }
    bool is_signed = accept(reader, "signed(");
    if (is_signed || accept(reader, "unsigned("))
        return lowering_operation(reader->lowering, OPERATOR_CONVERT,
                                  (Type){reader->type.bits, is_signed}, read_up_to(reader, ")"),
                                  NULL);
    return isdigit((unsigned char)*reader->next) ? read_number(reader) : read_variable(reader);
}

static Expression *read_expression(Reader *reader, int precedence) {
    Expression *left = read_primary(reader);
    for (;;) {
        size_t index = 0;
        while (index < COUNT_OF(infixes) && !is_at(reader, infixes[index].sign))
            index++;
        if (index == COUNT_OF(infixes) || infixes[index].precedence <= precedence)
            return left;
        expect(reader, infixes[index].sign);
        Expression *right = read_expression(reader, infixes[index].precedence);
        left = lowering_operation(reader->lowering, infixes[index].operation, reader->type, left,
                                  right);
    }
}

static void read_statement(Reader *reader, Block *output);

static Block read_block(Reader *reader) {
    Block block = {0};
    while (!accept(reader, "}") && *reader->next)
        read_statement(reader, &block);
    return block;
}

static Statement *add(Reader *reader, Block *output, StatementKind kind) {
    return block_add(reader->program, output,
                     statement_derive(reader->program, kind, reader->origin));
}

static void read_if(Reader *reader, Block *output) {
    Expression *condition = read_up_to(reader, "{");
    Block body = read_block(reader);
    Block otherwise = {0};
    if (accept(reader, "else {"))
        otherwise = read_block(reader);
    else if (accept(reader, "else "))
        read_statement(reader, &otherwise);
    if (condition->kind == EXPRESSION_NUMBER) {
        block_add_all(reader->program, output, condition->number ? &body : &otherwise);
        return;
    }
    if (!body.count && !otherwise.count)
        return;
    Statement *statement = add(reader, output, STATEMENT_IF);
    statement->condition = body.count ? condition : expression_negate(reader->program, condition);
    statement->body = body.count ? body : otherwise;
    statement->otherwise = body.count ? otherwise : body;
}

static void read_loop(Reader *reader, Block *output, Expression *condition) {
    Statement *outer = reader->loop;
    Statement *loop = add(reader, output, STATEMENT_LOOP);
    loop->condition = condition;
    reader->loop = loop;
    loop->body = read_block(reader);
    reader->loop = outer;
}

/* The statement being rewritten, less its comments and what it sends. */
static Statement *add_like_current(Reader *reader, Block *output) {
    const Statement *current = reader->lowering->statement;
    Statement *statement = add(reader, output, current->kind);
    statement->pin = current->pin;
    statement->time = current->time;
    statement->rate = current->rate;
    statement->rate.count = expression_copy(reader->program, current->rate.count);
    if (current->transfer) {
        statement->transfer = arena_new(reader->program->arena, Transfer);
        *statement->transfer = *current->transfer;
        statement->transfer->items = (ItemList){0};
    }
    return statement;
}

static void read_send(Reader *reader, Block *output, ItemKind kind) {
    Item item = {.kind = kind, .value = read_up_to(reader, ";")};
    if (item.value->kind == EXPRESSION_NUMBER && item.value->radix == RADIX_CHARACTER) {
        const char *text = arena_format(reader->program->arena, "%c", (int)item.value->number);
        item = (Item){.kind = ITEM_TEXT, .text = text, .length = 1};
    }
    items_add(reader->program, &add_like_current(reader, output)->transfer->items, item);
}

/* What tells the copies of a helper that sends apart. */
static const char *channel_suffix(const Lowering *lowering) {
    const Statement *send = lowering->statement;
    if (send->transfer->channel == CHANNEL_CONSOLE)
        return "";
    int64_t count = 0;
    expression_is_constant(send->rate.count, &count);
    return arena_format(lowering->arena, "_%s_%.0f", send->pin.fixed ? send->pin.fixed->name : "",
                        count ? quantity_rate(send->rate, count, 0) : send->transfer->port);
}

/* Two arrays may have one name. */
static const char *array_suffix(Lowering *lowering, const Variable *array) {
    const char *suffix = arena_format(lowering->arena, "_%s", array->name);
    const Variable *first = map_get(&lowering->shared, suffix);
    if (!first)
        map_put(lowering->arena, &lowering->shared, suffix, array);
    return !first || first == array ? suffix
                                    : arena_format(lowering->arena, "%s_%zu", suffix, array->index);
}

static Label *find_helper(Reader *reader, const char *name) {
    Lowering *lowering = reader->lowering;
    const Helper *helper = lowering->step->helpers;
    while (!string_equals(helper->name, name))
        helper++;
    const Variable *array = helper->copies & COPY_PER_ARRAY ? reader->operands[0]->variable : NULL;
    name = arena_format(
        lowering->arena, "%s%s%s%s", name, array ? array_suffix(lowering, array) : "",
        helper->copies & COPY_PER_CHANNEL ? channel_suffix(lowering) : "", lowering->scope);
    Label *label = translation_find_helper(lowering->translation, name);
    if (label)
        return label;
    const char *purpose = array
                              ? arena_format(lowering->arena, "%s %s", helper->purpose, array->name)
                              : helper->purpose;
    Statement *routine = translation_add_helper(lowering->translation, name, purpose);
    Reader inner = *reader;
    inner.next = helper->body;
    inner.origin = routine;
    routine->body = read_block(&inner);
    return routine->label;
}

static void read_assignment(Reader *reader, Block *output) {
    Expression *target = read_primary(reader);
    expect(reader, "=");
    Expression *value = read_up_to(reader, ";");
    if (!expression_equals(target, value))
        block_add(reader->program, output,
                  statement_assign(reader->program, reader->origin, target, value));
}

static void read_statement(Reader *reader, Block *output) {
    if (accept(reader, "if ")) {
        read_if(reader, output);
    } else if (accept(reader, "while ")) {
        read_loop(reader, output, read_up_to(reader, "{"));
    } else if (accept(reader, "loop {")) {
        read_loop(reader, output, NULL);
    } else if (accept(reader, "break;")) {
        add(reader, output, STATEMENT_BREAK)->loop = reader->loop;
    } else if (accept(reader, "fault;")) {
        add(reader, output, STATEMENT_FAULT)->text = "division by zero";
    } else if (accept(reader, "call ")) {
        Label *label = find_helper(reader, read_name(reader));
        expect(reader, ";");
        add(reader, output, STATEMENT_CALL)->label = label;
    } else if (accept(reader, "send ")) {
        read_send(reader, output, ITEM_BYTE);
    } else if (accept(reader, "print ")) {
        read_send(reader, output, ITEM_DECIMAL);
    } else if (accept(reader, "delay ")) {
        add_like_current(reader, output)->time.count = read_up_to(reader, ";");
    } else {
        read_assignment(reader, output);
    }
}

static Reader start(Lowering *lowering, Type type, const char *template,
                    Expression *const *operands) {
    return (Reader){lowering, lowering->program,   type, template,
                    operands, lowering->statement, NULL};
}

void template_emit(Lowering *lowering, Type type, const char *template,
                   Expression *const *operands) {
    Reader reader = start(lowering, type, template, operands);
    Block block = read_block(&reader);
    block_add_all(lowering->program, lowering->output, &block);
}

Expression *template_value(Lowering *lowering, Type type, const char *template,
                           Expression *const *operands) {
    Reader reader = start(lowering, type, template, operands);
    return read_expression(&reader, 0);
}

Expression *template_result(Lowering *lowering, const Expression *whole, Type type,
                            const char *name) {
    Expression *result = template_value(lowering, type, name, NULL);
    const Statement *statement = lowering->statement;
    bool is_used_at_once = statement->kind == STATEMENT_ASSIGN && statement->value == whole &&
                           statement->target->kind == EXPRESSION_VARIABLE;
    return is_used_at_once ? result : lowering_hoist(lowering, result);
}
