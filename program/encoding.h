/* The encodings in which people save programs. */
#pragma once

#include "host/host.h"
#include "program/text.h"

typedef enum {
    ENCODING_UTF8,
    ENCODING_UTF16_LITTLE,
    ENCODING_UTF16_BIG,
    ENCODING_PAGE
} EncodingKind;

typedef struct Encoding {
    EncodingKind kind;
    size_t mark_length;    /* of the byte-order mark that the file starts with */
    const uint32_t *upper; /* of a code page: the characters of bytes 128 to 255 */
} Encoding;

/*
 * A byte-order mark decides; then `name`, if given; then the bytes, with Windows-1252 for what is
 * not Unicode. NULL for a name that is neither Unicode nor a single-byte code page.
 */
const Encoding *encoding_find(Arena *arena, const Host *host, const char *name, const char *bytes,
                              size_t length);

/* Decodes the character at `*offset` and steps over it. A broken one gives U+FFFD. */
uint32_t encoding_next(const Encoding *encoding, const char *bytes, size_t length, size_t *offset);

/* Appends a character; "?" where the encoding lacks it. */
void encoding_add(const Encoding *encoding, Text *bytes, uint32_t character);
