/* A file as the user saved it, and places in it. */
#pragma once

#include "host/host.h"
#include "program/array.h"
#include "program/encoding.h"

typedef struct Source {
    const char *path;
    const char *text; /* UTF-8 with "\n" line ends and no NUL; ends with "\n" unless empty */
    uint32_t length;
    ARRAY(uint32_t) line_starts;

    const char *saved; /* the bytes on disk */
    size_t saved_length;
    const Encoding *encoding;
} Source;

/* Bytes `start` up to `end` of a source's text. A zeroed span is nowhere. */
typedef struct Span {
    const Source *source;
    uint32_t start, end;
    const struct Span *origin; /* the macro use or the include that brought this text in */
} Span;

/* Both count from 1; the column in characters. */
typedef struct {
    uint32_t line, column;
} Position;

typedef struct {
    Span span;
    const char *text;
} Edit;
typedef ARRAY(Edit) EditList;

/*
 * Decodes saved bytes. `encoding` is a name such as "windows-1250", or NULL to tell from the bytes.
 * Gives NULL and the cause in `*error` for a binary file, an unknown encoding or a limit passed.
 */
Source *source_decode(Arena *arena, const Host *host, const char *path, const char *bytes,
                      size_t length, const char *encoding, const char **error);
Source *source_load(Arena *arena, const Host *host, const char *path, const char *encoding,
                    const char **error);

/* For UTF-8 text that we made or were sent; no limit applies. */
Source *source_from_text(Arena *arena, const char *path, const char *text);

/*
 * The saved bytes with edits applied, in the file's own encoding and line ends. Edits are sorted in
 * place; one that overlaps an earlier one is left out.
 */
Text source_apply_edits(Arena *arena, const Source *source, EditList *edits);

uint32_t source_line_count(const Source *source);
Position source_position(const Source *source, uint32_t offset);

/* A line without its line end. */
Span source_line(const Source *source, uint32_t line);

Span span_of(const Source *source, size_t start, size_t end);
Span span_join(Span first, Span last);
char *span_text(Arena *arena, Span span);

/* The line on which a span starts; 0 for nowhere. */
uint32_t span_line(Span span);

/* The place in the main file that a span comes from, through every macro and include. */
Span span_outermost(Span span);
