/* Unruly random programs: jumps into blocks, recursion, shared bytes, wrapping and interrupts. */
#pragma once

#include "program/arena.h"

#include <stdint.h>

/* The dialect is "picaxe", "stickos", "tinybasic" or "piclogo". */
const char *random_program(Arena *arena, const char *dialect, uint64_t seed);
