/* Which loops have no delay of their own, and so must yield or poll. */
#pragma once

#include "translate/passes/passes.h"

typedef struct {
    Map loop_labels;    /* that a later statement jumps back to */
    Map waiting_labels; /* a call of which starts by waiting */
} Loops;

Loops loops_survey(Program *program);

/* Whether a loop or the label of one stands at `index`, and a pass may meet no delay. */
bool loops_is_busy(const Loops *loops, const Block *block, size_t index);
