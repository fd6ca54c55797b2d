#include "reports/json.h"

#include "analyzer/budgets.h"

#include <math.h>
#include <string.h>

json_t *report_json_string(const char *string) {
    if (!string)
        return json_null();
    json_t *value = json_string(string);
    if (value)
        return value;
    Arena *arena = arena_create();
    Text text = text_start(arena);
    for (size_t offset = 0, length = strlen(string); offset < length;) {
        uint32_t character = utf8_next(string, length, &offset);
        text_add_character(&text, character == NOT_UTF8 ? 0xFFFD : character);
    }
    value = json_string(text.bytes);
    arena_destroy(arena);
    return value;
}

json_t *report_json_strings(const StringList *strings) {
    json_t *list = json_array();
    array_each (string, strings)
        json_array_append_new(list, report_json_string(*string));
    return list;
}

json_t *report_json_number_or_null(int64_t number, bool is_there) {
    return is_there ? json_integer(number) : json_null();
}

static json_t *position_json(const Source *source, uint32_t offset) {
    Position position = source ? source_position(source, offset) : (Position){1, 1};
    return json_pack("{s:i, s:i}", "line", (int)position.line, "column", (int)position.column);
}

static json_t *range_json(Span span) {
    return json_pack("{s:o, s:o}", "start", position_json(span.source, span.start), "end",
                     position_json(span.source, span.end));
}

static json_t *place_json(Span span) {
    return json_pack("{s:o, s:o}", "path", report_json_string(span.source ? span.source->path : ""),
                     "range", range_json(span));
}

static json_t *fix_json(const Diagnostic *finding) {
    json_t *edits = json_array();
    array_each (edit, &finding->fix) {
        json_t *entry = place_json(edit->span);
        json_object_set_new(entry, "text", report_json_string(edit->text));
        json_array_append_new(edits, entry);
    }
    return json_pack("{s:o, s:o}", "title", report_json_string(finding->fix_title), "edits", edits);
}

static json_t *finding_json(Arena *arena, const Diagnostic *finding) {
    json_t *related = json_array();
    RelatedList places = diagnostic_places(arena, finding);
    array_each (place, &places) {
        json_t *entry = place_json(place->span);
        json_object_set_new(entry, "message", report_json_string(place->message));
        json_array_append_new(related, entry);
    }
    json_t *value = json_pack("{s:s, s:s, s:o}", "rule", finding->rule, "severity",
                              severity_name(finding->severity), "message",
                              report_json_string(finding->message));
    json_object_update_new(value, place_json(finding->span));
    json_object_set_new(value, "related", related);
    if (finding->fix_title)
        json_object_set_new(value, "fix", fix_json(finding));
    return value;
}

json_t *report_json_resources(const Analysis *analysis) {
    json_t *resources = json_object();
    if (analysis)
        array_each (resource, &analysis->resources)
            json_object_set_new(
                resources, resource->name,
                json_pack("{s:I, s:o}", "used", (json_int_t)resource->used, "limit",
                          report_json_number_or_null(resource->limit, resource->limit != 0)));
    return resources;
}

static json_t *pin_json(const PinBudget *budget) {
    return json_pack("{s:s, s:o, s:o, s:o}", "pin", budget->pin->name, "leg",
                     report_json_number_or_null(budget->pin->leg, budget->pin->leg > 0), "name",
                     report_json_string(budget->name), "uses", report_json_strings(&budget->uses));
}

static json_t *time_json(double microseconds) {
    return microseconds < 1e18 ? json_integer(llround(microseconds)) : json_null();
}

static json_t *budgets_json(const Analysis *analysis) {
    json_t *chain = json_array();
    json_t *pins = json_array();
    json_t *loops = json_array();
    array_each (call, &analysis->deepest_chain)
        json_array_append_new(chain, place_json(*call));
    PinBudgetList pin_budgets = budgets_pins(analysis);
    LoopBudgetList loop_budgets = budgets_loops(analysis);
    array_each (pin, &pin_budgets)
        json_array_append_new(pins, pin_json(pin));
    array_each (loop, &loop_budgets) {
        json_t *entry = place_json(loop->span);
        json_object_set_new(entry, "shortest_us", time_json(loop->shortest_us));
        json_object_set_new(entry, "longest_us", time_json(loop->longest_us));
        json_array_append_new(loops, entry);
    }
    return json_pack("{s:o, s:o, s:o}", "deepest_chain", chain, "pins", pins, "loops", loops);
}

json_t *report_json_file(Arena *arena, const Inspection *inspection) {
    const Program *program = inspection->program;
    json_t *findings = json_array();
    array_each (finding, &inspection->diagnostics.list)
        json_array_append_new(findings, finding_json(arena, *finding));
    json_t *file =
        json_pack("{s:o, s:s?, s:s?, s:b, s:o, s:o}", "path", report_json_string(inspection->path),
                  "dialect", program ? program->device->dialect->name : NULL, "device",
                  program ? program->device->name : NULL, "device_inferred",
                  program && program->is_device_inferred, "diagnostics", findings, "resources",
                  report_json_resources(inspection->analysis));
    if (program && program->candidates.count) {
        json_t *candidates = json_array();
        array_each (device, &program->candidates)
            json_array_append_new(candidates, json_string((*device)->name));
        json_object_set_new(file, "fits", candidates);
    }
    if (inspection->analysis)
        json_object_set_new(file, "budgets", budgets_json(inspection->analysis));
    if (inspection->diagnostics.refusal)
        json_object_set_new(file, "error", report_json_string(inspection->diagnostics.refusal));
    return file;
}

json_t *report_json(json_t *files) {
    int counts[SEVERITY_ERROR + 1] = {0};
    for (size_t file = 0; file < json_array_size(files); file++) {
        const json_t *findings = json_object_get(json_array_get(files, file), "diagnostics");
        for (size_t index = 0; index < json_array_size(findings); index++)
            counts[severity_from_name(
                json_string_value(json_object_get(json_array_get(findings, index), "severity")))]++;
    }
    return json_pack("{s:i, s:o, s:{s:i, s:i, s:i}}", "schema", REPORT_SCHEMA_VERSION, "files",
                     files, "summary", "errors", counts[SEVERITY_ERROR], "warnings",
                     counts[SEVERITY_WARNING], "notes", counts[SEVERITY_NOTE]);
}

static int add_piece(const char *bytes, size_t length, void *text) {
    text_add_bytes(text, bytes, length);
    return 0;
}

Text report_json_text(Arena *arena, json_t *value) {
    Text text = text_start(arena);
    json_dump_callback(value, add_piece, &text, JSON_INDENT(2) | JSON_REAL_PRECISION(10));
    json_decref(value);
    text_add(&text, "\n");
    return text;
}
