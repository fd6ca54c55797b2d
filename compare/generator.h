/*
 * Makes up inputs at random. Values lie on and beside the numbers that either program compares
 * with, each in turn, with random ones between. Programs live at different speeds, so each plan has
 * another mean time between changes.
 */
#pragma once

#include "compare/inputs.h"

typedef struct {
    const Inputs *inputs;
    NumberList boundaries;
    NumberList turns; /* for each source, how many boundaries it has been given */
    uint64_t random;
    size_t made;
    int64_t favourite; /* a value that all sources of this plan get often, so that they meet */
    Time reach;        /* how far the last run that was cut short got, or 0; kept by the caller */
} Generator;

Generator generator_start(const Inputs *inputs, uint64_t seed);

/* From 0 up to, but not including, `limit`. */
int64_t generator_below(Generator *generator, int64_t limit);

/* A new plan, sorted; `length` times as long as usual. */
InputPlan generator_plan(Arena *arena, Generator *generator, size_t length);

/* Adds about `count` changes for each source after the time `from`, and sorts the plan. */
void generator_extend(Arena *arena, Generator *generator, InputPlan *plan, Time from, size_t count);
