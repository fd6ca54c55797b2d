#include "frontend/picaxe/preprocess/expansion.h"

#include <stdlib.h>
#include <string.h>

static bool continues(const Segment *last, Span span) {
    return last->is_copy && last->span.source == span.source && last->span.origin == span.origin &&
           last->span.end == span.start;
}

void expansion_add(Expansion *expansion, const char *text, size_t length, Span span) {
    Segment segment = {(uint32_t)expansion->text.length, span.end - span.start == length, span};
    text_add_bytes(&expansion->text, text, length);
    if (expansion->segments.count && segment.is_copy &&
        continues(&array_last(&expansion->segments), span))
        array_last(&expansion->segments).span.end = span.end;
    else
        array_push(expansion->text.arena, &expansion->segments, segment);
}

Span expansion_span(const Expansion *expansion, size_t *cursor, uint32_t start, uint32_t end) {
    while (*cursor + 1 < expansion->segments.count &&
           expansion->segments.items[*cursor + 1].offset <= start)
        ++*cursor;
    const Segment *segment = &expansion->segments.items[*cursor];
    Span span = segment->span;
    if (segment->is_copy) {
        span.start += start - segment->offset;
        if (span.start + (end - start) < span.end)
            span.end = span.start + (end - start);
    }
    return span;
}

Span expansion_join(Span first, Span last) {
    for (const Span *from = &first; from; from = from->origin) {
        for (const Span *to = &last; to; to = to->origin) {
            if (from->source != to->source || from->origin != to->origin)
                continue;
            bool is_argument = from != &first && to->end <= from->end;
            return is_argument ? first : span_join(*from, *to);
        }
    }
    return first;
}

bool picaxe_parse_number(const char *text, int64_t *value, Radix *radix) {
    const char *digits = "0123456789";
    int base = 10;
    *radix = RADIX_DECIMAL;
    if (text[0] == '$' || (text[0] == '0' && (text[1] == 'x' || text[1] == 'X'))) {
        text += text[0] == '$' ? 1 : 2;
        digits = "0123456789abcdefABCDEF";
        base = 16;
        *radix = RADIX_HEX;
    } else if (text[0] == '%') {
        text++;
        digits = "01";
        base = 2;
        *radix = RADIX_BINARY;
    }
    unsigned long long number = strtoull(text, NULL, base);
    *value = number > UINT32_MAX ? UINT32_MAX : (int64_t)number;
    return *text && !text[strspn(text, digits)];
}
