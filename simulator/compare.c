/* Trials on one stimulus after another, until every branch is reached or the effort is spent. */
#include "simulator/compare.h"

#include "program/limits.h"
#include "program/walk.h"
#include "simulator/doubt.h"
#include "simulator/generator.h"

#include <string.h>

/* For an effort of 1. A program without inputs has one run, which gets it all. */
enum {
    STEPS_IN_ALL = 400000,
    EVENTS_IN_ALL = 12000,
    RUN_SHARE = 24,
    LONG_RUN_SHARE = 4, /* the last of the fewest runs goes on until counters overflow */
    LONG_RUN_LENGTH = 20,
    FEWEST_RUNS = 8,
    MOST_RUNS = 42,
};

enum {
    PATIENCE = 24,
    USUAL_SLOWDOWN = 30,   /* steps of the second program for one of the first */
    WORST_SLOWDOWN = 2000, /* where each operation is built from smaller ones */
    STEPS_TO_SET_UP = 50000,
    MOST_SHRINKS = 120,
    MOST_SETTINGS_TOLD = 16,
};

#define QUIET_TIME (3600 * SECOND)
#define TIME_AFTER_INPUT (30 * SECOND)

typedef struct {
    Arena *arena;
    Contest contest;
    Generator generator;
    Comparison result;
    uint8_t *marks[2];
    int64_t steps;
    size_t sample_events;
    bool has_finished_a_run;
} Comparer;

const char *verdict_name(Verdict verdict) {
    static const char *const names[] = {"not-run", "same", "different"};
    return names[verdict];
}

const char *deed_sentence(Arena *arena, const Deed *deed) {
    if (deed->time >= NEVER)
        return deed->text;
    bool is_late = deed->time >= SECOND;
    return arena_format(arena, "at %.10g %s %s",
                        (double)deed->time / (double)(is_late ? SECOND : MILLISECOND),
                        is_late ? "s" : "ms", deed->text);
}

const char *difference_input(Arena *arena, const Difference *difference) {
    Text text = text_start(arena);
    text_add(&text, difference->settings.count ? "with" : "with no input");
    const StringList *settings = &difference->settings;
    for (size_t index = 0; index < settings->count && index < MOST_SETTINGS_TOLD; index++)
        text_format(&text, strpbrk(settings->items[index], "\"*") ? " --set '%s'" : " --set %s",
                    settings->items[index]);
    if (settings->count > MOST_SETTINGS_TOLD)
        text_format(&text, " and %zu more, which the JSON lists",
                    settings->count - MOST_SETTINGS_TOLD);
    return text.bytes;
}

static Horizon horizon_for(const Comparer *comparer, const Stimulus *stimulus, int64_t share) {
    const CompareOptions *options = comparer->contest.options;
    bool is_alone = share == 1;
    int64_t steps = (int64_t)options->effort * STEPS_IN_ALL / share;
    Horizon horizon = {.time = QUIET_TIME,
                       .steps = {steps, steps * (is_alone ? 4 : USUAL_SLOWDOWN / 4)},
                       .events = (size_t)(options->effort * EVENTS_IN_ALL / share),
                       .patience = PATIENCE};
    if (options->time_limit)
        horizon.time = options->time_limit;
    else if (stimulus->changes.count && !is_alone)
        horizon.time = array_last(&stimulus->changes).time * 2 + TIME_AFTER_INPUT;
    return horizon;
}

/* A program that seems to hang is given all the steps that a right one could need. */
static Trial run_trial(Comparer *comparer, Arena *scratch, const Stimulus *stimulus,
                       Horizon *horizon) {
    Trial trial = trial_run(scratch, &comparer->contest, stimulus, *horizon);
    if (trial.result != TRIAL_HANGS)
        return trial;
    Horizon longer = *horizon;
    longer.events = trial.matched + 1;
    int64_t lead = trial_lead(scratch, &comparer->contest, stimulus, longer).runs[0].steps;
    longer.steps[1] = trial.runs[1].steps + lead * WORST_SLOWDOWN + STEPS_TO_SET_UP;
    if (longer.steps[1] > LIMIT_SIMULATED_STEPS / 2)
        return trial;
    *horizon = longer;
    trial = trial_run(scratch, &comparer->contest, stimulus, longer);
    if (trial.result == TRIAL_HANGS)
        trial.result = TRIAL_DIFFERS;
    return trial;
}

