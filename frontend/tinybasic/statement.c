/* Reads the statements of one Tiny BASIC line, and reports those that never run. */
#include "frontend/tinybasic/reader.h"

#include <ctype.h>
#include <string.h>

TinyStep *step_new(TinyReader *reader, StepKind kind, Span span, const char *keyword) {
    TinyStep *step = arena_new(reader->arena, TinyStep);
    step->kind = kind;
    step->span = span;
    step->command = rules_command(reader->rules, reader->device->dialect, keyword);
    return step;
}

Statement *step_add(TinyReader *reader, TinyStep *step, Block *block, StatementKind kind) {
    Statement *statement = statement_new(reader->program, kind, step->span);
    statement->command = step->command;
    statement->is_continuation = step->has_begun;
    statement->cycles = step->has_begun || !step->command ? 0 : (uint32_t)step->command->cycles;
    step->has_begun = true;
    if (kind == STATEMENT_SEND || kind == STATEMENT_RECEIVE)
        statement->transfer = arena_new(reader->arena, Transfer);
    return block_add(reader->program, block, statement);
}

void print_add_text(TinyReader *reader, Statement *print, const char *text, size_t length) {
    if (length > 0)
        items_add(reader->program, &print->transfer->items,
                  (Item){.kind = ITEM_TEXT, .text = text, .length = length});
}

/* The closing quote may be missing, and an unknown escape prints nothing. */
static Text read_string(TinyReader *reader, Span span) {
    Text text = text_start(reader->arena);
    size_t offset = span.start + 1;
    while (offset < span.end && reader->text[offset] != '"') {
        size_t start = offset;
        int byte = storage_byte(utf8_next(reader->text, span.end, &offset));
        if (byte == '\\' && offset < span.end) {
            uint32_t letter = utf8_next(reader->text, span.end, &offset);
            byte = letter == 'n' ? '\n' : letter == 't' ? '\t' : letter == 'f' ? '\f' : -1;
        }
        if (byte >= 0 && byte != '\\') {
            text_add_byte(&text, (char)byte);
            continue;
        }
        Span fault = span_of(reader->source, start, offset);
        diagnostics_add(reader->diagnostics, "argument-range", fault, "'%s' prints nothing: %s",
                        span_text(reader->arena, fault),
                        reader->text[start] == '\\' ? "the only escapes are \\n, \\t and \\f"
                                                    : "the device has only ASCII characters")
            ->severity = SEVERITY_WARNING;
    }
    return text;
}

static TinyStep *read_print(TinyReader *reader, TSNode node) {
    TinyStep *step = step_new(reader, STEP_PLAIN, syntax_span(reader->source, node), "PRINT");
    Statement *print = step_add(reader, step, &step->statements, STATEMENT_SEND);
    NodeList items = syntax_named_children(reader->arena, node);
    array_each (item, &items) {
        if (syntax_is(*item, "string")) {
            Text text = read_string(reader, syntax_span(reader->source, *item));
            print_add_text(reader, print, text.bytes, text.length);
            continue;
        }
        Expression *value = tiny_expression(reader, *item);
        if (!value)
            return NULL;
        items_add(reader->program, &print->transfer->items,
                  (Item){.kind = ITEM_DECIMAL, .value = value});
    }
    if (print->transfer->items.count == 0)
        print->kind = STATEMENT_NOTHING;
    return step;
}

static Expression *later_element(TinyReader *reader, const Expression *first, int64_t distance) {
    Program *program = reader->program;
    Expression *index = first->left->kind == EXPRESSION_NUMBER
                            ? tiny_number(reader, first->left->number + distance)
                            : expression_binary(program, OPERATOR_ADD, TYPE_INT32,
                                                expression_copy(program, first->left),
                                                tiny_number(reader, distance));
    return expression_element(program, first->variable, index);
}

