/* The porting report: one page that needs no other file, with a chapter for each translation. */
#pragma once

#include "translate/result.h"

typedef struct {
    const char *path;
    const char *status, *summary; /* for the index */
    size_t urgency;
    const char *body; /* HTML */
    size_t number;    /* on its page */
} Chapter;

Chapter chapter_of(Arena *arena, const TranslationResult *port);

/* Start with only `arena` set. */
typedef struct {
    Arena *arena;
    ARRAY(Chapter) chapters;
} Page;

/* Keeps a copy. */
void page_add(Page *page, const Chapter *chapter);

/* Several chapters get an index, and what needs attention comes first. */
Text page_text(Page *page);
