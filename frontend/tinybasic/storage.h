/*
 * How Tiny BASIC lines lie in the EEPROM. A keyword and the space after it are one byte, and so is
 * every other character. In a listing, a byte that no key types stands as the private-use character
 * U+E000 plus its value.
 */
#pragma once

#include "program/text.h"

enum { DISK_FILES = 16, FILE_LINES = 128, LINE_BYTES = 32, END_OF_LINE = 0xFF };

/* A set of line numbers. */
typedef struct {
    uint64_t words[FILE_LINES / 64];
} LineSet;

static inline bool line_set_has(const LineSet *set, int number) {
    return number < FILE_LINES && set->words[number / 64] >> number % 64 & 1;
}

static inline void line_set_add(LineSet *set, int number) {
    set->words[number / 64] |= (uint64_t)1 << number % 64;
}

/* The bytes that hold `length` bytes of listing text, which starts after the line's number. */
Text storage_encode(Arena *arena, const char *text, size_t length);

/* Appends the listing text of a stored line. Encoding that gives the same bytes again. */
void storage_decode(Text *listing, const uint8_t line[LINE_BYTES]);

/* The byte that stands for a character, or -1 if the device has none. */
int storage_byte(uint32_t character);

bool storage_is_keyword(uint8_t byte);

/* The keyword that the text starts with, in any letter case; or NULL. */
const char *storage_keyword_at(const char *text, size_t length);
