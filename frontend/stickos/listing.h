/* The lines that the firmware would hold after a file had been typed at its prompt. */
#pragma once

#include "frontend/frontend.h"
#include "frontend/stickos/node.h"
#include "program/map.h"

typedef struct {
    int64_t number;
    size_t order;    /* in which it was typed */
    Span span;       /* of the statement, or else of the line */
    Node *statement; /* NULL on a line with only a comment */
    Node *comment;   /* from `//` on */
    bool is_deletion;
} ListingLine;
typedef ARRAY(ListingLine *) LineList;

typedef struct {
    Arena *arena;
    Rules *rules;
    const Device *device;
    Diagnostics *diagnostics;

    LineList lines; /* by number */
    ARRAY(Span) comments;
    bool has_gaps;       /* a line was refused */
    bool has_block_gaps; /* and it may have opened or closed a block */
    Map refused_words;   /* words of refused lines, which those may have declared */
} Listing;

/* Takes a numbered listing, an unnumbered one or a terminal capture. */
void stickos_read_listing(Listing *listing, const Source *source);

size_t stickos_word_length(const char *text);

/* Whether the text starts with a command of the prompt, such as `run` or `save`. */
bool stickos_is_prompt_command(const char *text);

/* ---- refusals.c ---- */

/* The keyword that the firmware finds at the start of the text, or NULL. */
const Command *stickos_keyword_at(const Listing *listing, const char *text);

/* Reports a statement that does not parse. `text` is that of `statement`. */
void stickos_report_syntax(Listing *listing, Span statement, const char *text, Span fault);

/* Whether the firmware stores a statement that parses; if not, reports why. */
bool stickos_accepts(Listing *listing, const Node *statement);

/* Whether the firmware would find the keyword in the text, as it does even within `a_to_b`. */
bool stickos_finds_keyword(const char *text, const char *keyword);

/* What a pin needs for the use that a `pin` node names; 0 if there is no such use. */
unsigned stickos_pin_capability(const Node *pin);

/* ---- size.c ---- */

/* The bytes of code memory that a line takes. */
int64_t stickos_line_size(const ListingLine *line);
