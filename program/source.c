#include "program/source.h"

#include "program/encoding.h"
#include "program/file.h"
#include "program/limits.h"

#include <string.h>

enum { CONTROL_Z = 0x1A };

/* Steps through saved bytes a character at a time, giving "\n" for any line end. */
typedef struct {
    const Source *source;
    size_t offset;
} Reader;

static Reader reader_start(const Source *source) {
    return (Reader){source, source->encoding->mark_length};
}

static bool reader_is_done(const Reader *reader) {
    return reader->offset >= reader->source->saved_length;
}

static uint32_t reader_next(Reader *reader) {
    const Source *source = reader->source;
    uint32_t character =
        encoding_next(source->encoding, source->saved, source->saved_length, &reader->offset);
    if (character != '\r')
        return character;
    size_t after = reader->offset;
    if (!reader_is_done(reader) &&
        encoding_next(source->encoding, source->saved, source->saved_length, &after) == '\n')
        reader->offset = after;
    return '\n';
}

static void index_lines(Arena *arena, Source *source, Text text) {
    if (text.length > 0 && text.bytes[text.length - 1] != '\n')
        text_add_byte(&text, '\n');
    source->text = text.bytes;
    source->length = (uint32_t)text.length;
    array_push(arena, &source->line_starts, 0);
    for (const char *end = text.bytes; (end = strchr(end, '\n')) && end[1]; end++)
        array_push(arena, &source->line_starts, (uint32_t)(end + 1 - text.bytes));
}

static bool is_padding(char byte) {
    return byte == '\0' || byte == CONTROL_Z;
}

/* Old editors end a file with Ctrl-Z or NULs, sometimes before a last line end. */
static void drop_padding(Text *text) {
    size_t length = text->length;
    for (size_t end = length; end > 0; end--) {
        if (is_padding(text->bytes[end - 1]))
            length = end - 1;
        else if (text->bytes[end - 1] != '\n')
            break;
    }
    text_truncate(text, length);
}

static Text decode(Arena *arena, const Source *source) {
    Text text = text_start(arena);
    for (Reader reader = reader_start(source); !reader_is_done(&reader);) {
        size_t plain = reader.offset;
        if (source->encoding->kind == ENCODING_UTF8 || source->encoding->kind == ENCODING_PAGE)
            while (plain < source->saved_length && (unsigned char)source->saved[plain] < 0x80 &&
                   source->saved[plain] != '\r')
                plain++;
        text_add_bytes(&text, source->saved + reader.offset, plain - reader.offset);
        reader.offset = plain;
        if (!reader_is_done(&reader))
            text_add_character(&text, reader_next(&reader));
    }
    drop_padding(&text);
    return text;
}

static bool seems_binary(Text text) {
    size_t controls = 0;
    for (size_t index = 0; index < text.length; index++) {
        unsigned char byte = (unsigned char)text.bytes[index];
        if (byte == '\0')
            return true;
        controls += byte < ' ' && !strchr("\t\n\f\v\b\x1B", byte);
    }
    return controls > 2 && controls * 20 > text.length;
}

static const char *check_lines(Arena *arena, const Source *source) {
    for (uint32_t line = 1; line <= source_line_count(source); line++) {
        Span span = source_line(source, line);
        if (span.end - span.start > LIMIT_LINE_CHARACTERS &&
            utf8_count(source->text + span.start, span.end - span.start) > LIMIT_LINE_CHARACTERS)
            return arena_format(arena, "%s: line %u is longer than the limit of %d characters",
                                source->path, line, LIMIT_LINE_CHARACTERS);
    }
    return NULL;
}

Source *source_decode(Arena *arena, const Host *host, const char *path, const char *bytes,
                      size_t length, const char *encoding, const char **error) {
    Source *source = arena_new(arena, Source);
    *source = (Source){.path = path, .saved = bytes, .saved_length = length};
    if (length > LIMIT_FILE_BYTES) {
        *error = file_too_large(arena, path, LIMIT_FILE_BYTES);
        return NULL;
    }
    source->encoding = encoding_find(arena, host, encoding, bytes, length);
    if (!source->encoding) {
        *error = arena_format(
            arena, "unknown encoding '%s'; name utf-8, utf-16 or a code page such as windows-1250",
            encoding);
        return NULL;
    }
    Text text = decode(arena, source);
    if (seems_binary(text)) {
        *error = arena_format(arena, "%s: this is a binary file, not a program's text", path);
        return NULL;
    }
    index_lines(arena, source, text);
    *error = check_lines(arena, source);
    return *error ? NULL : source;
}

Source *source_load(Arena *arena, const Host *host, const char *path, const char *encoding,
                    const char **error) {
    Text bytes;
    if (!file_read(arena, host, path, &bytes, error))
        return NULL;
    return source_decode(arena, host, path, bytes.bytes, bytes.length, encoding, error);
}

