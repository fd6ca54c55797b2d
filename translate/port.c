#include "translate/port.h"

#include "program/limits.h"
#include "program/walk.h"
#include "translate/emit/output.h"
#include "translate/pipeline.h"
#include "translate/retarget/retarget.h"
#include "translate/verify.h"

const char *status_name(Status status) {
    static const char *const names[] = {"exact", "adapted", "incomplete"};
    return names[status];
}

/* NULL for a place outside the listing. */
static LineFate *fate_at(const TranslationResult *port, Span span) {
    uint32_t line = span_line(span_outermost(span));
    return line && line <= source_line_count(port->listing) ? &port->lines[line] : NULL;
}

void port_grade(Arena *arena, TranslationResult *port, Span span, Status status,
                const char *reason) {
    LineFate *fate = fate_at(port, span);
    if (status > port->status)
        port->status = status;
    if (fate && status > fate->status)
        fate->status = status;
    if (fate && !string_list_has(&fate->reasons, reason))
        array_push(arena, &fate->reasons, reason);
}

static Diagnostic *add_finding(Arena *arena, TranslationResult *port, const char *rule,
                               Remark remark) {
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
    return add_finding(arena, port, rule, (Remark){span, STATUS_INCOMPLETE, reason});
}

static void map_lines(Arena *arena, TranslationResult *port, const Translation *translation) {
    array_each (line, &translation->lines) {
        int64_t number = line - translation->lines.items + 1;
        array_each (origin, &line->origins) {
            LineFate *fate = fate_at(port, *origin);
            if (fate && (!fate->output.count || array_last(&fate->output) != number))
                array_push(arena, &fate->output, number);
        }
    }
}

static void add_remarks(Arena *arena, TranslationResult *port, const Translation *translation,
                        bool is_strict) {
    static const char *const rules[] = {"translation", "adapted", "not-translated"};
    array_each (remark, &translation->remarks) {
        Diagnostic *finding = add_finding(arena, port, rules[remark->status], *remark);
        if (is_strict && remark->status == STATUS_ADAPTED)
            finding->severity = SEVERITY_WARNING;
    }
}

/* Why the pins that were asked for cannot be meant, or NULL. */
static const char *request_fault(Arena *arena, const Program *program,
                                 const TranslateOptions *options) {
    array_each (request, &options->pins) {
        bool has_source = program_pin(program, request->source) != NULL;
        if (!has_source || !device_pin(options->target, request->target))
            return arena_format(arena, "--pin %s=%s: the %s has no pin '%s'", request->source,
                                request->target,
                                (has_source ? options->target : program->device)->title,
                                has_source ? request->target : request->source);
    }
    return NULL;
}

/* For its own device a program stays as it is; only an image and a listing may change places. */
static Translation *keep_text(Arena *arena, const Source *source, Text *saved) {
    Translation *translation = arena_new(arena, Translation);
    translation->arena = arena;
    for (uint32_t number = 1; number <= source_line_count(source); number++) {
        Span line = source_line(source, number);
        output_line(translation, NULL, 0, "%s", span_text(arena, line));
        output_origin(translation, line);
    }
    *saved = translation_text(translation);
    return translation;
}

/* The passes rewrite the program that they are given, so they get a second reading of it. */
static Translation *translate_copy(Arena *arena, const TranslationResult *port,
                                   const PortOptions *options, Text *saved) {
    if (retarget_applies(port->source.program, port->target))
        return retarget(port->source.program, &options->read, &options->translate, saved);
    if (port->source.program->device == port->target && !options->translate.pins.count)
        return keep_text(arena, port->source.program->source, saved);
    Diagnostics repeated = {.arena = arena};
    Program *copy = frontend_read(arena, port->source.source, &options->read, &repeated);
    Translation *translation = translate(copy, &options->translate);
    if (copy->other_programs.count)
        translation_remark(translation, (Span){0}, STATUS_EXACT,
                           "this is one of several programs in the file; -D %s translates another",
                           string_list_prose(arena, &copy->other_programs, "or"));
    *saved = translation_text(translation);
    return translation;
}

static void take_translation(Arena *arena, TranslationResult *port, const PortOptions *options) {
    Text saved;
    Translation *translation = translate_copy(arena, port, options, &saved);
    Source *output =
        source_from_text(arena, options->output_path, translation_text(translation).bytes);
    if (retarget_applies(port->source.program, port->target))
        output->encoding = port->source.program->source->encoding;
    output->saved = saved.bytes;
    output->saved_length = saved.length;
    const char *error = frontend_pack(arena, port->target->dialect->name, output);
    if (error)
        translation_remark(translation, (Span){0}, STATUS_INCOMPLETE, "%s", error);
    port->output = error ? NULL : output;
    port->status = STATUS_EXACT;
    port->uses_state_variable = translation->uses_state_variable;
    port->adaptations = translation->adaptations;
    array_each (wire, &translation->wires)
        array_push(arena, &port->wires, *wire);
    map_lines(arena, port, translation);
    add_remarks(arena, port, translation, options->is_strict);
}

/* A pin map may serve programs for several devices; then each takes the pins that it has. */
static TranslateOptions own_requests(Arena *arena, const Program *program,
                                     const PortOptions *options) {
    TranslateOptions own = options->translate;
    own.pins = (TranslateOptions){0}.pins;
    array_each (request, &options->translate.pins)
        if (!options->shares_pins || program_pin(program, request->source))
            array_push(arena, &own.pins, *request);
    return own;
}

TranslationResult port_start(Arena *arena, Inspection source, const Device *target) {
    TranslationResult port = {.source = source, .target = target, .status = STATUS_INCOMPLETE};
    port.listing = source.program ? source.program->source : source.source;
    port.comparison.verdict = verdict_not_run(REASON_SOURCE_UNREADABLE);
    if (port.listing)
        port.lines = arena_new_many(arena, LineFate, source_line_count(port.listing) + 1);
    return port;
}

TranslationResult port_program(Arena *arena, const Source *source, const PortOptions *options) {
    TranslationResult port =
        port_start(arena, inspect_program(arena, source, &options->read, options->policy),
                   options->translate.target);
    const Program *program = port.source.program;
    if (!program)
        return port;
    PortOptions own = *options;
    own.translate = own_requests(arena, program, options);
    port.source.diagnostics.refusal = request_fault(arena, program, &own.translate);
    if (block_flatten(arena, &program->body).count > LIMIT_TRANSLATED_STATEMENTS)
        diagnostics_refuse(
            &port.source.diagnostics,
            "the program comes to more than the limit of %d statements for a translation",
            LIMIT_TRANSLATED_STATEMENTS);
    if (port.source.diagnostics.refusal)
        return port;
    if (program->has_gaps) {
        port_fail(arena, &port, "not-translated", (Span){0},
                  "not translated, since some of it could not be read");
    } else {
        take_translation(arena, &port, &own);
    }
    if (port.output)
        port_verify(arena, &port, &own);
    diagnostics_sort(&port.source.diagnostics);
    return port;
}
