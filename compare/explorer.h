/* The state of a search for inputs, and its two kinds of run. Private to search.c and attempts.c.
 */
#pragma once

#include "compare/generator.h"
#include "compare/goals.h"
#include "compare/tally.h"

/* The usual length of a run, for an effort of 1. */
enum { RUN_STEPS = 16000, RUN_EVENTS = 500 };

#define LONGEST_RUN (SECOND * 3600 * 24 * 10)
#define TIME_AFTER_INPUT (30 * SECOND)

/* A plan on which one program alone has reached something new. */
typedef struct {
    const InputPlan *plan;
    Horizon horizon;
    size_t side;
    const uint8_t *marks;
} Find;

typedef struct {
    Tally *tally;
    int64_t effort, budget; /* work is counted in steps; see Trial */
    Inputs inputs;
    Generator generator;
    Goals goals[2];
    size_t sides;  /* whose goals are pursued */
    int64_t share; /* the length of a random run, in usual runs */
    int64_t power_cycles_left;
    ARRAY(Find) finds; /* that are still to be compared */
    Find cut;          /* the last run that reached something new and was cut short */
} Explorer;

/* Whether the programs differ, too many runs showed nothing, or the work has passed `limit`. */
bool explorer_must_stop(const Explorer *explorer, int64_t limit);

/* `share` times the usual run after what `start` takes, and within the user's time limit. */
Horizon explorer_horizon(const Explorer *explorer, Horizon start, int64_t share, Time time);

/* Long enough for the programs to answer the plan's last input. */
Time explorer_time_for(const Explorer *explorer, const InputPlan *plan);

/* Runs one program alone, and keeps the plan if it reaches anything new. Tells whether it did. */
bool explorer_probe(Explorer *explorer, size_t side, const InputPlan *plan, Horizon horizon,
                    const Goal *focus);

/* Compares both programs, and again across a power cycle if they store data. Gives the first's run.
 */
Run explorer_compare(Explorer *explorer, const InputPlan *plan, Horizon horizon);

/* Compares the finds, those that add most coverage first, until the work passes `limit`. */
void explorer_compare_finds(Explorer *explorer, int64_t limit);

/* attempts.c: makes one attempt at the open goal that has had the least work. False if there is
 * none. */
bool attempt_next_goal(Explorer *explorer, Gain least_gain);

/* Lets the run that was cut short go on for four times as long. False if that would cost too much.
 */
bool attempt_longer_run(Explorer *explorer);
