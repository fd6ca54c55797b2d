/* The programs in a Markdown lesson: fenced blocks tagged with a dialect, a device or "basic". */
#pragma once

#include "frontend/frontend.h"

typedef struct {
    const char *dialect;  /* that the tag names; NULL for "basic" */
    const Device *device; /* likewise, or NULL */
    Span tag;
    Span body;          /* the whole lines between the fences */
    const char *margin; /* what each of them starts with: indentation and quote marks */
    Source *source;     /* the program: those lines without the margin, under the lesson's path */
    uint32_t borrowed_lines; /* that were put before them, from other blocks */
} CodeBlock;
typedef ARRAY(CodeBlock) CodeBlockList;

bool markdown_has_path(Arena *arena, const char *path);
CodeBlockList markdown_blocks(Arena *arena, const Source *lesson, Rules *rules);

/* The lesson's text without its fenced blocks, whatever their tags. */
const char *markdown_prose(Arena *arena, const Source *lesson);

/* How to read a block: as a fragment, in its tag's dialect, and otherwise as the lesson says. */
ReadOptions markdown_options(const CodeBlock *block, const ReadOptions *lesson);

/*
 * A block tagged "basic" whose text does not tell its dialect has `previous`, that of the block
 * before it. Gives false for another language's, or the first of a lesson, which is left alone.
 */
bool markdown_choose_dialect(Arena *arena, const CodeBlock *block, const char *previous,
                             ReadOptions *options);

/* Moves a finding, with its related places and its fix, into the lesson. */
void markdown_move(Arena *arena, const CodeBlock *block, Diagnostic *diagnostic);
