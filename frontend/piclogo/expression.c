/*
 * Groups PIC Logo's words into commands and values. An input of a call takes a whole infix
 * expression, and infix operators apply from left to right.
 */
#include "frontend/piclogo/reader.h"
#include "program/limits.h"
#include "program/refusal.h"

#include <stdlib.h>

typedef struct {
    const char *word;
    Operator operation, of_bits; /* the second, where both operands are 0 or 1 */
    int precedence;              /* in the Logo compilers that have precedence */
} Infix;

static const Infix infixes[] = {
    {"or", OPERATOR_OR, OPERATOR_LOGICAL_OR, 1},
    {"xor", OPERATOR_XOR, OPERATOR_NOT_EQUAL, 1},
    {"and", OPERATOR_AND, OPERATOR_LOGICAL_AND, 2},
    {"=", OPERATOR_EQUAL, OPERATOR_EQUAL, 3},
    {"<", OPERATOR_LESS, OPERATOR_LESS, 3},
    {">", OPERATOR_GREATER, OPERATOR_GREATER, 3},
    {"+", OPERATOR_ADD, OPERATOR_ADD, 4},
    {"-", OPERATOR_SUBTRACT, OPERATOR_SUBTRACT, 4},
    {"*", OPERATOR_MULTIPLY, OPERATOR_MULTIPLY, 5},
    {"/", OPERATOR_DIVIDE, OPERATOR_DIVIDE, 5},
    {"%", OPERATOR_REMAINDER, OPERATOR_REMAINDER, 5},
};

static PrimitiveLowering *lowering_of(const Command *command) {
    static const Primitive *const tables[] = {logo_control_primitives,  logo_value_primitives,
                                              logo_memory_primitives,   logo_serial_primitives,
                                              logo_register_primitives, logo_i2c_primitives};
    for (size_t table = 0; table < COUNT_OF(tables); table++)
        for (const Primitive *row = tables[table]; row->name; row++)
            if (string_equals(row->name, command->name))
                return row->lower;
    return NULL;
}

static bool gives_value(const Symbol *symbol) {
    if (symbol->kind == SYMBOL_PRIMITIVE)
        return logo_command(symbol->command)->reports;
    return symbol->kind == SYMBOL_PROCEDURE ? symbol->routine->has_result
                                            : symbol->kind != SYMBOL_SETTER;
}

/* Inputs are evaluated in order, so each is saved if a later one's calls could change it. */
static bool read_inputs(LogoReader *reader, Words *words, Span at, const StringList *names,
                        ExpressionList *inputs) {
    NumberList positions = {0};
    array_each (name, names) {
        array_push(reader->arena, inputs, logo_input(reader, words, at, *name));
        array_push(reader->arena, &positions, (int64_t)reader->block->count);
        if (!array_last(inputs))
            return false;
    }
    for (size_t index = inputs->count; index-- > 0;)
        inputs->items[index] =
            logo_snapshot(reader, inputs->items[index], (size_t)positions.items[index]);
    return true;
}

static void check_range(LogoReader *reader, const Command *command, const char *what,
                        const Expression *input) {
    const NumberList *range = &logo_command(command)->range;
    if (range->count < 2)
        return;
    long long low = range->items[0], high = range->items[1];
    int64_t value = 0;
    if (expression_is_constant(input, &value) && (value < low || value > high))
        diagnostics_add(reader->diagnostics, "argument-range", input->span,
                        "this is %lld, but the %s of '%s' must be from %lld to %lld",
                        (long long)value, what, command->name, low, high)
            ->severity = SEVERITY_WARNING;
}

