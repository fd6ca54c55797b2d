/* A block cut into pieces that can stand in any order, and the graph of the jumps between them. */
#pragma once

#include "program/digraph.h"
#include "translate/passes/passes.h"

/*
 * A piece is a routine, or starts with a label and never runs off its end. The first is where the
 * block starts, and nothing jumps to it.
 */
typedef struct {
    Program *program;
    ARRAY(Block) list;
    Map numbers;   /* by label */
    Digraph jumps; /* an edge for each GOTO; those to later pieces come first */
} Pieces;

/*
 * Cuts before each label and after each statement that holds a jump. No jump may lead into a nested
 * block. Running off the block becomes a jump to `after`, which the caller places.
 */
Pieces pieces_cut(Program *program, const Block *block, Label *after);

Label *pieces_label(const Pieces *pieces, size_t number);

/* The number of the piece that the label starts, or NO_NODE. */
size_t pieces_find(const Pieces *pieces, const Label *label);

/* The statements of these pieces, in this order. */
Block pieces_join(const Pieces *pieces, const VertexList *numbers);
Block pieces_join_all(const Pieces *pieces);

/* The numbers of the marked pieces, in ascending order. */
VertexList pieces_marked(const Pieces *pieces, const bool *marks);
bool *pieces_new_marks(const Pieces *pieces);

/* The graph of the jumps, with an edge for each call as well. */
Digraph pieces_with_calls(const Pieces *pieces);

/* Marks the pieces that are called or that a handler starts. */
bool *pieces_called(const Pieces *pieces);

/* A copy of the pieces; `renamed` maps each old label to its new one. */
Block pieces_copy(const Pieces *pieces, const VertexList *numbers, Map *renamed);

/* Redirects each GOTO whose label is a key of `renamed` to that key's value. */
void block_redirect(const Block *block, const Map *renamed);

/* Appends a chain of tests that jumps to `labels[state - 1]`. */
void build_dispatch(Builder out, Variable *state, const LabelList *labels);

/* Appends `state = number`, with a comment that names the label for which the number stands. */
void build_state(Builder out, Variable *state, size_t number, const Label *label);
