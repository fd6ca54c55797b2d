#include "compare/explorer.h"

#include <string.h>

enum { MOST_INCONCLUSIVE = 8, MOST_POWER_UPS = 12 };

bool explorer_must_stop(const Explorer *explorer, int64_t limit) {
    const Tally *tally = explorer->tally;
    return tally->is_different || tally->work >= limit || tally->inconclusive >= MOST_INCONCLUSIVE;
}

Horizon explorer_horizon(const Explorer *explorer, Horizon start, int64_t share, Time time) {
    Time limit = explorer->tally->options->time_limit;
    return (Horizon){limit && (time > limit || time == LONGEST_RUN) ? limit : time,
                     start.steps + share * explorer->effort * RUN_STEPS,
                     start.events + (size_t)(share * explorer->effort * RUN_EVENTS)};
}

Time explorer_time_for(const Explorer *explorer, const InputPlan *plan) {
    Time time = 2 * plan_length(plan) + TIME_AFTER_INPUT;
    return explorer->tally->options->time_limit || time > LONGEST_RUN ? LONGEST_RUN : time;
}

static Horizon extent_of(const RecordedRun *run) {
    return (Horizon){run->recording.run.time, run->recording.run.steps,
                     run->recording.events.count};
}

static const InputPlan *keep_plan(const Explorer *explorer, const InputPlan *plan) {
    InputPlan *kept = arena_new(explorer->tally->arena, InputPlan);
    *kept = plan_until(explorer->tally->arena, plan, NEVER);
    return kept;
}

static size_t new_marks(const Explorer *explorer, size_t side, const uint8_t *marks,
                        const uint8_t *known) {
    size_t count = 0;
    for (size_t address = 0; address < explorer->goals[side].code->instructions.count; address++)
        count += (marks[address] & ~known[address]) != 0;
    return count;
}

/* Tells whether the run has reached anything new. */
static bool learn(Explorer *explorer, size_t side, const InputPlan *plan, const RecordedRun *run) {
    const Run *result = &run->recording.run;
    if (!side && result->outcome == OUTCOME_STOPPED &&
        new_marks(explorer, 0, run->marks, explorer->goals[0].marks))
        explorer->cut = (Find){keep_plan(explorer, plan), .horizon = extent_of(run)};
    if (result->outcome == OUTCOME_STOPPED && result->time < plan_length(plan))
        explorer->generator.reach = result->time;
    return goals_learn(&explorer->goals[side], run);
}

bool explorer_probe(Explorer *explorer, size_t side, const InputPlan *plan, Horizon horizon,
                    const Goal *focus) {
    Tally *tally = explorer->tally;
    Arena *scratch = arena_create();
    Stimulus stimulus = plan_stimulus(scratch, &explorer->inputs, plan);
    TrialPlan trial_plan = {&stimulus, .horizon = horizon};
    trial_plan.watches[side] = goals_watch(&explorer->goals[side], scratch, plan, focus);
    const RecordedRun *run = runner_lead(scratch, tally->pair, side, &trial_plan);
    tally->work += run_work(run) + 4 * (int64_t)stimulus.changes.count;
    bool is_new = learn(explorer, side, plan, run);
    if (is_new) {
        size_t size = explorer->goals[side].code->instructions.count;
        array_push(tally->arena, &explorer->finds,
                   (Find){keep_plan(explorer, plan), horizon, side,
                          memcpy(arena_allocate(tally->arena, size), run->marks, size)});
    }
    arena_destroy(scratch);
    return is_new;
}

/* ---- Power cycles ---- */

/* A whole millisecond soon after a store, well clear of what either program does; 0 if none. */
static Time quiet_time_after(const Trial *trial, Time store) {
    Time next = trial->runs[0]->recording.end;
    for (size_t side = 0; side < 2; side++)
        array_each (time, &trial->runs[side]->stores)
            next = *time > store + 2 * MILLISECOND && *time < next ? *time : next;
    array_each (seen, &trial->runs[0]->recording.events)
        next = seen->event.time > store && seen->event.time < next ? seen->event.time : next;
    Time gap = next - store < 2 * SECOND ? next - store : 2 * SECOND;
    return gap < 8 * MILLISECOND ? 0 : (store + gap / 2) / MILLISECOND * MILLISECOND;
}

