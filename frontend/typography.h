/* Curly quotes, dashes and hard spaces, which word processors put in the place of ASCII. */
#pragma once

#include "program/diagnostic.h"

typedef struct {
    const char *const *comment_signs; /* in lower case, up to a NULL; a word must stand alone */
    bool has_strings;                 /* between double quotes */
    bool has_escapes;                 /* a backslash in a string hides the next character */
} Lexicon;

/*
 * A copy of the source's text, with the same offsets, in which each such character outside strings
 * and comments is its ASCII twin, padded with spaces. Each line that has some gets one finding,
 * with a fix.
 */
char *typography_fold(Arena *arena, const Source *source, const Lexicon *lexicon,
                      Diagnostics *diagnostics);
