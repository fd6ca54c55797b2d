#include "rules/document.h"

#include "program/file.h"
#include "program/limits.h"
#include "rules/value.h"

/* Where the member at `path` starts in the text; or the deepest one above it. */
static const char *find(Arena *arena, Excerpt text, const JsonPath *path) {
    const char *start = text.start;
    array_each (step, path) {
        MemberList members = outline_members(arena, text);
        for (size_t index = 0; index < members.count; index++) {
            const Member *member = &members.items[index];
            const char *key = member->key ? member->key : arena_format(arena, "%zu", index);
            if (string_equals(key, *step)) {
                start = member->start;
                text = member->value;
                break;
            }
        }
    }
    return start;
}

const char *document_place(Arena *arena, const Document *document, const JsonPath *path) {
    const char *target = find(arena, document->text, path);
    const char *line_start = document->text.start;
    size_t line = 1;
    for (const char *at = document->text.start; at < target; at++)
        if (*at == '\n') {
            line++;
            line_start = at + 1;
        }
    return arena_format(arena, "%s:%zu:%zu", document->path, line,
                        utf8_count(line_start, (size_t)(target - line_start)) + 1);
}

const char *document_fault(Arena *arena, const Document *document, Fault fault) {
    Text text = text_start(arena);
    text_format(&text, "%s: ", document_place(arena, document, &fault.path));
    array_each (step, &fault.path)
        text_format(&text, "%s%s", *step, step == &array_last(&fault.path) ? ": " : "/");
    text_add(&text, fault.cause);
    return text.bytes;
}

bool document_read(Arena *arena, const Host *host, const char *path, const char *schema,
                   Document *document, const char **error) {
    return document_read_within(arena, host, path, schema, LIMIT_FILE_BYTES, document, error);
}

bool document_read_within(Arena *arena, const Host *host, const char *path, const char *schema,
                          size_t limit, Document *document, const char **error) {
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    Text file;
    if (!file_read_within(arena, host, path, limit, &file, error))
        return false;
    Excerpt text = {file.bytes, file.bytes + file.length};
    if (string_starts_with(text.start, byte_order_mark))
        text.start += 3;
    json_error_t syntax;
    json_t *json =
        json_loadb(text.start, (size_t)(text.end - text.start), JSON_REJECT_DUPLICATES, &syntax);
    if (!json) {
        *error = arena_format(arena, "%s:%d:%d: %s", path, syntax.line, syntax.column, syntax.text);
        return false;
    }
    *document = (Document){path, text, value_keep(arena, json)};
    if (!schema)
        return true;
    const char *schema_path = arena_format(arena, "rules/schemas/%s.json", schema);
    Fault fault = schema_check(arena, value_built_in(arena, schema_path), json);
    if (fault.cause)
        *error = document_fault(arena, document, fault);
    return !fault.cause;
}
