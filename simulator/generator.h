/*
 * Makes up inputs for two programs. Values lie on and beside the numbers that either compares with,
 * each in turn, with random ones between. Programs live at different speeds, so each stimulus has
 * another mean time between changes.
 */
#pragma once

#include "simulator/pairing.h"

typedef struct {
    const Survey *first, *second;
    const PinPairList *pairs;
    NumberList boundaries;
    size_t *turns; /* for each of the first's sources, how many boundaries it has been given */
    uint64_t random;
    size_t made;
    int64_t favourite; /* a value that all sources of this stimulus get often, so that they meet */
    Time reach;        /* how far the last run that was cut short got, or 0; kept by the caller */
} Generator;

Generator generator_start(Arena *arena, const Survey *first, const Survey *second,
                          const PinPairList *pairs, uint64_t seed);

/* Whether one stimulus can give another run than the next. */
bool generator_matters(const Generator *generator);

/* The next stimulus, sorted, on the pins of the first program; `length` times as long as usual. */
Stimulus generator_next(Arena *arena, Generator *generator, size_t length);
