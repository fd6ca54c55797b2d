#include "program/diagnostic.h"

#include "program/limits.h"

#include <string.h>

static const char *const severity_names[] = {
    [SEVERITY_DEFAULT] = "default", [SEVERITY_OFF] = "off",     [SEVERITY_NOTE] = "note",
    [SEVERITY_WARNING] = "warning", [SEVERITY_ERROR] = "error",
};

Diagnostic *diagnostics_add_list(Diagnostics *diagnostics, const char *rule, Span span,
                                 const char *format, va_list arguments) {
    Diagnostic *diagnostic = arena_new(diagnostics->arena, Diagnostic);
    diagnostic->rule = rule;
    diagnostic->span = span;
    diagnostic->message = arena_format_list(diagnostics->arena, format, arguments);
    if (diagnostics->list.count < LIMIT_FINDINGS)
        array_push(diagnostics->arena, &diagnostics->list, diagnostic);
    else
        diagnostics_refuse(diagnostics, "more than %d findings, which is the limit for a file",
                           LIMIT_FINDINGS);
    return diagnostic;
}

Diagnostic *diagnostics_add(Diagnostics *diagnostics, const char *rule, Span span,
                            const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *diagnostic = diagnostics_add_list(diagnostics, rule, span, format, arguments);
    va_end(arguments);
    return diagnostic;
}

void diagnostics_refuse(Diagnostics *diagnostics, const char *format, ...) {
    if (diagnostics->refusal)
        return;
    va_list arguments;
    va_start(arguments, format);
    diagnostics->refusal = arena_format_list(diagnostics->arena, format, arguments);
    va_end(arguments);
}

static int compare_numbers(uint32_t first, uint32_t second) {
    return (first > second) - (first < second);
}

static int compare_spans(Span first, Span second) {
    int order =
        strcmp(first.source ? first.source->path : "", second.source ? second.source->path : "");
    return order ? order : compare_numbers(first.start, second.start);
}

static int compare_diagnostics(const void *first_slot, const void *second_slot) {
    const Diagnostic *first = *(Diagnostic *const *)first_slot;
    const Diagnostic *second = *(Diagnostic *const *)second_slot;
    int order = compare_spans(span_outermost(first->span), span_outermost(second->span));
    if (!order)
        order = compare_spans(first->span, second->span);
    if (!order)
        order = strcmp(first->rule, second->rule);
    return order ? order : strcmp(first->message, second->message);
}

void diagnostics_sort(Diagnostics *diagnostics) {
    array_sort(&diagnostics->list, compare_diagnostics);
    size_t kept = 0;
    array_each (diagnostic, &diagnostics->list)
        if (kept == 0 || compare_diagnostics(&diagnostics->list.items[kept - 1], diagnostic) != 0)
            diagnostics->list.items[kept++] = *diagnostic;
    diagnostics->list.count = kept;
}

size_t diagnostics_count(const Diagnostics *diagnostics, Severity severity) {
    size_t count = 0;
    array_each (diagnostic, &diagnostics->list)
        count += (*diagnostic)->severity == severity;
    return count;
}

void diagnostic_relate(Arena *arena, Diagnostic *diagnostic, Span span, const char *format, ...) {
    if (!span.source)
        return;
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_format_list(arena, format, arguments);
    va_end(arguments);
    array_push(arena, &diagnostic->related, (Related){span, message});
}

void diagnostic_fix(Arena *arena, Diagnostic *diagnostic, const char *title, Span span,
                    const char *text) {
    diagnostic->fix_title = title;
    array_push(arena, &diagnostic->fix, (Edit){span, text});
}

RelatedList diagnostic_places(Arena *arena, const Diagnostic *diagnostic) {
    RelatedList places = {0};
    for (const Span *use = diagnostic->span.origin; use; use = use->origin)
        array_push(arena, &places, (Related){*use, "brought in from here"});
    array_each (related, &diagnostic->related)
        array_push(arena, &places, *related);
    return places;
}

const char *severity_name(Severity severity) {
    return severity_names[severity];
}

Severity severity_from_name(const char *name) {
    Severity severity = SEVERITY_ERROR;
    while (severity > SEVERITY_DEFAULT && !string_equals(severity_names[severity], name))
        severity--;
    return severity;
}