static void keep_sample(Comparer *comparer, const Stimulus *stimulus) {
    Comparison *result = &comparer->result;
    result->samples[0] = *stimulus;
    result->samples[0].changes = (Stimulus){0}.changes;
    array_each (change, &stimulus->changes)
        stimulus_add(comparer->arena, &result->samples[0], *change);
}

static void keep_difference(Comparer *comparer, const Trial *trial, const Stimulus *stimulus) {
    Arena *arena = comparer->arena;
    Difference *difference = &comparer->result.difference;
    comparer->result.has_difference = true;
    *difference = trial->difference;
    Time until = 0;
    for (Deed *deed = difference->deeds; deed < difference->deeds + 2; deed++) {
        deed->text = arena_copy(arena, deed->text);
        until = deed->time > until && deed->time < NEVER ? deed->time : until;
    }
    difference->settings = stimulus_settings(arena, stimulus, until);
    keep_sample(comparer, stimulus);
}

/* The stimulus without some of its changes. Those at the start stay, so that no pin floats. */
static Stimulus without(Arena *arena, const Stimulus *stimulus, size_t start, size_t end) {
    Stimulus fewer = *stimulus;
    fewer.changes = (Stimulus){0}.changes;
    const Change *changes = stimulus->changes.items;
    for (size_t index = 0; index < stimulus->changes.count; index++) {
        Time time = changes[index].time;
        if (!time || time < changes[start].time || time > changes[end - 1].time)
            stimulus_add(arena, &fewer, changes[index]);
    }
    return fewer;
}

/* Drops ever smaller stretches of the input, for as long as a sure difference remains. */
static void shrink(Comparer *comparer, Arena *arena, Stimulus stimulus, Horizon horizon) {
    size_t tries = 0;
    for (size_t size = stimulus.changes.count; size; size /= 2) {
        for (size_t end = stimulus.changes.count; end >= size && tries < MOST_SHRINKS;
             end -= size) {
            end = end < stimulus.changes.count ? end : stimulus.changes.count;
            if (end < size)
                break;
            Stimulus fewer = without(arena, &stimulus, end - size, end);
            if (fewer.changes.count == stimulus.changes.count)
                continue;
            Arena *scratch = arena_create();
            Trial trial = trial_run(scratch, &comparer->contest, &fewer, horizon);
            tries++;
            if (trial.result == TRIAL_DIFFERS &&
                !difference_doubt(scratch, &comparer->contest, &fewer, horizon, &trial)) {
                stimulus = fewer;
                keep_difference(comparer, &trial, &stimulus);
            }
            arena_destroy(scratch);
        }
    }
}

static void weigh_difference(Comparer *comparer, Arena *scratch, const Stimulus *stimulus,
                             Horizon horizon, const Trial *trial) {
    Comparison *result = &comparer->result;
    const char *doubt = difference_doubt(scratch, &comparer->contest, stimulus, horizon, trial);
    if (doubt && result->has_difference)
        return;
    keep_difference(comparer, trial, stimulus);
    result->doubt = doubt ? arena_copy(comparer->arena, doubt) : NULL;
    if (doubt)
        return;
    result->verdict = VERDICT_DIFFERENT;
    if (!comparer->contest.options->stimulus)
        shrink(comparer, scratch, *stimulus, horizon);
}

static void add_marks(Comparer *comparer, size_t side, const uint8_t *marks) {
    const Code *code = comparer->contest.codes[side];
    for (size_t address = 0; address < code->instructions.count; address++)
        comparer->marks[side][address] |= marks[address];
}

static void try_stimulus(Comparer *comparer, Arena *scratch, const Stimulus *stimulus,
                         int64_t share) {
    Comparison *result = &comparer->result;
    Horizon horizon = horizon_for(comparer, stimulus, share);
    Trial trial = run_trial(comparer, scratch, stimulus, &horizon);
    comparer->steps += trial.runs[0].steps + trial.runs[1].steps;
    comparer->has_finished_a_run |= trial.result == TRIAL_AGREES &&
                                    trial.runs[0].outcome != OUTCOME_STEP_LIMIT &&
                                    trial.runs[0].outcome != OUTCOME_FAULT;
    if (trial.runs[0].outcome == OUTCOME_STOPPED && share == RUN_SHARE)
        comparer->generator.reach = trial.time;
    result->runs++;
    result->events += trial.matched;
    result->time += trial.time < horizon.time ? trial.time : horizon.time;
    if (trial.result == TRIAL_DIFFERS)
        weigh_difference(comparer, scratch, stimulus, horizon, &trial);
    if (!result->has_difference &&
        (result->runs == 1 || (!comparer->sample_events && trial.matched))) {
        keep_sample(comparer, stimulus);
        comparer->sample_events = trial.matched;
    }
    add_marks(comparer, 1, trial.marks[1]);
    horizon.events = trial.matched;
    if (trial.result == TRIAL_AGREES) /* otherwise the first ran further than was compared */
        add_marks(comparer, 0, trial.marks[0]);
    else
        add_marks(comparer, 0, trial_lead(scratch, &comparer->contest, stimulus, horizon).marks[0]);
}

