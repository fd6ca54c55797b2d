/* Differences that say nothing against either program. Private to simulator/. */
#pragma once

#include "simulator/trial.h"

/* The pins that an adapted line of the first program uses or sets up. */
const bool *find_adapted_pins(const Contest *contest);

/* Whether it has been stated that an event of the first program keeps only its purpose. */
bool is_adapted(const Contest *contest, const Event *event);

/* Why the difference that a trial found may be no fault, or NULL. */
const char *difference_doubt(Arena *arena, Contest *contest, const Stimulus *stimulus,
                             Horizon horizon, const Trial *trial);
