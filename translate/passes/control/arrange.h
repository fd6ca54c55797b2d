/* The steps of turning jumps into structure. */
#pragma once

#include "translate/passes/passes.h"

/* Tests that follow each other and lead to one label become one test. */
void join_tests(Program *program, Block *block);

/* Makes `if a then if b` one test, where that is safe and stays short. */
void conditional_join_inner(Program *program, Statement *conditional);

/* Has the main program call the stretches of code that it jumps to and that jump back. */
void call_actions(Translation *translation);

/* Leaves the main program and then routines, with no jump from one to another. */
void separate_routines(Translation *translation);

/*
 * Finds the loops and orders the code, in the block and in all within it. Afterwards every jump
 * leads forward, to a label of its own block or of one around it.
 */
void arrange_jumps(Translation *translation, Block *block);

/* Turns such jumps into conditionals, breaks and continues, and their labels into comments. */
void fold_jumps(Translation *translation, Block *block);
