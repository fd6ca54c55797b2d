/* Assigns each phrase to a numbered line in one of the disk's files. */
#pragma once

#include "translate/emit/tinybasic/writer.h"

/* Phrases between which control passes without a call: a subroutine, with all its entries. */
typedef struct {
    int file;         /* of its first call or RETURN in this round; -1 before that */
    bool spans_files; /* its calls and RETURNs are in several files, so calls save theirs */
    LineSet returns, return_targets; /* the lines of its RETURNs, and those that they lead to */
} CallGroup;

typedef struct {
    int file, number; /* of its line; the previous round's until this round places it */
    bool is_far;      /* its jump leads into another file */
    LineSet sources;  /* the lines of the jumps that lead here from earlier files */
    CallGroup *group;
} PhrasePlace;

typedef struct {
    size_t number_digits;
    bool aligns_sections; /* each section starts at a multiple of ten */
    bool has_remarks;
    const char *file_stack; /* holds the files of open calls, four bits each; NULL for one file */
} LayoutStyle;

typedef struct {
    const char *text;
    size_t bytes; /* that it takes once every number in it is as wide as it may get */
    size_t statements;
    size_t first, end;     /* its phrases */
    const Phrase *exit;    /* the jump or the RETURN that ends it, if any */
    bool awaits_statement; /* it ends with THEN */
    bool is_closed;        /* nothing more would run if it were added */
    bool omits_spaces;     /* to make it fit */
    bool may_fall_through; /* control may pass to the next line */
    int file, number;
} PackedLine;

typedef struct {
    Arena *arena;
    const Device *device;
    LayoutStyle style;
    const PhraseList *phrases;
    PhrasePlace *places; /* by phrase */
    ARRAY(PackedLine) lines;
    bool has_changed;
} Layout;

/* lines.c: the fullest line that starts with this phrase. */
PackedLine line_fill(const Layout *layout, size_t first);

/* layout.c: the last line's file may be past the end of the disk. `heading` becomes REM lines. */
Layout layout_make(const TinyWriter *writer, const StringList *heading, LayoutStyle style);