static bool is_done(const Comparer *comparer) {
    const Comparison *result = &comparer->result;
    size_t effort = comparer->contest.options->effort;
    if (result->verdict == VERDICT_DIFFERENT || result->runs >= effort * MOST_RUNS ||
        comparer->steps >= 2 * (int64_t)effort * STEPS_IN_ALL ||
        result->events >= effort * EVENTS_IN_ALL)
        return true;
    if (result->runs < effort * FEWEST_RUNS)
        return false;
    Coverage coverage = code_coverage(comparer->contest.codes[0], comparer->marks[0]);
    return coverage.branches_reached == coverage.branches &&
           coverage.statements_reached == coverage.statements;
}

static void try_all(Comparer *comparer) {
    const CompareOptions *options = comparer->contest.options;
    bool is_alone = options->stimulus || !generator_matters(&comparer->generator);
    do {
        Arena *scratch = arena_create();
        bool is_long = comparer->result.runs + 1 == FEWEST_RUNS;
        Stimulus stimulus =
            options->stimulus
                ? *options->stimulus
                : generator_next(scratch, &comparer->generator,
                                 is_long ? LONG_RUN_LENGTH * (options->effort / 4 + 1) : 1);
        try_stimulus(comparer, scratch, &stimulus,
                     is_alone  ? 1
                     : is_long ? LONG_RUN_SHARE
                               : RUN_SHARE);
        arena_destroy(scratch);
    } while (!is_alone && !is_done(comparer));
}

static void find_drawing(void *context, Statement *statement) {
    *(bool *)context |=
        statement->kind == STATEMENT_SCREEN_CURSOR || statement->kind == STATEMENT_SCREEN_PUT;
}

/* The device whose screen the other's terminal stands for, or NULL. */
static const Device *shared_screen(const Program *first, const Program *second) {
    bool has_screen[2] = {device_limit(first->device, "screen_rows") > 0,
                          device_limit(second->device, "screen_rows") > 0};
    bool draws = false;
    if (has_screen[0] == has_screen[1])
        return NULL;
    if (has_screen[0])
        return first->device;
    block_walk(&second->body, find_drawing, &draws);
    return draws ? second->device : NULL;
}

static void pair_pins(Contest *contest, const Survey surveys[2]) {
    const Device *first = contest->codes[0]->program->device;
    const Device *second = contest->codes[1]->program->device;
    array_each (pair, &contest->options->pins)
        array_push(contest->arena, &contest->pairs, *pair);
    if (contest->options->guesses_pins && first != second)
        pairs_guess(contest->arena, &contest->pairs, &surveys[0], &surveys[1]);
    else
        pairs_add_namesakes(contest->arena, &contest->pairs, first, second);
}

Comparison compare_programs(Arena *arena, const Program *first, const Program *second,
                            const CompareOptions *options) {
    Comparer comparer = {.arena = arena,
                         .contest = {options,
                                     {code_compile(arena, first), code_compile(arena, second)},
                                     shared_screen(first, second),
                                     .arena = arena}};
    Contest *contest = &comparer.contest;
    Survey surveys[2] = {survey_program(arena, first), survey_program(arena, second)};
    pair_pins(contest, surveys);
    contest->adapted_pins = find_adapted_pins(contest);
    for (size_t side = 0; side < 2; side++)
        comparer.marks[side] = arena_allocate(arena, contest->codes[side]->instructions.count);
    comparer.generator =
        generator_start(arena, &surveys[0], &surveys[1], &contest->pairs, options->seed);
    try_all(&comparer);

    Comparison *result = &comparer.result;
    for (size_t side = 0; side < 2; side++)
        result->coverage[side] = code_coverage(contest->codes[side], comparer.marks[side]);
    result->pins = contest->pairs;
    result->samples[1] = pairs_carry(arena, &result->pins, &result->samples[0]);
    if (!result->has_difference && (result->events || comparer.has_finished_a_run))
        result->verdict = VERDICT_SAME;
    else if (!result->has_difference)
        result->doubt = "the runs were over before the program did anything that shows";
    return *result;
}
