/* Where each phrase stands among the lines and files of the disk. */
#pragma once

#include "translate/emit/tinybasic/writer.h"

typedef struct {
    uint64_t words[FILE_LINES / 64];
} LineSet;

/* Phrases between which control passes without a call: a subroutine, with all its entries. */
typedef struct {
    int file;   /* of its first call or RETURN in this round; -1 before that */
    bool roams; /* its calls and RETURNs lie in several files, so each call notes its own */
    LineSet returns, landings; /* the lines of its RETURNs, and those that they lead to */
} Group;

typedef struct {
    int file, number; /* of its line; from the round before, until this one gets there */
    bool is_far;      /* its jump leads into another file */
    LineSet sources;  /* the lines of the jumps that lead here from earlier files */
    Group *group;
} Seat;

typedef struct {
    size_t number_digits;
    bool is_roomy; /* each section starts at a multiple of ten */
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
    bool is_tight;         /* it has no room for spaces */
    bool may_go_on;        /* control may pass to the next line */
    int file, number;
} TinyLine;

typedef struct {
    Arena *arena;
    const Device *device;
    LayoutStyle style;
    const PhraseList *phrases;
    Seat *seats; /* by phrase */
    ARRAY(TinyLine) lines;
    bool has_changed;
} Layout;

/* lines.c: the fullest line that starts with this phrase. */
TinyLine line_fill(const Layout *layout, size_t first);

/* layout.c: the last line's file may lie beyond the disk. The heading is remarks. */
Layout layout_make(const TinyWriter *writer, const StringList *heading, LayoutStyle style);
