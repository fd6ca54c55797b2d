/*
 * Whether two programs behave alike: the same console bytes and hardware events in the same order,
 * with delays of the same length. It is testing, not proof. docs/simulator.md has the method.
 */
#pragma once

#include "simulator/pairing.h"
#include "simulator/simulator.h"

typedef struct {
    PinPairList pins;  /* that are known to belong together */
    bool guesses_pins; /* the rest, by their names and their order of use */

    /*
     * For a translation, by line of the first program: whether a difference has been stated there.
     * NULL if it has been stated nowhere. Line 0 stands for the program as a whole.
     */
    const bool *adapted_lines;

    const Stimulus *stimulus; /* the only one to try; NULL to make them up */
    uint64_t seed;
    Time time_limit; /* of a run; 0 to fit it to the stimulus */
    unsigned effort; /* 1 takes some milliseconds; the work grows in proportion */
} CompareOptions;

typedef enum { VERDICT_NOT_RUN, VERDICT_SAME, VERDICT_DIFFERENT } Verdict;

/* What one program does at the point where the two part. */
typedef struct {
    Span span;
    Time time;        /* NEVER for doing nothing */
    const char *text; /* "C.1 goes high" */
} Deed;

typedef struct {
    Deed deeds[2];
    StringList settings; /* the input that brings it on, as arguments of `--set` */
} Difference;

typedef struct {
    Verdict verdict;
    const char *doubt;   /* why there is no verdict */
    bool has_difference; /* also one that is in doubt */
    Difference difference;

    size_t runs, events;
    Time time; /* in all */
    Coverage coverage[2];
    PinPairList pins;

    Stimulus samples[2]; /* one that is worth looking at, on the pins of each program */
} Comparison;

Comparison compare_programs(Arena *arena, const Program *first, const Program *second,
                            const CompareOptions *options);

/* "same", "different" or "not-run". */
const char *verdict_name(Verdict verdict);

/* "at 500.25 ms C.1 goes high". */
const char *deed_sentence(Arena *arena, const Deed *deed);

/* "with no input", or "with --set C.3=1@600ms ...", quoted for a shell. */
const char *difference_input(Arena *arena, const Difference *difference);
