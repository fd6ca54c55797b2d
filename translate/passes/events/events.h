/* The passes for what happens beside the main program. Each file's opening has its method. */
#pragma once

#include "translate/passes/passes.h"

/* Tasks become routines that take turns, each running up to its next delay. */
void interleave_tasks(Translation *translation);

/* A restart of the chip, or of the only task, becomes a jump to the top. */
void replace_restarts(Translation *translation);

/* Unless the target has handlers of every kind that the program uses, it polls for all of them. */
void poll_handlers(Translation *translation);
