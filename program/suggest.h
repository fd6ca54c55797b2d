/* "Did you mean": offer each known name, then ask for the hint. */
#pragma once

#include "program/arena.h"

/* Start with only `wanted` set. */
typedef struct {
    const char *wanted;
    const char *best; /* NULL while nothing is close */
    size_t distance;
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *candidate);

/* "; did you mean 'best'?", or "". */
const char *suggestion_hint(Arena *arena, const Suggestion *suggestion);
