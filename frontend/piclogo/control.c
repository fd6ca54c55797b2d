/* PIC Logo's conditionals, loops, exits, locals and background process. */
#include "frontend/piclogo/reader.h"

static TSNode take_block(LogoReader *reader, Call *call, const char *what) {
    if (syntax_is(words_peek(call->words), "block"))
        return words_take(call->words);
    if (!call->has_failed)
        diagnostics_add(reader->diagnostics, "argument-count", call->span,
                        "'%s' is missing its %s in square brackets", call->command->name, what);
    call->has_failed = true;
    return (TSNode){0};
}

static void read_block(LogoReader *reader, Call *call, Statement *owner, Block *block) {
    TSNode node = take_block(reader, call, "commands");
    if (ts_node_is_null(node))
        return;
    owner->end_span = word_span(reader, node);
    const char *comment = comment_take_after(reader, owner->end_span.start);
    owner->comment = comment ? comment : owner->comment;
    owner->end_span.start = owner->end_span.end - 1;
    Words words = words_within(reader, node);
    logo_commands(reader, &words, block, SIZE_MAX);
}

/* The bits that a value may have set, as far as its masks show. */
static int64_t possible_bits(const Expression *value) {
    int64_t number = 0;
    if (value->kind == EXPRESSION_OPERATION && value->operation == OPERATOR_AND)
        return possible_bits(value->left) & possible_bits(value->right);
    if (expression_is_constant(value, &number))
        return number & UINT16_MAX;
    return value->type.bits > 8 ? UINT16_MAX : UINT8_MAX;
}

/* Only the low byte of a condition counts. */
static Expression *low_byte_test(LogoReader *reader, const Call *call, Expression *value) {
    int64_t bits = possible_bits(value);
    if (bits <= UINT8_MAX)
        return value;
    if ((bits & UINT8_MAX) == 0)
        diagnostics_add(reader->diagnostics, "constant-condition", value->span,
                        "this is always false: '%s' tests only the low byte, which is zero here; "
                        "compare the value with 0 instead",
                        call->command->name);
    if ((bits & UINT8_MAX) == 0 && !expression_reads_input(value))
        return logo_number(reader, 0);
    return expression_unary(reader->program, OPERATOR_CONVERT, TYPE_BYTE, value);
}

static Expression *lower_if(LogoReader *reader, Call *call) {
    Statement *test = logo_add(reader, STATEMENT_IF);
    test->condition = low_byte_test(reader, call, call->inputs[0]);
    read_block(reader, call, test, &test->body);
    if (string_equals(call->command->name, "ifelse"))
        read_block(reader, call, test, &test->otherwise);
    return NULL;
}

static Expression *lower_loop(LogoReader *reader, Call *call) {
    Statement *loop = logo_add(reader, STATEMENT_LOOP);
    read_block(reader, call, loop, &loop->body);
    return NULL;
}

static Expression *lower_repeat(LogoReader *reader, Call *call) {
    Statement *loop = logo_add(reader, STATEMENT_FOR);
    loop->for_style = FOR_TEST_FIRST;
    loop->for_type = TYPE_INT16;
    loop->target = logo_read(reader, logo_temporary(reader, "pass", TYPE_INT16));
    loop->value = logo_number(reader, 1);
    loop->step = logo_number(reader, 1);
    loop->limit = call->inputs[0];
    read_block(reader, call, loop, &loop->body);
    return NULL;
}

/* Any statements that the condition needs go to `block`. */
static Expression *read_condition(LogoReader *reader, Call *call, Block *block) {
    TSNode node = take_block(reader, call, "condition");
    Block *outer = reader->block;
    reader->block = block;
    Expression *value = ts_node_is_null(node) ? NULL : logo_bracketed(reader, node);
    reader->block = outer;
    call->has_failed |= !value;
    return value ? low_byte_test(reader, call, value) : NULL;
}

static Expression *lower_waituntil(LogoReader *reader, Call *call) {
    Statement *loop = logo_add(reader, STATEMENT_LOOP);
    loop->until = read_condition(reader, call, &loop->body);
    return NULL;
}

static Handler *when_handler(LogoReader *reader) {
    if (!reader->when)
        reader->when = handler_new(reader->program, "when", TRIGGER_EDGE);
    return reader->when;
}