static bool call_primitive(LogoReader *reader, Words *words, const Command *command, Span at,
                           Expression **value) {
    PrimitiveLowering *lower = lowering_of(command);
    if (!lower) {
        diagnostics_add(reader->diagnostics, "syntax-error", at,
                        "'%s' belongs outside procedures and blocks, before its %s", command->name,
                        string_equals(command->name, "include") ? "file name" : "list");
        return false;
    }
    Call call = {.command = command, .span = at, .words = words};
    StringList names = logo_command(command)->inputs;
    names.count = names.count < COUNT_OF(call.inputs) ? names.count : COUNT_OF(call.inputs);
    ExpressionList inputs = {0};
    if (!read_inputs(reader, words, at, &names, &inputs))
        return false;
    for (size_t index = 0; index < inputs.count; index++)
        call.inputs[index] = inputs.items[index];
    if (inputs.count && names.count)
        check_range(reader, command, array_last(&names), array_last(&inputs));
    reader->span = inputs.count ? span_join(reader->span, array_last(&inputs)->span) : reader->span;
    *value = lower(reader, &call);
    return !call.has_failed;
}

/* A handler's condition cannot call, so a procedure that only outputs a value is inlined. */
static Expression *read_in_place(LogoReader *reader, const Symbol *procedure) {
    LogoReader outer = *reader;
    Diagnostics ignored = {.arena = reader->arena};
    reader->unit = procedure->unit;
    reader->diagnostics = &ignored;
    reader->is_rereading = true;
    Words body = words_within(reader, procedure->definition);
    TSNode first = words_take(&body);
    Expression *value = string_equals(word_key(reader, first), "output")
                            ? logo_input(reader, &body, word_span(reader, first), "value")
                            : NULL;
    reader->unit = outer.unit;
    reader->is_rereading = outer.is_rereading;
    reader->diagnostics = outer.diagnostics;
    reader->span = outer.span;
    return value;
}

static bool call_procedure(LogoReader *reader, Words *words, const Symbol *procedure, Span at,
                           Expression **value) {
    Routine *routine = procedure->routine;
    if (reader->in_when_condition && routine->parameters.count == 0 &&
        (*value = read_in_place(reader, procedure)))
        return true;
    StringList names = {0};
    array_each (parameter, &routine->parameters)
        array_push(reader->arena, &names, arena_format(reader->arena, ":%s", (*parameter)->name));
    ExpressionList inputs = {0};
    if (!read_inputs(reader, words, at, &names, &inputs))
        return false;
    Statement *call = logo_add(reader, STATEMENT_CALL);
    call->label = routine->label;
    call->arguments = inputs;
    if (routine->has_result) {
        Variable *result = logo_temporary(reader, "result", TYPE_INT16);
        call->target = logo_read(reader, result);
        *value = logo_read(reader, result);
    }
    return true;
}

static bool call_symbol(LogoReader *reader, Words *words, const Symbol *symbol, Span at,
                        Expression **value) {
    if (symbol->kind == SYMBOL_PRIMITIVE)
        return call_primitive(reader, words, symbol->command, at, value);
    if (symbol->kind == SYMBOL_PROCEDURE)
        return call_procedure(reader, words, symbol, at, value);
    if (symbol->kind == SYMBOL_SETTER) {
        Expression *input = logo_input(reader, words, at, "value");
        if (input) {
            logo_assign(reader, symbol->variable, input);
            array_last(reader->block)->target->span = at;
        }
        return input != NULL;
    }
    *value = symbol->kind == SYMBOL_GLOBAL ? logo_read(reader, symbol->variable)
                                           : logo_number(reader, symbol->address);
    (*value)->constant = symbol->constant;
    return true;
}

static Expression *read_number(LogoReader *reader, TSNode node) {
    const char *text = word_text(reader, node);
    long long value = *text == '$' ? strtoll(text + 1, NULL, 16) : strtoll(text, NULL, 10);
    if (value < INT16_MIN || value > UINT16_MAX)
        diagnostics_add(reader->diagnostics, "argument-range", word_span(reader, node),
                        "%s does not fit 16 bits: numbers go from %d to %d", text, INT16_MIN,
                        UINT16_MAX);
    Expression *number = logo_number(reader, type_wrap(TYPE_INT16, value));
    number->radix = *text == '$' && number->number >= 0 ? RADIX_HEX : RADIX_DECIMAL;
    return number;
}

static void report_missing(LogoReader *reader, Span at, const char *what) {
    diagnostics_add(reader->diagnostics, "argument-count", at, "'%s' is missing its %s",
                    span_text(reader->arena, at), what);
}