Source *source_from_text(Arena *arena, const char *path, const char *text) {
    static const Encoding utf8 = {.kind = ENCODING_UTF8};
    Source *source = arena_new(arena, Source);
    *source = (Source){.path = path,
                       .saved = arena_copy(arena, text),
                       .saved_length = strlen(text),
                       .encoding = &utf8};
    index_lines(arena, source, decode(arena, source));
    return source;
}

/* Moves the reader, which stands at `*at` in the text, on to `offset`. */
static void reader_seek(Reader *reader, size_t *at, uint32_t offset) {
    const Source *source = reader->source;
    while (*at < offset && *at < source->length && !reader_is_done(reader)) {
        Reader next = *reader;
        uint32_t character = reader_next(&next);
        size_t after = *at;
        if (utf8_next(source->text, source->length, &after) != character)
            return; /* the line end that we added, where the file has padding */
        *reader = next;
        *at = after;
    }
}

/* The saved form of the first line end from the reader on; else of the file's first. */
static Text line_end_near(Arena *arena, Reader reader) {
    Text ending = text_start(arena);
    for (int attempt = 0; attempt < 2; attempt++, reader = reader_start(reader.source))
        while (!reader_is_done(&reader)) {
            size_t before = reader.offset;
            if (reader_next(&reader) == '\n') {
                text_add_bytes(&ending, reader.source->saved + before, reader.offset - before);
                return ending;
            }
        }
    encoding_add(reader.source->encoding, &ending, '\n');
    return ending;
}

static void add_encoded(Text *bytes, Reader reader, const char *text) {
    size_t length = strlen(text);
    Text ending = strchr(text, '\n') ? line_end_near(bytes->arena, reader) : (Text){0};
    for (size_t offset = 0; offset < length;) {
        uint32_t character = utf8_next(text, length, &offset);
        if (character == '\n')
            text_add_bytes(bytes, ending.bytes, ending.length);
        else
            encoding_add(reader.source->encoding, bytes, character == NOT_UTF8 ? '?' : character);
    }
}

static int compare_edits(const void *first_slot, const void *second_slot) {
    const Edit *first = first_slot;
    const Edit *second = second_slot;
    if (first->span.start != second->span.start)
        return first->span.start < second->span.start ? -1 : 1;
    if (first->span.end != second->span.end)
        return first->span.end < second->span.end ? -1 : 1;
    return strcmp(first->text, second->text);
}

Text source_apply_edits(Arena *arena, const Source *source, EditList *edits) {
    array_sort(edits, compare_edits);
    Text bytes = text_start(arena);
    Reader reader = reader_start(source);
    size_t at = 0;
    size_t copied = 0;
    const Edit *previous = NULL;
    array_each (edit, edits) {
        if (previous && (edit->span.start < previous->span.end || !compare_edits(previous, edit)))
            continue;
        previous = edit;
        reader_seek(&reader, &at, edit->span.start);
        text_add_bytes(&bytes, source->saved + copied, reader.offset - copied);
        if (at < edit->span.start) { /* after a last line that was saved without its line end */
            add_encoded(&bytes, reader, "\n");
            at = edit->span.start;
        }
        add_encoded(&bytes, reader, edit->text);
        reader_seek(&reader, &at, edit->span.end);
        copied = reader.offset;
    }
    text_add_bytes(&bytes, source->saved + copied, source->saved_length - copied);
    return bytes;
}

uint32_t source_line_count(const Source *source) {
    return source->length ? (uint32_t)source->line_starts.count : 0;
}

static uint32_t line_at(const Source *source, uint32_t offset) {
    size_t low = 0;
    size_t high = source->line_starts.count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (source->line_starts.items[middle] <= offset)
            low = middle;
        else
            high = middle;
    }
    return (uint32_t)low + 1;
}

Position source_position(const Source *source, uint32_t offset) {
    if (offset >= source->length)
        return (Position){source_line_count(source) + 1, 1};
    uint32_t line = line_at(source, offset);
    uint32_t start = source->line_starts.items[line - 1];
    return (Position){line, (uint32_t)utf8_count(source->text + start, offset - start) + 1};
}

Span source_line(const Source *source, uint32_t line) {
    uint32_t count = source_line_count(source);
    if (line == 0 || line > count)
        return span_of(source, source->length, source->length);
    uint32_t next = line < count ? source->line_starts.items[line] : source->length;
    return span_of(source, source->line_starts.items[line - 1], next - 1);
}

Span span_of(const Source *source, size_t start, size_t end) {
    return (Span){source, (uint32_t)start, (uint32_t)end, NULL};
}

Span span_join(Span first, Span last) {
    if (!first.source)
        return last;
    if (last.source == first.source && last.origin == first.origin && last.end > first.end)
        first.end = last.end;
    return first;
}

char *span_text(Arena *arena, Span span) {
    if (!span.source)
        return arena_copy(arena, "");
    return arena_slice(arena, span.source->text + span.start, span.end - span.start);
}

uint32_t span_line(Span span) {
    return span.source ? line_at(span.source, span.start) : 0;
}

Span span_outermost(Span span) {
    while (span.origin)
        span = *span.origin;
    return span;
}