/* Each comma moves on to the next element, whether or not a number follows it. */
static void read_fill(TinyReader *reader, TinyStep *step, const Expression *first, TSNode fill) {
    int64_t distance = 0;
    for (uint32_t index = 0; index < ts_node_child_count(fill); index++) {
        TSNode part = ts_node_child(fill, index);
        distance += index == 0 || !ts_node_is_named(part);
        if (!ts_node_is_named(part))
            continue;
        Statement *assign = step_add(reader, step, &step->statements, STATEMENT_ASSIGN);
        assign->value = tiny_expression(reader, part);
        assign->target = later_element(reader, first, distance);
        assign->target->span = assign->target->left->span = assign->value->span;
    }
}

/* Reports the first of a statement's parts that is missing. Those before it are all there. */
static bool has_parts(TinyReader *reader, TSNode node, const char *const *parts, uint32_t count) {
    uint32_t present = ts_node_child_count(node) - 1;
    if (present < count)
        line_expected(reader, ts_node_child(node, present), parts[present]);
    return present >= count;
}

static TinyStep *read_let(TinyReader *reader, TSNode node) {
    static const char *const parts[] = {"a variable", "'='", "a value"};
    if (!has_parts(reader, node, parts, COUNT_OF(parts)))
        return NULL;
    TinyStep *step = step_new(reader, STEP_PLAIN, syntax_span(reader->source, node), "LET");
    Statement *assign = step_add(reader, step, &step->statements, STATEMENT_ASSIGN);
    assign->target = tiny_expression(reader, syntax_field(node, "target"));
    assign->value = tiny_expression(reader, syntax_field(node, "value"));
    TSNode fill = syntax_field(node, "fill");
    if (!ts_node_is_null(fill) && assign->target->kind == EXPRESSION_ELEMENT)
        read_fill(reader, step, assign->target, fill);
    else if (!ts_node_is_null(fill))
        line_ignored_text(reader, syntax_span(reader->source, fill));
    return assign->value ? step : NULL;
}

static Expression *relate(TinyReader *reader, const char *relation, Expression *left,
                          Expression *right) {
    if (*relation == '&')
        return expression_binary(reader->program, OPERATOR_AND, TYPE_INT32, left, right);
    bool less = strchr(relation, '<'), greater = strchr(relation, '>'),
         same = strchr(relation, '=');
    Operator operation = less && greater ? OPERATOR_NOT_EQUAL
                         : less          ? (same ? OPERATOR_LESS_OR_EQUAL : OPERATOR_LESS)
                         : greater       ? (same ? OPERATOR_GREATER_OR_EQUAL : OPERATOR_GREATER)
                                         : OPERATOR_EQUAL;
    return expression_test(reader->program, operation, left, right);
}

static TinyStep *read_test(TinyReader *reader, TSNode node) {
    static const char *const parts[] = {"a value", "one of = < > <= >= <> &", "a value", "THEN"};
    TSNode first = syntax_field(node, "left"), second = syntax_field(node, "right");
    Expression *left = ts_node_is_null(first) ? NULL : tiny_expression(reader, first);
    Expression *right = ts_node_is_null(second) ? NULL : tiny_expression(reader, second);
    if (!has_parts(reader, node, parts, COUNT_OF(parts)) || !left || !right)
        return NULL;
    Span span = syntax_span(reader->source, node);
    span.end = ts_node_end_byte(ts_node_child(node, COUNT_OF(parts)));
    TinyStep *step = step_new(reader, STEP_TEST, span, "IF");
    step->value = relate(reader, tiny_text(reader, syntax_field(node, "relation")), left, right);
    return step;
}

/* THEN with nothing after it does nothing; with anything but a statement it is an error. */
static void check_bare_then(TinyReader *reader, TSNode node) {
    uint32_t end = ts_node_end_byte(node);
    uint32_t next = end + (uint32_t)strspn(reader->text + end, " \t");
    if (isdigit((unsigned char)reader->text[next]))
        diagnostic_fix(reader->arena, line_expected(reader, node, "GOTO after THEN"), "Insert GOTO",
                       span_of(reader->source, next, next), "GOTO ");
    else if (reader->text[next] == ';')
        line_expected(reader, node, "a statement");
    else if (reader->text[next] != '\n')
        line_unknown_statement(reader);
}