static Expression *read_word(LogoReader *reader, Words *words, Span at, const char *what) {
    TSNode word = words_peek(words);
    Span span = word_span(reader, word);
    const Symbol *symbol = symbol_find(reader, word_key(reader, word));
    /* A command on a later line means that the value is missing. */
    if (symbol && !gives_value(symbol) && span_line(span) > span_line(at)) {
        report_missing(reader, at, what);
        return NULL;
    }
    symbol = symbol_use(reader, words_take(words));
    if (symbol && !gives_value(symbol))
        diagnostics_add(reader->diagnostics, "missing-value", span,
                        "'%s' is a command and outputs nothing, but '%s' needs its %s",
                        word_text(reader, word), span_text(reader->arena, at), what);
    Expression *value = NULL;
    return symbol && gives_value(symbol) && call_symbol(reader, words, symbol, span, &value) ? value
                                                                                             : NULL;
}

static Expression *read_term(LogoReader *reader, Words *words, Span at, const char *what) {
    TSNode node = words_peek(words);
    if (syntax_is(node, "word"))
        return read_word(reader, words, at, what);
    if (ts_node_is_null(node) || syntax_is(node, "block") || syntax_is(node, "procedure")) {
        report_missing(reader, at, what);
        return NULL;
    }
    Span span = word_span(reader, words_take(words));
    if (syntax_is(node, "number"))
        return read_number(reader, node);
    if (syntax_is(node, "string"))
        return string_address(reader, node);
    if (syntax_is(node, "group"))
        return logo_bracketed(reader, node);
    if (!syntax_is(node, "input")) {
        diagnostics_add(reader->diagnostics, "syntax-error", span, "expected a value before '%s'",
                        word_text(reader, node));
        return NULL;
    }
    span.start++;
    Variable *local = local_use(reader, span);
    return local ? logo_read(reader, local) : NULL;
}

static Expression *read_operand(LogoReader *reader, Words *words, Span at, const char *what) {
    if (reader->nesting >= LIMIT_EXPRESSION_DEPTH / 2 ||
        ++reader->operations > LIMIT_EXPRESSION_DEPTH) {
        diagnostics_refuse(reader->diagnostics,
                           "an expression on line %u has more than %d parts, or nests too deep",
                           span_line(at), LIMIT_EXPRESSION_DEPTH);
        return NULL;
    }
    TSNode first = words_peek(words);
    reader->nesting++;
    Expression *value = read_term(reader, words, at, what);
    reader->nesting--;
    if (value)
        value->span = span_join(word_span(reader, first),
                                word_span(reader, words->nodes.items[words->next - 1]));
    return value;
}

static const Infix *infix_of(LogoReader *reader, TSNode node) {
    const char *word = word_text(reader, node);
    size_t index = 0;
    while (index + 1 < COUNT_OF(infixes) && !string_equals_any_case(infixes[index].word, word))
        index++;
    return &infixes[index];
}

static void report_precedence(LogoReader *reader, Span at, const Infix *first,
                              const Infix *second) {
    reader->assumption = "PIC Logo applies operators from left to right";
    diagnostics_add(reader->diagnostics, "left-to-right", at,
                    "the manual does not say whether '%s' or '%s' applies first, and its relatives "
                    "disagree; '%s' is assumed, so add brackets",
                    first->word, second->word, first->word)
        ->severity = SEVERITY_WARNING;
}

Expression *logo_input(LogoReader *reader, Words *words, Span at, const char *what) {
    Expression *left = read_operand(reader, words, at, what);
    const Infix *previous = NULL;
    while (left && syntax_is(words_peek(words), "operator")) {
        TSNode sign = words_take(words);
        const Infix *infix = infix_of(reader, sign);
        if (previous && previous->precedence < infix->precedence)
            report_precedence(reader, word_span(reader, sign), previous, infix);
        previous = infix;
        size_t position = reader->block->count;
        Expression *right = read_operand(reader, words, word_span(reader, sign), "second value");
        if (!right)
            return NULL;
        bool of_bits = left->type.bits == 1 && right->type.bits == 1;
        left = logo_operate(reader, of_bits ? infix->of_bits : infix->operation,
                            logo_snapshot(reader, left, position), right);
        left->traps = infix->operation == OPERATOR_DIVIDE || infix->operation == OPERATOR_REMAINDER;
    }
    return left;
}