/* The process outlives the procedure that starts it, so it sees no inputs or locals. */
static Expression *lower_when(LogoReader *reader, Call *call) {
    Routine *routine = reader->routine;
    Map locals = reader->locals;
    reader->routine = NULL;
    reader->locals = (Map){0};
    Block steps = {0};
    reader->in_when_condition = true;
    Expression *condition = read_condition(reader, call, &steps);
    reader->in_when_condition = false;
    if (steps.count > 0) {
        logo_add_native(reader, call)->text = "when, with a condition that runs commands";
        condition = expression_input(reader->program, TYPE_BIT,
                                     (Input){.kind = INPUT_SENSOR, .name = "when"});
        reader->program->has_gaps = true;
    }
    Statement *action = statement_new(reader->program, STATEMENT_ROUTINE, call->span);
    action->label = label_new_generated(reader->program, "when_true");
    reader->routine = routine_new(reader->program, action->label);
    read_block(reader, call, action, &action->body);
    reader->routine = routine;
    reader->locals = locals;
    if (call->has_failed)
        return NULL;
    block_add(reader->program, &reader->routines, action);
    Statement *arm = logo_add(reader, STATEMENT_ARM);
    arm->handler = when_handler(reader);
    arm->label = action->label;
    arm->condition = condition;
    arm->end_span = action->end_span;
    return NULL;
}

static Expression *lower_when_off(LogoReader *reader, Call *call) {
    (void)call;
    logo_add(reader, STATEMENT_DISARM)->handler = when_handler(reader);
    return NULL;
}

static Expression *lower_output(LogoReader *reader, Call *call) {
    call->has_failed = !reader->routine || !reader->routine->has_result;
    if (call->has_failed)
        diagnostics_add(reader->diagnostics, "syntax-error", call->span,
                        "'output' belongs in a procedure, and outside any 'when'");
    logo_add(reader, STATEMENT_RETURN)->value = call->inputs[0];
    return NULL;
}

static Expression *lower_stop(LogoReader *reader, Call *call) {
    bool returns = reader->routine && string_equals(call->command->name, "stop");
    Statement *stop = logo_add(reader, returns ? STATEMENT_RETURN : STATEMENT_END);
    if (returns && reader->routine->has_result) {
        stop->value = logo_number(reader, 0);
        diagnostics_add(reader->diagnostics, "missing-value", call->span,
                        "'%s' outputs a value elsewhere, but this leaves it without one",
                        reader->routine->label->name)
            ->severity = SEVERITY_WARNING;
    }
    return NULL;
}

/* The name of a local, with or without a quote. Nowhere after a finding. */
static Span take_name(LogoReader *reader, Call *call, Words *words) {
    TSNode node = words_take(words);
    call->has_failed = !reader->routine || !(syntax_is(node, "word") || syntax_is(node, "string"));
    if (call->has_failed) {
        diagnostics_add(reader->diagnostics, "syntax-error", call->span,
                        reader->routine ? "'%s' expects a name, then a value"
                                        : "'%s' belongs in a procedure",
                        call->command->name);
        return (Span){0};
    }
    Span span = word_span(reader, node);
    span.start += syntax_is(node, "string");
    return span;
}

static Expression *lower_let(LogoReader *reader, Call *call) {
    Words words = words_within(reader, take_block(reader, call, "names and values"));
    while (!call->has_failed && words.next < words.nodes.count) {
        Span name = take_name(reader, call, &words);
        Expression *value = name.source ? logo_input(reader, &words, name, "value") : NULL;
        call->has_failed = !value;
        if (!value)
            break;
        Variable *local = logo_temporary(reader, span_text(reader->arena, name), TYPE_INT16);
        local->is_temporary = false;
        local->span = name;
        local_declare(reader, local);
        logo_assign(reader, local, value);
    }
    return NULL;
}

static Expression *lower_make(LogoReader *reader, Call *call) {
    Span name = take_name(reader, call, call->words);
    Variable *local = name.source ? local_use(reader, name) : NULL;
    Expression *value = local ? logo_input(reader, call->words, call->span, "value") : NULL;
    call->has_failed = !value;
    if (value)
        logo_assign(reader, local, value);
    return NULL;
}

const Primitive logo_control_primitives[] = {
    {"if", lower_if},
    {"ifelse", lower_if},
    {"loop", lower_loop},
    {"repeat", lower_repeat},
    {"waituntil", lower_waituntil},
    {"when", lower_when},
    {"when-off", lower_when_off},
    {"output", lower_output},
    {"stop", lower_stop},
    {"stop!", lower_stop},
    {"let", lower_let},
    {"make", lower_make},
    {NULL, NULL},
};
