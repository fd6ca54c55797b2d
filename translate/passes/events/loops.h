/* Which loops have no delay of their own, and so must yield or poll. */
#pragma once

#include "translate/passes/passes.h"

typedef struct {
    Map loop_labels;    /* labels that a later statement jumps back to */
    Map waiting_labels; /* labels whose code starts with a delay */
} Loops;

Loops loops_survey(Program *program);

/* Whether the statement at `index` starts a loop in which an iteration may have no delay. */
bool loops_is_busy(const Loops *loops, const Block *block, size_t index);
