/* Pairs the words that open, continue and close blocks. */
#pragma once

#include "frontend/picaxe/resolved.h"

typedef struct {
    const PicaxeStatement *opener; /* of the block that this statement continues, closes or exits */
    bool crosses; /* on a loop's opener: it overlaps another block without nesting in it */
} Pairing;

/* One for each statement. A word that belongs to no block is reported, and gets no opener. */
Pairing *picaxe_pair_blocks(Arena *arena, const PicaxeProgram *program, Diagnostics *diagnostics);
