/* A document that is open in the editor, and places in it as the protocol writes them. */
#pragma once

#include "library/session.h"

#include <jansson.h>

/* One version of the text with all that is known of it. An edit makes a new one. */
typedef struct Buffer {
    Arena *arena; /* its own, which holds the buffer too */
    const char *uri, *language;
    int64_t version;
    Text text;
    Settings settings;
    Inspection inspection;
    struct Buffer *next;
} Buffer;

/* Checks the text, with settings that are read anew. `language` is the editor's name for it. */
Buffer *buffer_new(const Session *session, const char *uri, const char *language, int64_t version,
                   Text text);

/* Whether the span lies in the buffer's own text. */
bool buffer_holds(const Buffer *buffer, Span span);

/* Whether it also reaches from `offset` or before, to `offset` or after. */
bool buffer_covers(const Buffer *buffer, Span span, uint32_t offset);

/* The text once a change is made: its "text" takes the place of its "range", or else of all. */
Text text_after_change(Text text, const json_t *change);

/* Lines and UTF-16 units count from 0. A position past an end stands for that end. */
uint32_t position_to_offset(const Source *source, const json_t *position);

/* Each gives a new reference. */
json_t *range_json(Span span);
json_t *location_json(const Buffer *buffer, Span span);

/* A workspace edit. Every edit lies in the buffer. */
json_t *edits_json(const Buffer *buffer, const EditList *edits);
