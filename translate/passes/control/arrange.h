/* The steps of turning jumps into structure. */
#pragma once

#include "translate/passes/passes.h"

/* Merges consecutive conditional jumps to one label into a single test. */
void join_tests(Program *program, Block *block);

/* Makes `if a then if b` one test, where that is safe and stays short. */
void conditional_join_inner(Program *program, Statement *conditional);

/* Turns code that the main program jumps to, and that jumps back, into routines that it calls. */
void call_actions(Translation *translation);

/* Splits the program into the main program followed by routines, with no jump between them. */
void separate_routines(Translation *translation);

/*
 * Finds the loops and orders the code, in the block and in all within it. Afterwards every jump
 * leads forward, to a label of its own block or of one around it.
 */
void arrange_jumps(Translation *translation, Block *block);

/* Turns forward jumps into conditionals, breaks and continues, and their labels into comments. */
void fold_jumps(Translation *translation, Block *block);
