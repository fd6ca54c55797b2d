/* A recursive-descent parser for templates. They are part of basport, so errors are assertions. */
#include "translate/core/template.h"

#include <assert.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Rewriter *rewriter;
    Program *program;
    Type type;
    const char *next;
    const TemplateOperand *operands;

    Statement *loop;
} Reader;

/* A longer sign comes before any sign that is its prefix. */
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
    Rewriter *rewriter = reader->rewriter;
    const char *name = arena_format(rewriter->arena, "%s%s", read_name(reader), rewriter->scope);
    return rewriter_read(rewriter, rewriter_variable(rewriter, name, reader->type));
}

TemplateOperand operand_of_expression(const Expression *expression) {
    return (TemplateOperand){.expression = expression};
}

TemplateOperand operand_of_variable(Variable *variable) {
    return (TemplateOperand){.variable = variable};
}

TemplateOperand operand_of_number(int64_t number) {
    return (TemplateOperand){.number = number};
}

static Expression *operand_at(const Reader *reader, int index) {
    assert(index < 6);
    const TemplateOperand *operand = &reader->operands[index];
    if (operand->expression)
        return expression_copy(reader->program, operand->expression);
    return operand->variable ? expression_variable(reader->program, operand->variable)
                             : expression_number(reader->program, operand->number);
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
        rewriter_number(reader->rewriter, type_wrap(reader->type, strtoll(reader->next, &end, 0)));
    if (string_starts_with(reader->next, "0x") && number->number > 0)
        number->radix = RADIX_HEX;
    reader->next = end;
    return number;
}

static Expression *read_primary(Reader *reader) {
    if (accept(reader, "("))
        return read_up_to(reader, ")");
    if (accept(reader, "$")) {
        Expression *operand = operand_at(reader, *reader->next++ - '0');
        if (accept(reader, "["))
            return expression_element(reader->program, operand->variable, read_up_to(reader, "]"));
        return operand;
    }
    if (accept(reader, "'")) {
        Expression *character = rewriter_number(reader->rewriter, *reader->next++);
        character->radix = RADIX_CHARACTER;
        expect(reader, "'");
        return character;
    }
    bool is_signed = accept(reader, "signed(");
    if (is_signed || accept(reader, "unsigned("))
        return expression_fold(reader->program, OPERATOR_CONVERT,
                               (Type){reader->type.bits, is_signed}, read_up_to(reader, ")"), NULL);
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
        left =
            expression_fold(reader->program, infixes[index].operation, reader->type, left, right);
    }
}

static void read_statement(Reader *reader, Builder out);

static void read_block(Reader *reader, Builder out) {
    while (!accept(reader, "}") && *reader->next)
        read_statement(reader, out);
}

static void read_if(Reader *reader, Builder out) {
    Expression *condition = read_up_to(reader, "{");
    Block body = {0}, otherwise = {0};
    read_block(reader, builder_into(out, &body));
    if (accept(reader, "else {"))
        read_block(reader, builder_into(out, &otherwise));
    else if (accept(reader, "else "))
        read_statement(reader, builder_into(out, &otherwise));
    if (condition->kind == EXPRESSION_NUMBER) {
        build_all(out, condition->number ? &body : &otherwise);
    } else if (body.count) {
        build_all(build_case(&out, condition), &body);
        build_all(out, &otherwise);
    } else if (otherwise.count) {
        build_all(build_if(out, expression_negate(out.program, condition)), &otherwise);
    }
}

static void read_loop(Reader *reader, Builder out, Expression *condition) {
    Statement *outer = reader->loop;
    Builder body = build_while(out, condition);
    reader->loop = array_last(out.output);
    read_block(reader, body);
    reader->loop = outer;
}

