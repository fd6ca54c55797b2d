/*
 * The syntax of one line, copied out of tree-sitter's tree. A sub is lowered once for each kind of
 * caller, and these nodes are cheaper to revisit than the originals.
 */
#pragma once

#include "program/source.h"

typedef struct Node {
    const char *type;  /* as in grammar.js */
    const char *field; /* its field in the parent, or "" */
    const char *text;  /* of a node without children */
    Span span;
    bool is_noted; /* this use of a name has been recorded */
    struct Node *first, *next;
} Node;

typedef struct LineParser LineParser;

/* `text` stands for the source's text, offset for offset. */
LineParser *stickos_parser_new(Arena *arena, const char *text);

/* The `line` node; or NULL, with the place where it goes wrong in `*fault`. */
Node *stickos_parse(LineParser *parser, Span line, Span *fault);

const struct TSLanguage *tree_sitter_stickos(void);

/* Both take NULL for `node`. */
bool node_is(const Node *node, const char *type);
Node *node_field(const Node *node, const char *field);

/* Whether the field holds that word. */
bool node_says(const Node *node, const char *field, const char *word);

/* The value of a number or a character, wrapped to 32 bits. */
int64_t node_number(const Node *node);

/* What stands inside any brackets. */
Node *node_unwrap(Node *node);
