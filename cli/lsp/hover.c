/* Says what the analyses know of the name, the pin and the statement under the pointer. */
#include "analyzer/flow/flow.h"
#include "cli/lsp/answers.h"
#include "program/units.h"
#include "program/walk.h"
#include "reports/device_sheet.h"
#include "reports/json.h"

#include <inttypes.h>

enum { MOST_OVERLAPS_SHOWN = 12 };

typedef struct {
    const Request *request;
    const Program *program;
    Flow *flow;
    Text text;
    Block statements; /* that the source statement under the pointer became */
    const Expression *place;
    const Pin *pin;
} Hover;

static bool is_pointed_at(const Hover *hover, Span span) {
    return buffer_covers(hover->request->buffer, span, hover->request->offset);
}

static void look_at_pin(Hover *hover, const PinUse *use) {
    if (use->fixed && !use->is_of_port && is_pointed_at(hover, use->span))
        hover->pin = use->fixed;
}

static void look_at_expression(void *context, Expression **slot, Access access) {
    (void)access;
    Hover *hover = context;
    const Expression *expression = *slot;
    if (expression->kind == EXPRESSION_INPUT)
        look_at_pin(hover, &expression->input->pin);
    else if (!hover->place && expression_is_place(expression) &&
             !expression->variable->is_temporary && is_pointed_at(hover, expression->span))
        hover->place = expression;
}

static void look_at_statement(void *context, Statement *statement) {
    Hover *hover = context;
    if (is_pointed_at(hover, statement->span) && !statement->is_implied)
        array_push(hover->request->arena, &hover->statements, statement);
    look_at_pin(hover, &statement->pin);
    statement_walk_expressions(statement, look_at_expression, hover);
}

static const char *range_text(Arena *arena, Range range) {
    if (range_is_single(range))
        return arena_format(arena, "%" PRId64, range.low);
    return arena_format(arena, "%" PRId64 " to %" PRId64, range.low, range.high);
}

static void describe_overlaps(Hover *hover, const Variable *variable) {
    Arena *arena = hover->request->arena;
    StringList others = {0};
    array_each (other, &hover->program->variables)
        if (*other != variable && !(*other)->is_temporary && !(*other)->length &&
            others.count < MOST_OVERLAPS_SHOWN && variables_overlap(*other, variable))
            array_push(arena, &others, arena_format(arena, "`%s`", (*other)->name));
    array_each (name, &hover->program->names)
        if ((*name)->variable == variable && !string_equals_any_case((*name)->name, variable->name))
            array_push(arena, &others, arena_format(arena, "`%s`", (*name)->name));
    if (others.count)
        text_format(&hover->text, " It overlaps %s.", string_list_prose(arena, &others, "and"));
}

static void describe_variable(Hover *hover, const Variable *variable) {
    Arena *arena = hover->request->arena;
    Text *text = &hover->text;
    text_format(text, "`%s`: ", variable->name);
    if (variable->length)
        text_format(text, "%u × ", variable->length);
    text_format(text, "%d bit%s%s.", variable->type.bits, plural(variable->type.bits),
                variable->type.is_signed ? ", signed" : "");
    Range ever = flow_variable_range(hover->flow, variable);
    Range here = hover->place ? flow_range(hover->flow, hover->place) : RANGE_EMPTY;
    if (!range_is_empty(ever))
        text_format(text, " It holds %s%s.", range_text(arena, ever),
                    range_is_empty(here) || range_contains(here, ever)
                        ? ""
                        : arena_format(arena, ", and here %s", range_text(arena, here)));
    describe_overlaps(hover, variable);
    text_add(text, "\n\n");
}

