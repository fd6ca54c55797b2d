/* What the names that a user chose tell of the intent behind them. */
#pragma once

#include "program/arena.h"

#include <stdbool.h>

/* Whether they start alike, or a word of one stands in the other: `level` and `raw_level`. */
bool names_are_related(Arena *arena, const char *first, const char *second);

/* Whether it says that it is one byte of a word: `msb`, `adcHi`, `sum_l`. */
bool name_is_of_a_half(Arena *arena, const char *name);
