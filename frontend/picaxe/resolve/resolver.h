/*
 * What the files that resolve a program share: resolve.c walks the statements, match.c matches one
 * against a shape, names.c gives words their meaning, and lint.c checks what has matched.
 */
#pragma once

#include "frontend/picaxe/resolve/tokens.h"

/* A pin that lacks a needed capability outweighs many lesser signs of another part. */
enum { MISFIT_OF_UNFIT_PIN = 1000 };

/* What a word means on this part. */
typedef struct {
    bool is_known;
    bool is_command, is_reserved;
    const PicaxeBuiltin *builtin;
    PicaxeSymbol *symbol;
    const Token *definition;       /* of that symbol */
    const Token *later_definition; /* a `symbol` line that has not been reached */
    Diagnostic *clash;             /* the finding that the program's own name is reserved */
    const char *hint;              /* kept, since looking for one is slow */
} Meaning;

typedef struct {
    Arena *arena;
    const Device *device;
    Rules *rules;
    Diagnostics *diagnostics;
    const Tokens *tokens;
    PicaxeProgram *program;
    Meaning *meanings; /* by Word.index */
    bool is_fragment;
    bool may_lack_names; /* so an unknown name is not reported */
    bool is_trial;       /* only errors are reported, and their text is not used */
    size_t hint_count;
    size_t misfits; /* see PicaxeFit */
} Resolver;

/* The outcome of matching a statement's tokens against one form. */
typedef struct {
    Resolver *resolver;
    const Token *at;
    char bracket;
    ARRAY(PicaxeOperand) operands;
    ARRAY(const Token *) sources;  /* the token of each operand */
    ARRAY(const Element *) places; /* and its place in the shape */
    const Token *furthest;         /* where matching got to before it failed */
    StringList expected;           /* there */
} Match;

/* True if the form takes the tokens from `start` up to where a statement may end. */
bool match_form(Match *match, const Form *form, const Token *start);

Meaning *meaning_of(Resolver *resolver, const Word *word);

/* Whether a statement may begin at this token with no colon before it. */
bool starts_statement(Resolver *resolver, const Token *token);

/* Makes a symbol, or a label. Gives NULL for a name that the program has defined already. */
PicaxeSymbol *names_define(Resolver *resolver, const Token *name, PicaxeOperand meaning);

/* Adds to each reserved-word finding the fix that renames every use. */
void names_offer_renaming(Resolver *resolver);

/* `wanted` is "command", "label" or "name". The hint is "" if no such word is near. */
const char *names_hint(Resolver *resolver, const Word *word, const char *wanted);
void names_report_unknown(Resolver *resolver, const Token *token, const char *wanted);

/* Whether a part has something; for listing the parts that do. */
typedef bool PartTest(const Resolver *resolver, const Device *device, const void *subject);
PartTest part_is_among; /* `subject` is a StringList of tags */
void names_report_unsupported(Resolver *resolver, Span span, const char *what, PartTest *has,
                              const void *subject);

/* Once the whole program is resolved: its tasks, its handler, its slot and its preloads. */
void lint_program(Resolver *resolver);

/* Reports what a statement's row rules out, though its shape allows it. */
void lint_restrictions(Resolver *resolver, const PicaxeStatement *statement);

/* Resolves the pins of a matched statement, and reports what is wrong with its operands. */
void lint_statement(Resolver *resolver, PicaxeStatement *statement, const Match *match);