/* "1 s at 4 MHz or 250 ms at 16 MHz"; empty if the statement never runs. */
static const char *quantity_text(const Hover *hover, const Statement *statement, Quantity quantity,
                                 bool is_time) {
    Arena *arena = hover->request->arena;
    Range count = flow_range(hover->flow, quantity.count);
    NumberList clocks = flow_clocks_at(hover->flow, statement);
    StringList cases = {0};
    if (!quantity.clock_hz || clocks.count == 0) {
        clocks = (NumberList){0};
        array_push(arena, &clocks, hover->program->clock_hz);
    }
    for (size_t index = 0; index < clocks.count && !range_is_empty(count); index++) {
        uint32_t clock = (uint32_t)clocks.items[index];
        Text text = text_start(arena);
        const int64_t ends[] = {count.low, count.high};
        for (size_t end = 0; end < (range_is_single(count) ? 1U : 2U); end++) {
            text_add(&text, end ? " to " : "");
            if (is_time)
                text_add(&text, units_time_text(arena, quantity_time(quantity, ends[end], clock)));
            else
                text_format(&text, "%.0f", quantity_rate(quantity, ends[end], clock));
        }
        text_add(&text, is_time ? "" : statement->transfer ? " bit/s" : " Hz");
        if (quantity.clock_hz)
            text_format(&text, " at %s", units_frequency_text(arena, clock));
        array_push(arena, &cases, text.bytes);
    }
    return string_list_prose(arena, &cases, "or");
}

static void describe_quantity(Hover *hover, const Statement *statement, const char *title,
                              Quantity quantity, bool is_time) {
    const char *text = quantity.count ? quantity_text(hover, statement, quantity, is_time) : "";
    if (*text)
        text_format(&hover->text, "%s: %s.\n\n", title, text);
}

static const char *title_of_time(StatementKind kind) {
    switch (kind) {
    case STATEMENT_PWM:
    case STATEMENT_SET_TIMER:
        return "Period";
    case STATEMENT_PULSE_IN:
        return "Unit";
    case STATEMENT_RECEIVE:
        return "Timeout";
    default:
        return "Length";
    }
}

/* Where one source statement became many, such as the notes of a tune, only the first is described.
 */
static void describe_statement(Hover *hover) {
    size_t length = hover->text.length;
    array_each (slot, &hover->statements) {
        const Statement *statement = *slot;
        if (hover->text.length > length)
            break;
        describe_quantity(hover, statement, title_of_time(statement->kind), statement->time, true);
        describe_quantity(hover, statement, "Pulse", statement->width, true);
        describe_quantity(hover, statement, "Rate", statement->rate, false);
    }
    const Command *command = hover->statements.count ? hover->statements.items[0]->command : NULL;
    if (command && command->summary)
        text_format(&hover->text, "`%s`: %s\n\n", command->name, command->summary);
}

json_t *lsp_hover(Request *request) {
    const Inspection *inspection = &request->buffer->inspection;
    if (!inspection->program)
        return NULL;
    Hover hover = {.request = request,
                   .program = inspection->program,
                   .flow = inspection->analysis->flow,
                   .text = text_start(request->arena)};
    block_walk(&hover.program->body, look_at_statement, &hover);
    Span place;
    const Name *name = lsp_name_at(request, &place);
    const Pin *pin = name && name->pin ? name->pin : hover.pin;
    if (hover.place)
        describe_variable(&hover, hover.place->variable);
    else if (pin)
        text_format(&hover.text, "Pin `%s` of the %s: %s.\n\n", pin->name,
                    hover.program->device->title, device_sheet_pin(request->arena, pin));
    else if (name && name->variable)
        describe_variable(&hover, name->variable);
    else if (name && name->kind == NAME_CONSTANT)
        text_format(&hover.text, "`%s` is %" PRId64 ".\n\n", name->name, name->value);
    describe_statement(&hover);
    if (hover.text.length == 0)
        return NULL;
    text_truncate(&hover.text, hover.text.length - 2);
    return json_pack("{s:{s:s, s:o}}", "contents", "kind", "markdown", "value",
                     report_json_string(hover.text.bytes));
}
