/* The passes that change how control flows. Each file's opening comment has its method. */
#pragma once

#include "translate/passes/passes.h"

/* Spells out what happens at the end of the main program, and drops declarations. */
void close_program(Translation *translation);

/* A routine that is all that the main program calls becomes the main program. */
void unwrap_main(Translation *translation);

/* Drops the code that no run reaches, and says so in a comment. */
void prune(Translation *translation);

/* Remarks on the lines that rest on an assumption or on the speed of the chip. */
void mark_assumptions(Translation *translation);

/* Skips the calls that the source would, for lack of room on its stack. */
void limit_calls(Translation *translation);

/* Remarks on recursion, which the two devices may cut short at different depths. */
void mark_recursion(Translation *translation);

/* Results go through variables, unless the target has them. */
void lower_results(Translation *translation);

/* These three, in this order, leave only globals and the parameters that the target can keep. */
void clear_locals(Translation *translation);
void bind_references(Translation *translation);
void lower_frames(Translation *translation);

/* Jump tables become conditionals, unless the target has tables that can hold them. */
void expand_tables(Translation *translation);

/* Every `for` becomes one of the target's, or a plain loop. */
void convert_for_loops(Translation *translation);

/* A subroutine that jumps back into the program that calls it returns instead. */
void replace_escapes(Translation *translation);

/* Leaves the main program and then routines, with loops, conditionals and breaks for all jumps. */
void structure_jumps(Translation *translation);

/* The same for a source that has only jumps and a target that has both, if it costs nothing. */
void structure_plain_jumps(Translation *translation);

/* A `continue` becomes a jump. */
void replace_continues(Translation *translation);

/* A break from any loop but the innermost becomes a jump. */
void replace_outer_breaks(Translation *translation);

/* Such a break sets a flag, which each loop on its way out tests. */
void flag_outer_breaks(Translation *translation);

/* Every block and routine becomes labels and jumps. */
void flatten_blocks(Translation *translation);

/* A loop that is left early becomes a routine, and its breaks become returns. */
void outline_loops(Translation *translation);

/* Removes the jumps, labels and empty blocks that other passes have left behind. */
void tidy(Translation *translation);
