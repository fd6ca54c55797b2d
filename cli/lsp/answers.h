/* What the server can say about a buffer. Each answer is a new reference, or NULL for nothing. */
#pragma once

#include "cli/lsp/buffer.h"

typedef struct {
    Arena *arena; /* goes with the request */
    const Session *session;
    const Buffer *buffer; /* which has a source */
    const json_t *parameters;
    uint32_t offset;     /* of the parameter "position" */
    const char *refusal; /* an answer sets this to fail with a message */
} Request;

/* findings.c */
json_t *lsp_diagnostics(Arena *arena, const Buffer *buffer);
json_t *lsp_quick_fixes(Request *request);

/* names.c */
const Name *lsp_name_at(const Request *request, Span *place);
json_t *lsp_definition(Request *request);
json_t *lsp_references(Request *request);
json_t *lsp_prepare_rename(Request *request);
json_t *lsp_rename(Request *request);
json_t *lsp_outline(Request *request);

/* completion.c */
json_t *lsp_completion(Request *request);

/* hover.c */
json_t *lsp_hover(Request *request);
