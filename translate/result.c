#include "translate/result.h"

const char *status_name(Status status) {
    static const char *const names[] = {"exact", "adapted", "incomplete"};
    return names[status];
}

LineFate *port_fate_at(const TranslationResult *port, Span span) {
    uint32_t line = span_line(span_outermost(span));
    return line && line <= source_line_count(port->listing) ? &port->lines[line] : NULL;
}

void port_grade(Arena *arena, TranslationResult *port, Span span, Status status,
                const char *reason) {
    LineFate *fate = port_fate_at(port, span);
    if (status > port->status)
        port->status = status;
    if (fate && status > fate->status)
        fate->status = status;
    if (fate && !string_list_has(&fate->reasons, reason))
        array_push(arena, &fate->reasons, reason);
}

Diagnostic *port_remark(Arena *arena, TranslationResult *port, const char *rule, Remark remark) {
    Span span = remark.span.source ? remark.span : source_line(port->listing, 1);
    Diagnostic *finding =
        diagnostics_add(&port->source.diagnostics, rule, span, "%s", remark.reason);
    finding->severity = remark.status == STATUS_INCOMPLETE ? SEVERITY_ERROR : SEVERITY_NOTE;
    port_grade(arena, port, span, remark.status, remark.reason);
    if (!remark.span.source && remark.status > port->lines[0].status)
        port->lines[0].status = remark.status;
    return finding;
}

Diagnostic *port_fail(Arena *arena, TranslationResult *port, const char *rule, Span span,
                      const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *reason = arena_format_list(arena, format, arguments);
    va_end(arguments);
    return port_remark(arena, port, rule, (Remark){span, STATUS_INCOMPLETE, reason});
}

TranslationResult port_start(Arena *arena, Inspection source, const Device *target) {
    TranslationResult port = {.source = source, .target = target, .status = STATUS_INCOMPLETE};
    port.listing = source.program ? source.program->source : source.source;
    port.comparison.verdict = verdict_not_run(REASON_SOURCE_UNREADABLE);
    if (port.listing)
        port.lines = arena_new_many(arena, LineFate, source_line_count(port.listing) + 1);
    return port;
}
