/* A JSON file of the user's, whose faults are reported with file, place and cause. */
#pragma once

#include "host/host.h"
#include "rules/outline.h"
#include "rules/schema.h"

typedef struct {
    const char *path;
    Excerpt text;
    const json_t *json; /* lives as long as the arena */
} Document;

/* With a `schema`, the name of a file in rules/schemas, also validates the document. */
bool document_read(Arena *arena, const Host *host, const char *path, const char *schema,
                   Document *document, const char **error);

/* Likewise with another limit than LIMIT_FILE_BYTES. */
bool document_read_within(Arena *arena, const Host *host, const char *path, const char *schema,
                          size_t limit, Document *document, const char **error);

/* "path:line:column" of a member. */
const char *document_place(Arena *arena, const Document *document, const JsonPath *path);

/* "board.json:4:5: pins/C.2/leg: expected integer, found string". */
const char *document_fault(Arena *arena, const Document *document, Fault fault);