/* Adds the steps of a statement and gives the last; NULL after a fault, and for a remark. */
static TinyStep *read_statement(TinyReader *reader, TSNode node) {
    if (syntax_is(node, "remark"))
        return NULL;
    TinyStep *step = syntax_is(node, "print_statement") ? read_print(reader, node)
                     : syntax_is(node, "let_statement") ? read_let(reader, node)
                     : syntax_is(node, "if_statement")  ? read_test(reader, node)
                                                        : command_read(reader, node);
    if (!step) {
        reader->program->has_gaps = true;
        return NULL;
    }
    array_push(reader->arena, &reader->line->steps, step);
    if (step->kind != STEP_TEST)
        return step;
    TSNode consequence = syntax_field(node, "consequence");
    if (!ts_node_is_null(consequence))
        return read_statement(reader, consequence);
    check_bare_then(reader, node);
    reader->program->has_gaps |= reader->is_faulty;
    return NULL;
}

bool step_is_jump(const TinyStep *step) {
    return step->kind == STEP_GOTO || step->kind == STEP_GOSUB;
}

bool step_leaves_line(const TinyStep *step) {
    return step->kind == STEP_RETURN || step->kind == STEP_RUN || step->kind == STEP_STOP;
}

/* The firmware notices a jump only by the line number changing. */
static bool may_stay_on_line(const TinyReader *reader, const TinyStep *step) {
    int64_t target = 0;
    return step_is_jump(step) &&
           (!expression_is_constant(step->value, &target) || target == reader->line->number);
}

/* Why the statement after `last`, the `count`th of its line, never runs; or NULL if it does. */
static const char *reason_dropped(TinyReader *reader, const TinyStep *last, size_t count) {
    int64_t most = reader->device->limits.statements_per_line, target = 0;
    bool leaves = step_leaves_line(last);
    if (step_is_jump(last))
        leaves = !expression_is_constant(last->value, &target) || target != reader->line->number;
    if (last->kind == STEP_LIST)
        return "LIST overwrites the line that is running";
    if (leaves && last->kind == STEP_GOSUB)
        return "GOSUB returns to the next line, not to the rest of its own";
    if (leaves)
        return arena_format(reader->arena, "%s leaves the line", last->command->name);
    if ((int64_t)count >= most)
        return arena_format(reader->arena, "the firmware runs only %lld statements of a line",
                            (long long)most);
    return NULL;
}

static void keep_remark(TinyReader *reader, TSNode node) {
    while (syntax_is(node, "if_statement"))
        node = syntax_field(node, "consequence");
    if (!syntax_is(node, "remark"))
        return;
    TSNode text = syntax_field(node, "text");
    const char *remark = ts_node_is_null(text) ? "" : tiny_text(reader, text);
    reader->line->remark = string_trim(reader->arena, remark, strlen(remark));
    array_push(reader->arena, &reader->program->comments, syntax_span(reader->source, node));
}

static void check_unread(TinyReader *reader, const NodeList *statements) {
    Span unread = syntax_span(reader->source, reader->unread);
    uint32_t end = statements->count ? ts_node_end_byte(array_last(statements)) : unread.start;
    if (statements->count && !memchr(reader->text + end, ';', unread.start - end)) {
        line_ignored_text(reader, unread);
        return;
    }
    line_unknown_statement(reader);
    reader->program->has_gaps = true;
}

void line_read_statements(TinyReader *reader, const NodeList *statements) {
    size_t most = (size_t)reader->device->limits.statements_per_line;
    if (statements->count > 0)
        keep_remark(reader, array_last(statements));
    for (size_t count = 1; count <= statements->count; count++) {
        const TinyStep *last = read_statement(reader, statements->items[count - 1]);
        if (!last || reader->is_faulty)
            return;
        if (count == statements->count || syntax_is(statements->items[count], "remark"))
            continue;
        const char *reason = reason_dropped(reader, last, count);
        if (!reason)
            continue;
        Span rest = syntax_span(reader->source, statements->items[count]);
        rest.end = reader->line->text.end;
        diagnostics_add(reader->diagnostics, "unreachable-code", rest,
                        "this never runs: %s; move it to a line of its own", reason);
        if (count >= most || !may_stay_on_line(reader, last))
            return;
    }
    if (!ts_node_is_null(reader->unread))
        check_unread(reader, statements);
}