/* After the last store, or after any. 0 if there is no good time. */
static Time power_off_time(Explorer *explorer, const Trial *trial) {
    enum { MOST_TRIES = 8 };
    const NumberList *stores = &trial->runs[!trial->runs[0]->stores.count]->stores;
    bool is_last = !explorer->inputs.sources.count || generator_below(&explorer->generator, 2);
    Time time = 0;
    for (size_t tries = 0; !time && tries < stores->count && tries < MOST_TRIES; tries++)
        time = quiet_time_after(
            trial, stores->items[is_last ? stores->count - 1 - tries
                                         : (size_t)generator_below(&explorer->generator,
                                                                   (int64_t)stores->count)]);
    return time;
}

/* Switches off and on, and then gives the same inputs again. */
static InputPlan plan_with_power_cycle(Arena *arena, const InputPlan *plan, Time off) {
    InputPlan again = plan_until(arena, plan, off - MILLISECOND);
    plan_add(arena, &again, (InputStep){.time = off});
    array_each (step, &plan->steps) {
        InputStep later = *step;
        later.time += off;
        if (step->source)
            plan_add(arena, &again, later);
    }
    return again;
}

static bool wants_power_cycle(const Explorer *explorer, const InputPlan *plan) {
    size_t power_ups = 1;
    array_each (step, &plan->steps)
        power_ups += !step->source;
    return explorer->power_cycles_left > 0 &&
           power_ups < (explorer->inputs.sources.count ? 2 : MOST_POWER_UPS) &&
           !adaptation_anywhere(&explorer->tally->pair->rules.adaptations, ADAPTATION_LOST_STORAGE);
}

/* ---- Compared runs ---- */

Run explorer_compare(Explorer *explorer, const InputPlan *plan, Horizon horizon) {
    Arena *scratch = arena_create();
    Stimulus stimulus = plan_stimulus(scratch, &explorer->inputs, plan);
    TrialPlan trial_plan = {&stimulus, .horizon = horizon};
    for (size_t side = 0; side < explorer->sides; side++)
        trial_plan.watches[side] = goals_watch(&explorer->goals[side], scratch, plan, NULL);
    Trial trial = tally_try(explorer->tally, scratch, &trial_plan);
    for (size_t side = 0; side < explorer->sides; side++)
        learn(explorer, side, plan, trial.runs[side]);
    Time off = trial.match.result == MATCH_AGREES && wants_power_cycle(explorer, plan)
                   ? power_off_time(explorer, &trial)
                   : 0;
    if (off && (explorer->inputs.sources.count || off > plan_length(plan))) {
        InputPlan again = plan_with_power_cycle(scratch, plan, off);
        explorer->power_cycles_left--;
        explorer_compare(explorer, &again,
                         explorer_horizon(explorer, extent_of(trial.runs[0]), explorer->share,
                                          horizon.time + off));
    }
    Run run = {trial.runs[0]->recording.run.outcome, .time = trial.runs[0]->recording.run.time};
    arena_destroy(scratch);
    return run;
}

void explorer_compare_finds(Explorer *explorer, int64_t limit) {
    while (explorer->finds.count && !explorer_must_stop(explorer, limit)) {
        Find *best = NULL;
        size_t most = 0;
        array_each (find, &explorer->finds) {
            size_t count =
                new_marks(explorer, find->side, find->marks, explorer->tally->marks[find->side]);
            if (count >= most) {
                best = find;
                most = count;
            }
        }
        /* One that adds no coverage is still near the edge of a test, but that is worth less. */
        if (!best || (!most && explorer->tally->work >= explorer->budget / 3))
            break;
        Find find = *best;
        *best = array_pop(&explorer->finds);
        explorer_compare(explorer, find.plan, find.horizon);
    }
    explorer->finds.count = 0;
}
