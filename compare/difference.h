/* Where two programs first differ, in words, with the input that shows it. */
#pragma once

#include "compare/traces.h"

/* What one program does at that point. */
typedef struct {
    Span span;
    Time time;        /* NEVER for doing nothing */
    const char *text; /* "C.1 goes high" */
} Action;

typedef struct {
    Action actions[2];
    StringList settings; /* the input, as arguments of `--set` */
    uint64_t seed;       /* of the random numbers; 0 if they play no part */
} Difference;

Difference difference_of(Arena *arena, const TraceMatch *match, const Recording *first,
                         const Recording *second, const Stimulus *stimulus);

/* "at 500.25 ms C.1 goes high". */
const char *action_sentence(Arena *arena, const Action *action);

/* "with no input", or "with --set C.3=1@600ms ...", quoted for a shell; at most so many settings.
 */
const char *difference_input(Arena *arena, const Difference *difference, size_t most);
