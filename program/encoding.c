#include "program/encoding.h"

#include <string.h>

enum { REPLACEMENT = 0xFFFD, PAGE_HALF = 128 };

/* Bytes 128 to 159, where Windows-1252 differs from Unicode. */
static const uint16_t windows_1252[] = {
    0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178,
};

static const Encoding *make(Arena *arena, Encoding value) {
    Encoding *encoding = arena_new(arena, Encoding);
    *encoding = value;
    return encoding;
}

static const Encoding *default_page(Arena *arena) {
    uint32_t *upper = arena_new_many(arena, uint32_t, PAGE_HALF);
    for (uint32_t index = 0; index < PAGE_HALF; index++)
        upper[index] = index < COUNT_OF(windows_1252) ? windows_1252[index] : PAGE_HALF + index;
    return make(arena, (Encoding){ENCODING_PAGE, 0, upper});
}

/* Asks the host for a code page, which must give most upper bytes a character of their own. */
static const Encoding *named_page(Arena *arena, const Host *host, const char *name) {
    uint32_t *upper = arena_new_many(arena, uint32_t, PAGE_HALF);
    if (!*name || !host->decode || host->decode(host->context, name, upper))
        return NULL;
    size_t defined = 0;
    for (size_t index = 0; index < PAGE_HALF; index++) {
        defined += upper[index] != 0;
        upper[index] = upper[index] ? upper[index] : REPLACEMENT;
    }
    return defined > PAGE_HALF / 2 ? make(arena, (Encoding){ENCODING_PAGE, 0, upper}) : NULL;
}

static const Encoding *named(Arena *arena, const Host *host, const char *name) {
    static const struct {
        const char *name;
        EncodingKind kind;
    } unicode[] = {{"utf-8", ENCODING_UTF8},
                   {"utf8", ENCODING_UTF8},
                   {"ascii", ENCODING_UTF8},
                   {"utf-16", ENCODING_UTF16_LITTLE},
                   {"utf-16le", ENCODING_UTF16_LITTLE},
                   {"utf-16be", ENCODING_UTF16_BIG}};
    for (size_t index = 0; index < COUNT_OF(unicode); index++)
        if (string_equals_any_case(name, unicode[index].name))
            return make(arena, (Encoding){.kind = unicode[index].kind});
    return named_page(arena, host, string_equals_any_case(name, "latin-1") ? "latin1" : name);
}

static bool is_utf8(const char *bytes, size_t length) {
    for (size_t offset = 0; offset < length;)
        if ((unsigned char)bytes[offset] < PAGE_HALF)
            offset++;
        else if (utf8_next(bytes, length, &offset) == NOT_UTF8)
            return false;
    return true;
}

/* Program text is mostly ASCII, so in UTF-16 every other byte is zero. */
static bool has_zeros_at(const char *bytes, size_t length, size_t parity) {
    size_t pairs = length / 2 < 256 ? length / 2 : 256;
    size_t matches = 0;
    for (size_t pair = 0; pair < pairs; pair++)
        matches += bytes[2 * pair + parity] == 0 && bytes[2 * pair + 1 - parity] != 0;
    return pairs > 1 && matches * 2 > pairs;
}

const Encoding *encoding_find(Arena *arena, const Host *host, const char *name, const char *bytes,
                              size_t length) {
    const Encoding *wanted = name ? named(arena, host, name) : NULL;
    if (name && !wanted)
        return NULL;
    if (length >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0)
        return make(arena, (Encoding){ENCODING_UTF8, 3, NULL});
    if (length >= 2 && memcmp(bytes, "\xFF\xFE", 2) == 0)
        return make(arena, (Encoding){ENCODING_UTF16_LITTLE, 2, NULL});
    if (length >= 2 && memcmp(bytes, "\xFE\xFF", 2) == 0)
        return make(arena, (Encoding){ENCODING_UTF16_BIG, 2, NULL});
    if (wanted)
        return wanted;
    if (has_zeros_at(bytes, length, 1))
        return make(arena, (Encoding){.kind = ENCODING_UTF16_LITTLE});
    if (has_zeros_at(bytes, length, 0))
        return make(arena, (Encoding){.kind = ENCODING_UTF16_BIG});
    return is_utf8(bytes, length) ? make(arena, (Encoding){.kind = ENCODING_UTF8})
                                  : default_page(arena);
}

static uint32_t unit_at(const Encoding *encoding, const char *bytes, size_t offset) {
    uint32_t first = (unsigned char)bytes[offset];
    uint32_t second = (unsigned char)bytes[offset + 1];
    return encoding->kind == ENCODING_UTF16_BIG ? first << 8 | second : second << 8 | first;
}

static uint32_t utf16_next(const Encoding *encoding, const char *bytes, size_t length,
                           size_t *offset) {
    if (*offset + 2 > length) {
        unsigned char odd = (unsigned char)bytes[(*offset)++];
        return odd < ' ' ? odd : REPLACEMENT;
    }
    uint32_t unit = unit_at(encoding, bytes, *offset);
    *offset += 2;
    if ((unit & 0xF800) != 0xD800)
        return unit;
    uint32_t low = *offset + 2 <= length ? unit_at(encoding, bytes, *offset) : 0;
    if (unit >= 0xDC00 || (low & 0xFC00) != 0xDC00)
        return REPLACEMENT;
    *offset += 2;
    return 0x10000 + ((unit & 0x3FF) << 10 | (low & 0x3FF));
}

uint32_t encoding_next(const Encoding *encoding, const char *bytes, size_t length, size_t *offset) {
    if (encoding->kind == ENCODING_UTF8) {
        uint32_t character = utf8_next(bytes, length, offset);
        return character == NOT_UTF8 ? REPLACEMENT : character;
    }
    if (encoding->kind != ENCODING_PAGE)
        return utf16_next(encoding, bytes, length, offset);
    unsigned char byte = (unsigned char)bytes[(*offset)++];
    return byte < PAGE_HALF ? byte : encoding->upper[byte - PAGE_HALF];
}

static void add_unit(const Encoding *encoding, Text *bytes, uint32_t unit) {
    bool is_big = encoding->kind == ENCODING_UTF16_BIG;
    text_add_byte(bytes, (char)(is_big ? unit >> 8 : unit));
    text_add_byte(bytes, (char)(is_big ? unit : unit >> 8));
}

static char page_byte(const Encoding *encoding, uint32_t character) {
    if (character < PAGE_HALF)
        return (char)character;
    for (uint32_t index = 0; index < PAGE_HALF; index++)
        if (encoding->upper[index] == character)
            return (char)(PAGE_HALF + index);
    return '?';
}

void encoding_add(const Encoding *encoding, Text *bytes, uint32_t character) {
    if (encoding->kind == ENCODING_UTF8) {
        text_add_character(bytes, character);
    } else if (encoding->kind == ENCODING_PAGE) {
        text_add_byte(bytes, page_byte(encoding, character));
    } else if (character < 0x10000) {
        add_unit(encoding, bytes, character);
    } else {
        add_unit(encoding, bytes, 0xD800 + ((character - 0x10000) >> 10));
        add_unit(encoding, bytes, 0xDC00 + (character & 0x3FF));
    }
}
