#include "frontend/tinybasic/storage.h"

#include <stdio.h>
#include <string.h>

enum { FIRST_KEYWORD = 0xA0, PRIVATE_USE = 0xE000 };

static const char *const keywords[] = {
    "PRINT", "IF",  "THEN", "GOTO",   "INPUT", "LET",   "GOSUB", "RETURN", "CLEAR", "LIST",
    "RUN",   "END", "TIME", "CURSOR", "PUTCH", "GETCH", "INKEY", "FILE",   "DISK",  "DELAY",
    "BEEP",  "REM", "AINP", "DINP",   "DOUT",  "I2CW",  "I2CR",  "COPY",
};

/* Whether letters may be a keyword at some point of a line. */
typedef enum { IN_CODE, IN_STRING, IN_ESCAPE, IN_REMARK } Context;

bool storage_is_keyword(uint8_t byte) {
    return byte >= FIRST_KEYWORD && byte < FIRST_KEYWORD + COUNT_OF(keywords);
}

/* The byte of the keyword that the text starts with, or 0. */
static uint8_t keyword_byte(const char *text, size_t length) {
    for (size_t index = 0; length > 0 && index < COUNT_OF(keywords); index++) {
        const char *word = keywords[index];
        if ((text[0] & ~0x20) == word[0] && strlen(word) <= length &&
            string_compare_any_case(text, word, strlen(word)) == 0)
            return (uint8_t)(FIRST_KEYWORD + index);
    }
    return 0;
}

const char *storage_keyword_at(const char *text, size_t length) {
    uint8_t byte = keyword_byte(text, length);
    return byte ? keywords[byte - FIRST_KEYWORD] : NULL;
}

int storage_byte(uint32_t character) {
    if (character >= PRIVATE_USE && character < PRIVATE_USE + END_OF_LINE)
        return (int)(character - PRIVATE_USE);
    return character < 0x80 ? (int)character : -1;
}

static Context context_after(Context context, uint8_t byte) {
    if (context == IN_STRING)
        return byte == '"' ? IN_CODE : byte == '\\' ? IN_ESCAPE : IN_STRING;
    if (context != IN_CODE)
        return context == IN_ESCAPE ? IN_STRING : IN_REMARK;
    if (storage_is_keyword(byte) && string_equals(keywords[byte - FIRST_KEYWORD], "REM"))
        return IN_REMARK;
    return byte == '"' ? IN_STRING : IN_CODE;
}

Text storage_encode(Arena *arena, const char *text, size_t length) {
    Text bytes = text_start(arena);
    Context context = IN_CODE;
    for (size_t offset = 0; offset < length;) {
        int byte = context == IN_CODE ? keyword_byte(text + offset, length - offset) : 0;
        if (byte) {
            offset += strlen(keywords[byte - FIRST_KEYWORD]);
            offset += offset < length && text[offset] == ' ';
        } else {
            uint32_t character = utf8_next(text, length, &offset);
            byte = storage_byte(character == '\t' && context == IN_CODE ? ' ' : character);
            byte = byte < 0 ? '?' : byte;
        }
        text_add_byte(&bytes, (char)byte);
        context = context_after(context, (uint8_t)byte);
    }
    return bytes;
}

/* Letters that only spell a keyword, perhaps with the start of a real one, are not one. */
static bool spells_keyword(const uint8_t *bytes, size_t count) {
    char letters[LINE_BYTES + sizeof "RETURN"] = "";
    size_t length = 0;
    for (; length < count && bytes[length] < FIRST_KEYWORD; length++)
        letters[length] = (char)bytes[length];
    if (length < count && storage_is_keyword(bytes[length]))
        snprintf(letters + length, sizeof letters - length, "%s",
                 keywords[bytes[length] - FIRST_KEYWORD]);
    return keyword_byte(letters, strlen(letters)) != 0;
}

void storage_decode(Text *listing, const uint8_t line[LINE_BYTES]) {
    Context context = IN_CODE;
    for (size_t index = 0; index < LINE_BYTES && line[index] != END_OF_LINE; index++) {
        uint8_t byte = line[index];
        bool misleads = context == IN_CODE && spells_keyword(line + index, LINE_BYTES - index);
        if (context == IN_CODE && storage_is_keyword(byte))
            text_format(listing, "%s ", keywords[byte - FIRST_KEYWORD]);
        else if (byte < ' ' || byte > '~' || misleads)
            text_add_character(listing, (uint32_t)PRIVATE_USE + byte);
        else
            text_add_byte(listing, (char)byte);
        context = context_after(context, byte);
    }
}
