/* How much of a program the compared runs reached. */
#pragma once

#include "simulator/code.h"

/* Whether an analysis has proved that a statement never runs. */
typedef struct {
    void *context;
    bool (*holds)(void *context, const Statement *statement); /* NULL if none is known to be dead */
} DeadTest;

typedef struct {
    size_t statements, statements_reached; /* without those that are dead */
    size_t branches, branches_reached;     /* a test has two */
    NumberList unreached_lines;            /* of the main file, in order */
} Coverage;

/* `marks` are those that runs have left on the instructions. */
Coverage coverage_of(Arena *arena, const Code *code, const uint8_t *marks, DeadTest is_dead);

/* By address: whether the instruction stands for a statement that may run. */
const bool *live_statements(Arena *arena, const Code *code, DeadTest is_dead);

/* Adds a part of a document, whose first line is line `first_line` of the whole. */
void coverage_add(Arena *arena, Coverage *sum, const Coverage *part, uint32_t first_line);
