#include "reports/port_json.h"

#include "reports/comparison.h"

static json_t *action_json(const Action *action) {
    Span span = span_outermost(action->span);
    return json_pack("{s:o, s:o, s:o, s:o}", "path",
                     report_json_string(span.source ? span.source->path : NULL), "line",
                     span.source ? json_integer(span_line(span)) : json_null(), "time_us",
                     report_json_number_or_null(action->time / MICROSECOND, action->time < NEVER),
                     "does", report_json_string(action->text));
}

static json_t *share_json(size_t covered, size_t total) {
    return json_pack("{s:I, s:I}", "covered", (json_int_t)covered, "total", (json_int_t)total);
}

json_t *report_json_comparison(const Comparison *comparison) {
    Arena *scratch = arena_create();
    const Coverage *coverage = &comparison->coverage[0];
    const Difference *difference = &comparison->difference;
    json_t *value = json_pack(
        "{s:s, s:I, s:I, s:I, s:o, s:o}", "result", verdict_name(comparison->verdict), "runs",
        (json_int_t)comparison->runs, "virtual_time_us",
        (json_int_t)(comparison->time / MICROSECOND), "events", (json_int_t)comparison->events,
        "statements", share_json(coverage->statements_reached, coverage->statements), "branches",
        share_json(coverage->branches_reached, coverage->branches));
    const char *reason = verdict_reason(scratch, comparison->verdict);
    if (reason)
        json_object_set_new(value, "reason", report_json_string(reason));
    arena_destroy(scratch);
    json_t *unreached = json_array();
    array_each (line, &coverage->unreached_lines)
        json_array_append_new(unreached, json_integer(*line));
    json_object_set_new(value, "unreached_lines", unreached);
    if (comparison->has_difference)
        json_object_set_new(value, "difference",
                            json_pack("{s:o, s:I, s:o, s:o}", "input",
                                      report_json_strings(&difference->settings), "seed",
                                      (json_int_t)(difference->seed & INT64_MAX), "first",
                                      action_json(&difference->actions[0]), "second",
                                      action_json(&difference->actions[1])));
    return value;
}

static json_t *pins_json(const TranslationResult *port) {
    json_t *pins = json_object();
    array_each (wire, &port->wires)
        if (wire->source && wire->target && !json_object_get(pins, wire->source->name))
            json_object_set_new(pins, wire->source->name, json_string(wire->target->name));
    return pins;
}

static json_t *wiring_json(const TranslationResult *port) {
    json_t *wiring = json_array();
    array_each (wire, &port->wires)
        json_array_append_new(wiring, json_pack("{s:s?, s:s?, s:o, s:s?}", "source",
                                                wire->source ? wire->source->name : NULL, "target",
                                                wire->target ? wire->target->name : NULL, "name",
                                                report_json_string(wire->name), "use", wire->use));
    return wiring;
}

static json_t *lines_json(Arena *arena, const TranslationResult *port) {
    json_t *lines = json_array();
    uint32_t count = port->output ? source_line_count(port->listing) : 0;
    for (uint32_t line = 1; line <= count; line++) {
        const LineFate *fate = &port->lines[line];
        json_t *output = json_array();
        array_each (number, &fate->output)
            json_array_append_new(output, json_integer(*number));
        json_array_append_new(lines,
                              json_pack("{s:i, s:o, s:s, s:o}", "line", (int)line, "output", output,
                                        "status", status_name(fate->status), "reason",
                                        report_json_string(fate_reason(arena, fate))));
    }
    return lines;
}

json_t *report_json_port(Arena *arena, const TranslationResult *port, const char *written) {
    json_t *file = report_json_file(arena, &port->source);
    json_object_update_new(file, json_pack("{s:s?, s:o, s:s, s:b, s:o, s:o, s:o, s:o, s:o}",
                                           "target", port->target ? port->target->name : NULL,
                                           "output", report_json_string(written), "status",
                                           status_name(port->status), "uses_state_variable",
                                           port->uses_state_variable, "pins", pins_json(port),
                                           "wiring", wiring_json(port), "target_resources",
                                           report_json_resources(port->result.analysis), "lines",
                                           lines_json(arena, port), "verification",
                                           report_json_comparison(&port->comparison)));
    return file;
}
