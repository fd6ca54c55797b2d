/*
 * One run of two programs on one stimulus, in paced time (see pace.h). The first runs ahead and
 * sets the horizon; the second is held against it event by event. Private to simulator/.
 */
#pragma once

#include "simulator/compare.h"

typedef struct {
    const CompareOptions *options;
    const Code *codes[2];
    const Device *screen; /* on which both are taken to draw, or NULL */
    Arena *arena;         /* of `pairs`, which grow as outputs are guessed */
    PinPairList pairs;
    const bool *adapted_pins; /* of the first, by index */
} Contest;

typedef struct {
    Time time;
    int64_t steps[2];
    size_t events;
    unsigned patience; /* reads of an input within one instant, before a stall */
} Horizon;

typedef enum {
    TRIAL_AGREES,
    TRIAL_DIFFERS,
    TRIAL_LAGS,  /* the second ran out of steps, and agreed until then */
    TRIAL_HANGS, /* likewise, and it had long done nothing that shows */
} TrialResult;

typedef struct {
    TrialResult result;
    Difference difference; /* without settings; also where it lags or hangs */
    size_t matched;        /* events */
    Time time;             /* up to which they agree */
    Run runs[2];
    uint8_t *marks[2];
    const Statement *expected; /* of the first's event that was not matched, or NULL */
    bool has_stalled;          /* the first, before the difference */
    uint64_t digest;           /* of the first's events */
} Trial;

Trial trial_run(Arena *arena, Contest *contest, const Stimulus *stimulus, Horizon horizon);

/* The first program alone: only its run, its marks and the digest are filled in. */
Trial trial_lead(Arena *arena, Contest *contest, const Stimulus *stimulus, Horizon horizon);