/* A statement like the one being rewritten, without its comments and items. */
static Statement *add_like_current(Reader *reader, Builder out) {
    const Statement *current = reader->rewriter->statement;
    Statement *statement = build_statement(out, current->kind);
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

static void read_send(Reader *reader, Builder out, ItemKind kind) {
    Item item = {.kind = kind, .value = read_up_to(reader, ";")};
    if (item.value->kind == EXPRESSION_NUMBER && item.value->radix == RADIX_CHARACTER) {
        const char *text = arena_format(reader->program->arena, "%c", (int)item.value->number);
        item = (Item){.kind = ITEM_TEXT, .text = text, .length = 1};
    }
    items_add(reader->program, &add_like_current(reader, out)->transfer->items, item);
}

/* The suffix that names the copy of a helper for this channel. */
static const char *channel_suffix(const Rewriter *rewriter) {
    const Statement *send = rewriter->statement;
    if (send->transfer->channel == CHANNEL_CONSOLE)
        return "";
    int64_t count = 0;
    expression_is_constant(send->rate.count, &count);
    return arena_format(rewriter->arena, "_%s_%.0f", send->pin.fixed ? send->pin.fixed->name : "",
                        count ? quantity_rate(send->rate, count, 0) : send->transfer->port);
}

/* Two arrays may have one name. */
static const char *array_suffix(Rewriter *rewriter, const Variable *array) {
    const char *suffix = arena_format(rewriter->arena, "_%s", array->name);
    const Variable *first = map_get(&rewriter->variables, suffix);
    if (!first)
        map_put(rewriter->arena, &rewriter->variables, suffix, array);
    return !first || first == array ? suffix
                                    : arena_format(rewriter->arena, "%s_%zu", suffix, array->index);
}

static Label *find_helper(Reader *reader, const char *name) {
    Rewriter *rewriter = reader->rewriter;
    const HelperTemplate *helper = rewriter->step->helpers;
    while (!string_equals(helper->name, name))
        helper++;
    const Variable *array =
        helper->copies & COPY_PER_ARRAY ? operand_at(reader, 0)->variable : NULL;
    name = arena_format(
        rewriter->arena, "%s%s%s%s", name, array ? array_suffix(rewriter, array) : "",
        helper->copies & COPY_PER_CHANNEL ? channel_suffix(rewriter) : "", rewriter->scope);
    Label *label = translation_find_helper(rewriter->translation, name);
    if (label)
        return label;
    const char *purpose = array
                              ? arena_format(rewriter->arena, "%s %s", helper->purpose, array->name)
                              : helper->purpose;
    Statement *routine = translation_add_helper(rewriter->translation, name, purpose);
    Reader inner = *reader;
    inner.next = helper->body;
    read_block(&inner, (Builder){reader->program, routine, &routine->body});
    return routine->label;
}

static void read_assignment(Reader *reader, Builder out) {
    Expression *target = read_primary(reader);
    expect(reader, "=");
    Expression *value = read_up_to(reader, ";");
    if (!expression_equals(target, value))
        build_store(out, target, value);
}

static void read_statement(Reader *reader, Builder out) {
    if (accept(reader, "if ")) {
        read_if(reader, out);
    } else if (accept(reader, "while ")) {
        read_loop(reader, out, read_up_to(reader, "{"));
    } else if (accept(reader, "loop {")) {
        read_loop(reader, out, NULL);
    } else if (accept(reader, "break;")) {
        build_statement(out, STATEMENT_BREAK)->loop = reader->loop;
    } else if (accept(reader, "fault;")) {
        build_statement(out, STATEMENT_FAULT)->text = "division by zero";
    } else if (accept(reader, "call ")) {
        build_call(out, find_helper(reader, read_name(reader)), NULL);
        expect(reader, ";");
    } else if (accept(reader, "send ")) {
        read_send(reader, out, ITEM_BYTE);
    } else if (accept(reader, "print ")) {
        read_send(reader, out, ITEM_DECIMAL);
    } else if (accept(reader, "delay ")) {
        add_like_current(reader, out)->time.count = read_up_to(reader, ";");
    } else {
        read_assignment(reader, out);
    }
}

void template_emit(Rewriter *rewriter, Type type, const char *template,
                   const TemplateOperand *operands) {
    read_block(&(Reader){rewriter, rewriter->program, type, template, operands, NULL},
               rewriter->out);
}

Expression *template_value(Rewriter *rewriter, Type type, const char *template,
                           const TemplateOperand *operands) {
    return read_expression(&(Reader){rewriter, rewriter->program, type, template, operands, NULL},
                           0);
}

Expression *template_result(Rewriter *rewriter, const Expression *whole, Type type,
                            const char *name) {
    Expression *result = VALUE(rewriter, type, name, 0);
    const Statement *statement = rewriter->statement;
    bool is_used_at_once = statement->kind == STATEMENT_ASSIGN && statement->value == whole &&
                           statement->target->kind == EXPRESSION_VARIABLE;
    return is_used_at_once ? result : rewriter_hoist(rewriter, result);
}
