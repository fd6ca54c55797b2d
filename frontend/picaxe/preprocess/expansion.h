/* A program's text with its includes and macros filled in, and where each byte of it came from. */
#pragma once

#include "frontend/frontend.h"
#include "frontend/picaxe/resolved.h"

/* Text from `offset` up to the next segment. It is a copy of the span, or else stands for it. */
typedef struct {
    uint32_t offset;
    bool is_copy;
    Span span;
} Segment;

typedef struct {
    Text text;
    ARRAY(Segment) segments;
    PicaxeDirectiveList directives;
    ARRAY(Span) comments;
    ARRAY(Name *) macros;
    const Device *named_device; /* by #picaxe */
    bool depends_on_part;       /* it tests a name such as _08M2 */
    bool lacks_include;
    bool has_gaps; /* an include or a use of a macro is missing from the text */
} Expansion;

/*
 * Runs the preprocessor for `device`; without one, for the part that the text names. The result is
 * of no use if `diagnostics` holds a refusal.
 */
Expansion *picaxe_preprocess(Arena *arena, const Source *source, const ReadOptions *options,
                             const Device *device, Diagnostics *diagnostics);

void expansion_add(Expansion *expansion, const char *text, size_t length, Span span);

/* Where a stretch of the text came from. `*cursor` starts at 0; offsets must not go backward. */
Span expansion_span(const Expansion *expansion, size_t *cursor, uint32_t start, uint32_t end);

/* From one span to another, either of which may lie in a macro that is used between them. */
Span expansion_join(Span first, Span last);

/* A decimal, $hex, 0xhex or %binary number; false for other text. Saturates at UINT32_MAX. */
bool picaxe_parse_number(const char *text, int64_t *value, Radix *radix);
