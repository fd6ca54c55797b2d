/* The statements of a syntax tree as runs of tokens, which are the same for every part. */
#pragma once

#include "frontend/picaxe/preprocess/expansion.h"
#include "frontend/picaxe/resolve/shape.h"
#include "program/map.h"

/* One spelling, in lower case, of a name or a mark. */
typedef struct {
    size_t index;
    const char *text;
    const Command *command; /* with aliases followed */
    PicaxeWordRows rows;    /* of this spelling */
    FormList forms;         /* of the command; compiled on first use */
    bool may_be_builtin;
    bool is_jump_target; /* it is used as a label, whatever else it means */
} Word;

typedef enum {
    TOKEN_NAME,
    TOKEN_LABEL,
    TOKEN_NUMBER,
    TOKEN_STRING,
    TOKEN_MARK,
    TOKEN_END, /* of a statement */
} TokenKind;

typedef struct {
    TokenKind kind;
    bool ends_line;
    Span span;
    Word *word;       /* of a name, a label or a mark */
    const char *text; /* as written, not NUL-terminated */
    uint32_t length;
} Token;

typedef struct {
    size_t token;     /* how many tokens come before it */
    const char *text; /* "" for a blank line */
    bool is_trailing; /* on the line of the token before it */
} Comment;

typedef struct {
    Arena *arena;
    const Expansion *expansion;
    ARRAY(Token) list; /* empty, or ends with a TOKEN_END */
    ARRAY(Comment) comments;
    Map words;
    size_t word_count, statement_count;
    Word *assignment; /* the command that a statement without one means */
} Tokens;

const struct TSLanguage *tree_sitter_picaxe(void);

Tokens *picaxe_tokens(Arena *arena, Rules *rules, const Expansion *expansion);

bool token_is(const Token *token, const char *text);

/* For a message: the token in quotes, or "the end of the statement". */
const char *token_describe(Arena *arena, const Token *token);

/* The bytes of a string token, with escapes replaced. False if the string is not closed. */
bool token_string(const Token *token, Text *bytes);
