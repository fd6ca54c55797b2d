/* Tiny BASIC expressions: 32-bit and signed, with no brackets and no side effects. */
#include "frontend/tinybasic/reader.h"

#include <ctype.h>

char *tiny_text(const TinyReader *reader, TSNode node) {
    Span span = syntax_span(reader->source, node);
    return arena_slice(reader->arena, reader->text + span.start, span.end - span.start);
}

Expression *tiny_number(TinyReader *reader, int64_t number) {
    return expression_number(reader->program, number);
}

Expression *tiny_within(TinyReader *reader, const Expression *value, int64_t low, int64_t high) {
    Program *program = reader->program;
    return expression_test(
        program, OPERATOR_LOGICAL_AND,
        expression_test(program, OPERATOR_GREATER_OR_EQUAL, expression_copy(program, value),
                        tiny_number(reader, low)),
        expression_test(program, OPERATOR_LESS_OR_EQUAL, expression_copy(program, value),
                        tiny_number(reader, high)));
}

static Expression *read_number(TinyReader *reader, Span span) {
    bool is_binary = reader->text[span.start] == 'b', overflows = false;
    uint64_t value = 0;
    for (uint32_t offset = span.start + is_binary; offset < span.end; offset++) {
        value = value * (is_binary ? 2 : 10) + (uint64_t)(reader->text[offset] - '0');
        overflows |= value > UINT32_MAX;
        value &= UINT32_MAX;
    }
    Expression *number = tiny_number(reader, type_wrap(TYPE_INT32, (int64_t)value));
    number->radix = is_binary ? RADIX_BINARY : RADIX_DECIMAL;
    if (overflows || (!is_binary && value > (uint64_t)INT32_MAX + 1))
        diagnostics_add(reader->diagnostics, "value-truncated", span,
                        "%s does not fit 32 bits with a sign, and is read as %lld",
                        span_text(reader->arena, span), (long long)number->number);
    return number;
}

static Expression *read_letter(TinyReader *reader, Span span) {
    char letter = reader->text[span.start];
    Name **name = &reader->letters[letter - 'A'];
    if (!*name) {
        const char *text = arena_slice(reader->arena, &letter, 1);
        *name = name_new(reader->program, text, NAME_VARIABLE, span);
        (*name)->variable = variable_new(reader->program, text, TYPE_INT32);
    }
    /* Nothing declares a letter, so its first use also stands for its definition. */
    array_push(reader->arena, &(*name)->uses, span);
    Variable *variable = reader->program->variables.items[(*name)->variable->index];
    return expression_variable(reader->program, variable);
}

Variable *tiny_array(TinyReader *reader) {
    if (!reader->array) {
        reader->array = variable_new(reader->program, "array", TYPE_INT32);
        reader->array->length = (uint32_t)reader->device->limits.array_length;
    }
    return reader->array;
}

static Expression *read_element(TinyReader *reader, Span span) {
    span.start++;
    Expression *index = isdigit((unsigned char)reader->text[span.start])
                            ? read_number(reader, span)
                            : read_letter(reader, span);
    index->span = span;
    return expression_element(reader->program, tiny_array(reader), index);
}

static Expression *read_signed(TinyReader *reader, TSNode node) {
    TSNode term = syntax_field(node, "operand");
    if (ts_node_is_null(term)) {
        line_expected(reader, node, "a number or a variable");
        return NULL;
    }
    Expression *operand = tiny_expression(reader, term);
    if (!operand || reader->text[ts_node_start_byte(node)] == '+')
        return operand;
    if (operand->kind == EXPRESSION_NUMBER)
        return tiny_number(reader, type_wrap(TYPE_INT32, -operand->number));
    return expression_unary(reader->program, OPERATOR_NEGATE, TYPE_INT32, operand);
}

static Expression *read_operation(TinyReader *reader, TSNode node) {
    TSNode symbol = syntax_field(node, "operator"), second = syntax_field(node, "right");
    Expression *left = tiny_expression(reader, syntax_field(node, "left"));
    if (ts_node_is_null(second)) {
        line_expected(reader, symbol, "a number or a variable");
        return NULL;
    }
    Expression *right = tiny_expression(reader, second);
    if (!left || !right)
        return NULL;
    char sign = reader->text[ts_node_start_byte(symbol)];
    Operator operation = sign == '+'   ? OPERATOR_ADD
                         : sign == '-' ? OPERATOR_SUBTRACT
                         : sign == '*' ? OPERATOR_MULTIPLY
                                       : OPERATOR_DIVIDE;
    Expression *result = expression_binary(reader->program, operation, TYPE_INT32, left, right);
    result->traps = operation == OPERATOR_DIVIDE;
    return result;
}

Expression *tiny_expression(TinyReader *reader, TSNode node) {
    Span span = syntax_span(reader->source, node);
    Expression *result = syntax_is(node, "number")     ? read_number(reader, span)
                         : syntax_is(node, "variable") ? read_letter(reader, span)
                         : syntax_is(node, "element")  ? read_element(reader, span)
                         : syntax_is(node, "signed")   ? read_signed(reader, node)
                                                       : read_operation(reader, node);
    if (result)
        result->span = span;
    return result;
}
