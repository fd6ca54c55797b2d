#include "cli/lsp/buffer.h"

#include "cli/files.h"
#include "reports/json.h"
#include "rules/value.h"

#include <string.h>

/* A document that is no file gets a name in the current folder. */
static const char *path_of(Arena *arena, const char *uri) {
    const char *path = string_starts_with(uri, "file://") ? strchr(uri + strlen("file://"), '/')
                       : string_starts_with(uri, "file:") ? uri + strlen("file:")
                                                          : NULL;
    return path_unescape(arena, path ? path : "untitled");
}

Buffer *buffer_new(const Session *session, const char *uri, const char *language, int64_t version,
                   Text text) {
    Arena *arena = arena_create();
    Buffer *buffer = arena_new(arena, Buffer);
    *buffer = (Buffer){.arena = arena,
                       .uri = arena_copy(arena, uri),
                       .language = arena_copy(arena, language ? language : ""),
                       .version = version,
                       .text = text_start(arena)};
    text_add_bytes(&buffer->text, text.bytes, text.length);

    Session fresh = session_fresh(session, arena);
    Settings *settings = &buffer->settings;
    const char *path = path_of(arena, uri);
    const char *error = NULL;
    const Source *source = NULL;
    if (session_settings(&fresh, arena, path, settings, &error))
        source = source_decode(arena, &session->host, path, buffer->text.bytes, text.length,
                               "utf-8", &error);
    if (!settings->read.dialect && !settings->read.device && frontend_named(buffer->language))
        settings->read.dialect = buffer->language;
    buffer->inspection = source ? inspect(arena, source, &settings->read, &settings->policy)
                                : (Inspection){.path = path, .diagnostics.refusal = error};
    return buffer;
}

bool buffer_holds(const Buffer *buffer, Span span) {
    return span.source && span.source == buffer->inspection.source;
}

bool buffer_covers(const Buffer *buffer, Span span, uint32_t offset) {
    return buffer_holds(buffer, span) && span.start <= offset && offset <= span.end;
}

static int next_units(const char *bytes, size_t length, size_t *offset) {
    return utf8_next(bytes, length, offset) > 0xFFFF ? 2 : 1;
}

/* Takes every kind of line end, since changes address the text as the editor holds it. */
static size_t find_position(const char *bytes, size_t length, const json_t *position) {
    size_t offset = 0;
    for (int64_t lines = value_integer(position, "line", 0); lines > 0 && offset < length; offset++)
        lines -= bytes[offset] == '\n' || (bytes[offset] == '\r' && bytes[offset + 1] != '\n');
    int64_t units = value_integer(position, "character", 0);
    while (units > 0 && offset < length && bytes[offset] != '\n' && bytes[offset] != '\r')
        units -= next_units(bytes, length, &offset);
    return offset;
}

Text text_after_change(Text text, const json_t *change) {
    const json_t *range = json_object_get(change, "range");
    const json_t *typed = json_object_get(change, "text");
    if (!json_is_string(typed))
        return text;
    size_t start = find_position(text.bytes, text.length, json_object_get(range, "start"));
    size_t end = json_is_object(range)
                     ? find_position(text.bytes, text.length, json_object_get(range, "end"))
                     : text.length;
    Arena *scratch = arena_create();
    size_t rest_length = end < start ? text.length - start : text.length - end;
    const char *rest = arena_slice(scratch, text.bytes + text.length - rest_length, rest_length);
    text_truncate(&text, start);
    text_add_bytes(&text, json_string_value(typed), json_string_length(typed));
    text_add_bytes(&text, rest, rest_length);
    arena_destroy(scratch);
    return text;
}

uint32_t position_to_offset(const Source *source, const json_t *position) {
    return (uint32_t)find_position(source->text, source->length, position);
}

static json_t *position_json(const Source *source, uint32_t offset) {
    int units = 0;
    Position position = source ? source_position(source, offset) : (Position){1, 1};
    if (position.column > 1)
        for (size_t at = source_line(source, position.line).start; at < offset;)
            units += next_units(source->text, source->length, &at);
    return json_pack("{s:i, s:i}", "line", (int)position.line - 1, "character", units);
}

json_t *range_json(Span span) {
    return json_pack("{s:o, s:o}", "start", position_json(span.source, span.start), "end",
                     position_json(span.source, span.end));
}

json_t *location_json(const Buffer *buffer, Span span) {
    Arena *scratch = arena_create();
    const char *uri = buffer_holds(buffer, span)
                          ? buffer->uri
                          : path_uri(scratch, absolute_path(scratch, span.source->path));
    json_t *location = json_pack("{s:s, s:o}", "uri", uri, "range", range_json(span));
    arena_destroy(scratch);
    return location;
}

json_t *edits_json(const Buffer *buffer, const EditList *edits) {
    json_t *list = json_array();
    array_each (edit, edits)
        json_array_append_new(list, json_pack("{s:o, s:o}", "range", range_json(edit->span),
                                              "newText", report_json_string(edit->text)));
    return json_pack("{s:{s:o}}", "changes", buffer->uri, list);
}
