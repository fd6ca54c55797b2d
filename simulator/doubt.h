/* Differences that say nothing against either program. Private to simulator/. */
#pragma once

#include "simulator/trial.h"

/* Why the difference that a trial found may be no fault, or NULL. */
const char *difference_doubt(Arena *arena, Contest *contest, const Stimulus *stimulus,
                             Horizon horizon, const Trial *trial);
