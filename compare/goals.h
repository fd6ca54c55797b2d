/*
 * What runs have shown about the tests of one program: for each result of each test, the run that
 * came nearest to the other result, and the inputs that it had just read. This is the feedback of
 * libFuzzer's value profile and of AFL++'s comparison log.
 */
#pragma once

#include "compare/inputs.h"
#include "compare/runner.h"

enum { READINGS_KEPT = 12, NO_STEP = -1 };

/* An input that a run has read. */
typedef struct {
    InputStep input; /* its value, at the time of the last reading */
    int64_t step;    /* the index of the step that set it, or NO_STEP */
} Reading;

typedef struct {
    uint32_t address;
    Margin margin; /* the nearest so far; no distance before the test has had this result */
    Time time;     /* at which that was */
    const InputPlan *plan;
    Horizon horizon;                 /* within which the plan gets there */
    Reading readings[READINGS_KEPT]; /* the latest first */
    size_t reading_count;

    size_t failures;        /* attempts since it last came nearer; kept by the search */
    int64_t work;           /* likewise kept by the search */
    size_t readings_before; /* in the run that is being watched */
    bool is_improved;
} Goal;

typedef struct {
    Inputs *inputs;
    const Code *code;
    size_t side;
    uint8_t *marks;     /* of all runs, compared or not */
    Goal **by_result;   /* two for each address */
    ARRAY(Goal *) list; /* in the order in which they were met */
    bool *is_wanted;

    /* Of the run that is being watched. */
    RunWatch watch;
    Arena *scratch;
    const InputPlan *plan;
    ARRAY(Reading) readings;
    Map cursors;
    bool has_reached_edge;
    const Goal *focus; /* whose test is to be sampled; or NULL */
    Margin sample;     /* of that test, at the goal's time or just after */
    Time sample_time;  /* NEVER if it was not reached */
} Goals;

void goals_start(Goals *goals, Inputs *inputs, const Code *code, size_t side);

/* Gives the watch for a run of this plan. `focus` may be NULL. */
const RunWatch *goals_watch(Goals *goals, Arena *scratch, const InputPlan *plan, const Goal *focus);

/* Ends the watching. Tells whether the run has reached a new instruction, branch or edge of a test.
 */
bool goals_learn(Goals *goals, const RecordedRun *run);

/* The latest reading that is itself an operand of the test, or NULL. */
const Reading *goal_direct_reading(const Goal *goal);

/* Has random plans use the inputs that came nearest to each test. */
void goals_share_edges(const Goals *goals);

/* What meeting a goal would add. */
typedef enum {
    GAIN_NONE,
    GAIN_EDGE,      /* operands that are just on one side of the test, which shows a wrong limit */
    GAIN_BRANCH,    /* the other result of the test */
    GAIN_STATEMENT, /* that, and statements that have not run */
} Gain;

Gain goal_gain(const Goals *goals, const Goal *goal);
