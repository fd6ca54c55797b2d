#include "translate/port.h"

const char *status_name(Status status) {
    static const char *const names[] = {"exact", "adapted", "incomplete"};
    return names[status];
}

static LineFate *fate_at(const Port *port, Span span) {
    const Source *source = port->source.program->source;
    span = span_outermost(span);
    uint32_t line = span_line(span);
    return line && line <= source_line_count(source) ? &port->lines[line] : NULL;
}

static void map_lines(Arena *arena, Port *port, const Translation *translation) {
    port->lines =
        arena_new_many(arena, LineFate, source_line_count(port->source.program->source) + 1);
    array_each (line, &translation->lines) {
        int64_t number = line - translation->lines.items + 1;
        array_each (origin, &line->origins) {
            LineFate *fate = fate_at(port, *origin);
            if (fate && (!fate->output.count || array_last(&fate->output) != number))
                array_push(arena, &fate->output, number);
        }
    }
}

static void add_remark(Arena *arena, Port *port, const Remark *remark, bool is_strict) {
    static const char *const rules[] = {"translation", "adapted", "not-translated"};
    Span span = remark->span.source ? remark->span : source_line(port->source.program->source, 1);
    Diagnostic *finding = diagnostics_add(&port->source.diagnostics, rules[remark->status], span,
                                          "%s", remark->reason);
    finding->severity = remark->status == STATUS_INCOMPLETE             ? SEVERITY_ERROR
                        : remark->status == STATUS_ADAPTED && is_strict ? SEVERITY_WARNING
                                                                        : SEVERITY_NOTE;
    LineFate *fate = fate_at(port, span);
    if (!fate)
        return;
    if (remark->status > fate->status)
        fate->status = remark->status;
    if (!string_list_has(&fate->reasons, remark->reason))
        array_push(arena, &fate->reasons, remark->reason);
}

/* The passes rewrite the program that they are given, so they get a second reading of it. */
static Translation *translate_copy(Arena *arena, const Port *port, const PortOptions *options,
                                   Text *saved) {
    Diagnostics repeated = {.arena = arena};
    Program *copy = frontend_read(arena, port->source.source, &options->read, &repeated);
    Translation *translation = translate(copy, &options->translate);
    *saved = translation_text(translation);
    return translation;
}

Port port_program(Arena *arena, const Source *source, const PortOptions *options) {
    Port port = {.source = inspect_program(arena, source, &options->read, options->policy),
                 .target = options->translate.target,
                 .status = STATUS_INCOMPLETE};
    if (!port.source.program || port.source.program->has_gaps)
        return port;
    Text saved;
    Translation *translation = translate_copy(arena, &port, options, &saved);
    Source *output =
        source_from_text(arena, options->output_path, translation_text(translation).bytes);
    output->saved = saved.bytes;
    output->saved_length = saved.length;
    const char *error = frontend_pack(arena, port.target->dialect->name, output);
    if (error)
        translation_remark(translation, (Span){0}, STATUS_INCOMPLETE, "%s", error);
    port.output = error ? NULL : output;
    port.status = translation_status(translation);
    port.uses_state_variable = translation->uses_state_variable;
    array_each (wire, &translation->wires)
        array_push(arena, &port.wires, *wire);
    map_lines(arena, &port, translation);
    array_each (remark, &translation->remarks)
        add_remark(arena, &port, remark, options->is_strict);
    diagnostics_sort(&port.source.diagnostics);
    return port;
}
