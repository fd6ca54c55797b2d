/* What the text around a lesson's programs says of things that the translation has changed. */
#pragma once

#include "frontend/markdown.h"
#include "translate/result.h"

/* Adds a note wherever the prose names a pin that has moved, or a command or board that is gone. */
void prose_review(Arena *arena, TranslationResult *lesson, const CodeBlockList *blocks,
                  Rules *rules);

/* Letters, digits and underscores, with a dot before a digit, as in "C.1". */
typedef struct {
    const char *start;
    size_t length;
} ProseWord;

/* Steps to the next word; false at the end of the string. Start with a length of 0. */
bool word_next(ProseWord *word);
