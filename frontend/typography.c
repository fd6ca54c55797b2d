#include "frontend/typography.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    uint32_t character;
    char ascii;
    const char *name;
} Lookalike;

static const Lookalike lookalikes[] = {
    {0x201C, '"', "a curly quote"},
    {0x201D, '"', "a curly quote"},
    {0x201E, '"', "a curly quote"},
    {0x2033, '"', "a double prime"},
    {0x2018, '\'', "a curly quote"},
    {0x2019, '\'', "a curly quote"},
    {0x201A, '\'', "a curly quote"},
    {0x00B4, '\'', "an accent"},
    {0x2010, '-', "a hyphen"},
    {0x2011, '-', "a hyphen"},
    {0x2012, '-', "a dash"},
    {0x2013, '-', "a dash"},
    {0x2014, '-', "a dash"},
    {0x2212, '-', "a minus sign"},
    {0x00D7, '*', "a times sign"},
    {0x00A0, ' ', "a hard space"},
    {0x2002, ' ', "a wide space"},
    {0x2003, ' ', "a wide space"},
    {0x2007, ' ', "a hard space"},
    {0x2009, ' ', "a thin space"},
    {0x202F, ' ', "a hard space"},
    {0x3000, ' ', "a wide space"},
    {0x200B, ' ', "an invisible space"},
    {0xFEFF, ' ', "an invisible space"},
};

typedef struct {
    Arena *arena;
    const Source *source;
    const Lexicon *lexicon;
    Diagnostics *diagnostics;
    char *text;
    Diagnostic *finding; /* of the current line */
} Folding;

static const Lookalike *lookalike_of(uint32_t character) {
    for (size_t index = 0; character >= 0x80 && index < COUNT_OF(lookalikes); index++)
        if (lookalikes[index].character == character)
            return &lookalikes[index];
    return NULL;
}

/* The padding goes before a quote that opens, so that it never falls inside the string. */
static void fold(Folding *folding, const Lookalike *lookalike, size_t start, size_t end,
                 bool pads_after) {
    memset(folding->text + start, ' ', end - start);
    folding->text[pads_after ? start : end - 1] = lookalike->ascii;
    Span span = span_of(folding->source, start, end);
    if (!folding->finding)
        folding->finding = diagnostics_add(
            folding->diagnostics, "typographic-character", span,
            "%s (U+%04X) stands where the device needs %s", lookalike->name, lookalike->character,
            lookalike->ascii == ' ' ? "a plain space"
                                    : arena_format(folding->arena, "%c", lookalike->ascii));
    diagnostic_fix(folding->arena, folding->finding, "Use plain ASCII", span,
                   arena_format(folding->arena, "%c", lookalike->ascii));
}

static bool is_word_byte(char byte) {
    return isalnum((unsigned char)byte) || byte == '_';
}

static bool starts_comment(const Folding *folding, size_t offset) {
    const char *here = folding->text + offset;
    for (const char *const *sign = folding->lexicon->comment_signs; sign && *sign; sign++) {
        size_t length = strlen(*sign);
        if (string_compare_any_case(here, *sign, length) != 0)
            continue;
        bool follows_letter = offset > 0 && (isalpha((unsigned char)here[-1]) || here[-1] == '_');
        if (!is_word_byte(**sign) || (!follows_letter && !is_word_byte(here[length])))
            return true;
    }
    return false;
}

/*
 * Gives the offset after a string. Within one that a plain quote both opens and closes, curly
 * quotes are text; otherwise the first of them closes it.
 */
static size_t skip_string(Folding *folding, size_t offset, size_t end, bool opened_plainly) {
    bool is_plain = opened_plainly && memchr(folding->text + offset, '"', end - offset);
    while (offset < end) {
        size_t start = offset;
        uint32_t character = utf8_next(folding->text, end, &offset);
        const Lookalike *lookalike = lookalike_of(character);
        if (character == '"')
            break;
        if (character == '\\' && folding->lexicon->has_escapes && offset < end)
            utf8_next(folding->text, end, &offset);
        if (lookalike && lookalike->ascii == '"' && !is_plain) {
            fold(folding, lookalike, start, offset, true);
            break;
        }
    }
    return offset;
}

static void fold_line(Folding *folding, size_t offset, size_t end) {
    folding->finding = NULL;
    while (offset < end && !starts_comment(folding, offset)) {
        size_t start = offset;
        const Lookalike *lookalike = lookalike_of(utf8_next(folding->text, end, &offset));
        if (lookalike)
            fold(folding, lookalike, start, offset, false);
        if (lookalike && starts_comment(folding, offset - 1))
            return;
        if (folding->text[offset - 1] == '"' && folding->lexicon->has_strings)
            offset = skip_string(folding, offset, end, !lookalike);
    }
}

char *typography_fold(Arena *arena, const Source *source, const Lexicon *lexicon,
                      Diagnostics *diagnostics) {
    Folding folding = {
        arena, source, lexicon, diagnostics, arena_slice(arena, source->text, source->length),
        NULL};
    for (uint32_t line = 1; line <= source_line_count(source); line++) {
        Span span = source_line(source, line);
        if (utf8_count(source->text + span.start, span.end - span.start) != span.end - span.start)
            fold_line(&folding, span.start, span.end);
    }
    return folding.text;
}
