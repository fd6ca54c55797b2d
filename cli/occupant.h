/*
 * The file that stands where a translation would go. Among the user's sources, it may be replaced
 * only if an earlier run wrote it, and nothing but its text can show that.
 */
#pragma once

#include "translate/port.h"

typedef enum {
    OCCUPANT_NONE,      /* or a lesson without programs that would not change */
    OCCUPANT_SAME_PORT, /* this very translation */
    OCCUPANT_PORT,      /* an earlier translation */
    OCCUPANT_UNKNOWN,   /* it holds no program to judge by */
    OCCUPANT_FOREIGN
} Occupant;

/* `port` has an output. */
Occupant occupant_of(Arena *arena, const char *path, const TranslationResult *port,
                     const ReadOptions *options);
