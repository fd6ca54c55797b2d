/* What the preprocessor's files share: preprocess.c reads lines, macros.c substitutes in them. */
#pragma once

#include "frontend/picaxe/preprocess/expansion.h"
#include "program/map.h"

typedef enum { PIECE_NAME, PIECE_STRING, PIECE_SPACE, PIECE_COMMENT, PIECE_OTHER } PieceKind;

/* One use of a macro, within the uses that led to it. */
typedef struct MacroUse {
    const struct Macro *macro;
    Span span;
    const struct MacroUse *outer;
} MacroUse;

/* The smallest part of a line that the preprocessor tells apart. */
typedef struct {
    PieceKind kind;
    uint32_t length;
    const char *text;
    Span span;           /* nowhere for text that is in no file */
    const MacroUse *use; /* that produced it */
} Piece;
typedef ARRAY(Piece) PieceList;

/* Some pieces of a list. */
typedef struct {
    const Piece *at, *end;
} TextPieces;

typedef struct Macro {
    Name *name;
    bool is_block; /* #macro, not #define */
    bool takes_brackets;
    bool is_comment; /* its whole text is one, so a use switches off the rest of its line */
    size_t parameter_count;
    Map parameters; /* lower-case name to its position, a size_t */
    ARRAY(PieceList) lines;
} Macro;

typedef struct {
    Span span;
    bool is_active, was_taken, has_else;
} Conditional;

typedef struct {
    Arena *arena;
    const Source *source;
    const ReadOptions *options;
    const Device *device;
    Diagnostics *diagnostics;
    Expansion *expansion;

    Map macros;
    Macro *recording; /* the #macro whose lines are being read */
    ARRAY(Conditional) conditionals;
    Text key;           /* see piece_key */
    PieceList *capture; /* takes the output while a directive's operands are expanded */
    size_t work;        /* counts toward LIMIT_EXPANDED_BYTES */
    int depth;
} Preprocessor;

/* Appends the pieces of the line at `offset`, with those that continue it. Gives its end. */
size_t pieces_scan(Arena *arena, PieceList *pieces, const char *text, size_t offset, Span file);
TextPieces pieces_of(const PieceList *list);

/* Without spaces at either end, or a comment. */
TextPieces pieces_trim(TextPieces pieces);
char *pieces_text(Arena *arena, TextPieces pieces);
bool pieces_start_with(TextPieces pieces, char mark);

/* The piece in lower case; valid until the next call. */
const char *piece_key(Preprocessor *preprocessor, const Piece *piece);

/* Charges for work done; false once the limit is passed, or the input is otherwise refused. */
bool preprocessor_spend(Preprocessor *preprocessor, size_t bytes);

/* Obeys a directive, or expands a line unless it is switched off. True if it was expanded. */
bool preprocessor_line(Preprocessor *preprocessor, TextPieces line, bool starts_new_line);

/* From the operands of #define or #macro. NULL, after a finding, for malformed ones. */
Macro *macro_define(Preprocessor *preprocessor, TextPieces operands, Span directive, bool is_block);
void macro_define_text(Preprocessor *preprocessor, const char *name, const char *text);
void macro_add_line(Preprocessor *preprocessor, Macro *macro, TextPieces line);

/* The macro that a name stands for, or NULL. Notes the use. */
const Macro *macro_find(Preprocessor *preprocessor, const Piece *name);

/* Writes the pieces to the output, with every macro replaced. */
void macros_expand(Preprocessor *preprocessor, TextPieces pieces);
