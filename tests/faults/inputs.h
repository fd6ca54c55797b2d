/* Blind random inputs: they know which inputs a program reads, and nothing of what it looks for. */
#pragma once

#include "simulator/stimulus.h"

/* Sorted. Each input changes after `gap` on average, until `length` has passed. */
Stimulus inputs_make(Arena *arena, const Program *program, Time gap, Time length, uint64_t *random);
