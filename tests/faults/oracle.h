/*
 * Whether a fault changes behaviour, decided by plain runs on one device. It must share nothing
 * with the comparison that it tests. planted_faults.py states the method.
 */
#pragma once

#include "program/model.h"

typedef struct Oracle Oracle;

/* Makes up the inputs for a port, which has to outlive the oracle. */
Oracle *oracle_new(Arena *arena, Program *port, uint64_t seed);

/* How the mutant behaves otherwise than the port, and on what input; NULL if no run shows it. */
const char *oracle_find_change(Arena *arena, Oracle *oracle, Program *mutant);
