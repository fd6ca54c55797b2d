/* The two halves of turning jumps into structure. */
#pragma once

#include "translate/passes/passes.h"

/*
 * Finds the loops and orders the code, in the block and in all within it. Afterwards every jump
 * leads forward, to a label of its own block or of one around it. `*state` is made if it is needed.
 */
void arrange_jumps(Translation *translation, Block *block, Variable **state);

/* Turns such jumps into conditionals, breaks and continues, and their labels into comments. */
void fold_jumps(Translation *translation, Block *block);
