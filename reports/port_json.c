#include "reports/port_json.h"

static json_t *pins_json(const Port *port) {
    json_t *pins = json_object();
    array_each (wire, &port->wires)
        if (wire->source && wire->target)
            json_object_set_new(pins, wire->source->name, json_string(wire->target->name));
    return pins;
}

static json_t *lines_json(Arena *arena, const Port *port) {
    json_t *lines = json_array();
    uint32_t count = port->output ? source_line_count(port->source.program->source) : 0;
    for (uint32_t line = 1; line <= count; line++) {
        const LineFate *fate = &port->lines[line];
        json_t *output = json_array();
        array_each (number, &fate->output)
            json_array_append_new(output, json_integer(*number));
        const char *reason =
            fate->reasons.count ? string_list_prose(arena, &fate->reasons, "and") : NULL;
        json_array_append_new(lines, json_pack("{s:i, s:o, s:s, s:o}", "line", (int)line, "output",
                                               output, "status", status_name(fate->status),
                                               "reason", report_json_string(reason)));
    }
    return lines;
}

json_t *report_json_port(Arena *arena, const Port *port, const char *written) {
    json_t *file = report_json_file(arena, &port->source);
    json_object_update_new(
        file, json_pack("{s:s?, s:o, s:s, s:b, s:o, s:o, s:{s:s}}", "target",
                        port->target ? port->target->name : NULL, "output",
                        report_json_string(written), "status", status_name(port->status),
                        "uses_state_variable", port->uses_state_variable, "pins", pins_json(port),
                        "lines", lines_json(arena, port), "verification", "result", "not-run"));
    return file;
}