static void report_unused(LogoReader *reader, TSNode node) {
    Span span = word_span(reader, node);
    const char *text = reader->unit->text + span.start;
    if (syntax_is(node, "block") || syntax_is(node, "operator"))
        diagnostics_add(reader->diagnostics, "syntax-error", span, "expected a command, found %s",
                        syntax_is(node, "block") ? "a block" : "an operator");
    else
        diagnostics_add(reader->diagnostics, "unused-value", span, "nothing takes this value%s",
                        *text == '-'              ? "; to subtract, put a space after the '-'"
                        : syntax_is(node, "word") ? "; to discard it, put 'ignore' before it"
                                                  : "");
}

Expression *logo_bracketed(LogoReader *reader, TSNode brackets) {
    Words words = words_within(reader, brackets);
    Span opening = word_span(reader, brackets);
    opening.end = opening.start + 1;
    Expression *value = logo_input(reader, &words, opening, "value");
    if (!value || words.next == words.nodes.count)
        return value;
    if (!ts_node_is_null(syntax_field(brackets, "close")))
        diagnostics_add(reader->diagnostics, "unused-value", word_span(reader, words_peek(&words)),
                        "these brackets hold one value, so nothing takes this");
    return NULL;
}

static bool read_command(LogoReader *reader, Words *words, const Command **command) {
    TSNode word = words_take(words);
    const Symbol *symbol = syntax_is(word, "word") ? symbol_use(reader, word) : NULL;
    if (!syntax_is(word, "word") || (symbol && gives_value(symbol))) {
        bool declares = symbol && symbol->command && syntax_is(words_peek(words), "block");
        if (declares)
            diagnostics_add(reader->diagnostics, "syntax-error", word_span(reader, word),
                            "a list of globals belongs outside procedures and blocks");
        else
            report_unused(reader, word);
        return false;
    }
    Expression *none = NULL;
    *command = symbol ? symbol->command : NULL;
    return symbol && call_symbol(reader, words, symbol, word_span(reader, word), &none);
}

/* A block's statement spans its opening words; the others span the whole command. */
static void describe(LogoReader *reader, size_t start, const Command *command, Span whole) {
    const Command *plain = rules_command(reader->options->rules, reader->device->dialect, "make");
    for (size_t index = start; index < reader->block->count; index++) {
        Statement *statement = reader->block->items[index];
        statement->command = statement->command ? statement->command : command;
        statement->span = statement->end_span.source ? statement->span : whole;
    }
    Statement *first = reader->block->items[start];
    first->is_continuation = false;
    first->cycles = (uint32_t)(command ? command : plain)->cycles;
    first->assumption = first->assumption ? first->assumption : reader->assumption;
}

void logo_commands(LogoReader *reader, Words *words, Block *block, size_t count) {
    LogoReader outer = *reader;
    reader->block = block;
    bool is_whole_block = count == SIZE_MAX;
    for (; count > 0 && words->next < words->nodes.count && !reader->diagnostics->refusal &&
           limit_allows_statements(reader->program->statements_made, reader->diagnostics);
         count--) {
        Span first = reader->span = word_span(reader, words_peek(words));
        StringList comments = comments_take_before(reader, first.start);
        size_t start = block->count;
        const Command *command = NULL;
        reader->operations = 0;
        reader->assumption = NULL;
        if (!read_command(reader, words, &command)) {
            block->count = start;
            words_recover(reader, words);
            continue;
        }
        Span whole = span_join(first, word_span(reader, words->nodes.items[words->next - 1]));
        if (block->count == start)
            logo_add(reader, STATEMENT_NOTHING);
        describe(reader, start, command, whole);
        block->items[start]->comments_before = comments;
        const char *comment = comment_take_after(reader, whole.end);
        if (comment)
            array_last(block)->comment = comment;
    }
    if (is_whole_block)
        i2c_join_transfers(reader, block);
    reader->block = outer.block;
    reader->span = outer.span;
    reader->assumption = outer.assumption;
}
