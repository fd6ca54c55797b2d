/* Changes the plan that came nearest to a goal, so that it may meet it. */
#include "compare/explorer.h"

#include <math.h>

enum { SECANT_STEPS = 4, FEW_CHANGES = 10, MANY_CHANGES = 80 };

static int64_t below(Explorer *explorer, int64_t limit) {
    return generator_below(&explorer->generator, limit);
}

typedef struct {
    Explorer *explorer;
    Goals *goals;
    Goal goal; /* a copy, since the attempt may improve the goal itself */
    Arena *arena;
} Attempt;

/* Runs up to that time. If that reaches anything new, tells so, and lets the run go on from there.
 */
static bool probe(const Attempt *attempt, const InputPlan *plan, int64_t share, Time time) {
    Explorer *explorer = attempt->explorer;
    size_t side = attempt->goals->side, finds = explorer->finds.count;
    Horizon horizon = explorer_horizon(explorer, attempt->goal.horizon, share, time);
    if (!explorer_probe(explorer, side, plan, horizon, &attempt->goal))
        return false;
    InputPlan longer = plan_until(attempt->arena, plan, NEVER);
    if (time < LONGEST_RUN && plan_length(plan) < time)
        generator_extend(attempt->arena, &explorer->generator, &longer, time, FEW_CHANGES);
    time = time >= LONGEST_RUN || !below(explorer, 4) ? LONGEST_RUN
                                                      : explorer_time_for(explorer, &longer);
    horizon = explorer_horizon(explorer, horizon, explorer->share, time);
    if (!explorer_probe(explorer, side, &longer, horizon, NULL))
        explorer->finds.items[finds].horizon = horizon;
    return true;
}

/* The goal's plan with another value for a reading: from its step on, or only from the reading. */
static InputPlan plan_with(const Attempt *attempt, const Reading *reading, int64_t value,
                           bool edits_step) {
    InputPlan plan = plan_until(attempt->arena, attempt->goal.plan, NEVER);
    InputStep step = reading->input;
    step.value = value;
    step.time = step.time < CHANGE_OFFSET
                    ? 0
                    : (step.time - CHANGE_OFFSET) / MILLISECOND * MILLISECOND + CHANGE_OFFSET;
    InputStep *old = reading->step == NO_STEP ? NULL : &plan.steps.items[reading->step];
    if (old && (edits_step || old->time >= step.time || step.source->kind == SOURCE_BYTES)) {
        old->value = value;
    } else {
        plan_add(attempt->arena, &plan, step);
        plan_sort(&plan);
    }
    return plan;
}

static int64_t gap_of(Margin margin) {
    return margin.right - margin.left;
}

/* The smallest change of the input that the program can tell. */
static int64_t unit_of(const Attempt *attempt, const InputSource *source) {
    if (source->kind != SOURCE_PULSES)
        return 1;
    return source->scale && inputs_partner_scale(&attempt->explorer->inputs, source)
               ? source->scale
               : attempt->explorer->inputs.pulse_step;
}

/*
 * Looks for the value of one input at which the operands of the test meet. If an operand is the
 * input itself, the other one is tried. Otherwise the secant method follows the gap between them.
 */
static void solve_for(const Attempt *attempt, const Reading *reading) {
    Explorer *explorer = attempt->explorer;
    Margin margin = attempt->goal.margin;
    int64_t unit = unit_of(attempt, reading->input.source),
            lowest =
                reading->input.source->kind == SOURCE_BYTES && reading->input.form == FORM_PLAIN
                    ? explorer->inputs.least_byte
                    : 0;
    int64_t highest = step_maximum(&explorer->inputs, &reading->input) / unit;
    int64_t value = reading->input.value / unit, gap = gap_of(margin), stride = 1;
    int64_t next = value == margin.left    ? margin.right
                   : value == margin.right ? margin.left
                                           : value;
    bool edits_step = below(explorer, 3) == 0;
    for (int tries = 0; tries < SECANT_STEPS + 2 && !explorer_must_stop(explorer, explorer->budget);
         tries++) {
        if (next == value || next < lowest || next > highest)
            next = value +
                   (value + stride > highest || (value - stride >= lowest && below(explorer, 2))
                        ? -stride
                        : stride);
        if (next < lowest || next > highest)
            return;
        InputPlan plan = plan_with(attempt, reading, next * unit, edits_step);
        Time until = highest == 1 || unit > 1 ? explorer_time_for(explorer, &plan)
                                              : attempt->goal.time + SECOND;
        if (probe(attempt, &plan, 1, until) || highest == 1 || attempt->goals->sample_time == NEVER)
            return;
        int64_t new_gap = gap_of(attempt->goals->sample);
        if (new_gap == gap) {
            stride *= 12;
            next = value;
            continue;
        }
        double root =
            (double)next - (double)new_gap * (double)(next - value) / (double)(new_gap - gap);
        value = next;
        gap = new_gap;
        stride = 1;
        next = llround(fmin(fmax(root, (double)lowest), (double)highest));
    }
}

/* Keeps the plan up to the goal's test. Then come new inputs: none, a few, or many. */
static void go_on_differently(const Attempt *attempt) {
    Explorer *explorer = attempt->explorer;
    const Goal *goal = &attempt->goal;
    int64_t lot = below(explorer, 8);
    Time from = goal->time;
    if (lot == 2 && goal->reading_count)
        from = goal->readings[below(explorer, (int64_t)goal->reading_count)].input.time;
    InputPlan plan = plan_until(attempt->arena, goal->plan, from);
    if (lot)
        generator_extend(attempt->arena, &explorer->generator, &plan, from + 1,
                         lot == 1 ? MANY_CHANGES : FEW_CHANGES);
    if (lot == 3 && plan.seed)
        plan.seed = random_next(&explorer->generator.random) >> 40;
    probe(attempt, &plan, (lot < 2 ? 4 : 1) * explorer->share,
          lot ? plan_length(&plan) + TIME_AFTER_INPUT : LONGEST_RUN);
}

static void attempt_goal(Explorer *explorer, Goals *goals, Goal *goal) {
    enum { FAILURES_BEFORE_NEW_START = 6 };
    Attempt attempt = {explorer, goals, *goal, arena_create()};
    const Reading *direct = goal_direct_reading(&attempt.goal);
    int64_t work = explorer->tally->work, count = (int64_t)goal->reading_count;
    size_t turn = goal->failures++;
    if (goal->failures % FAILURES_BEFORE_NEW_START == 0)
        goal->margin.distance = 0;
    if (count && (!turn || goal_gain(goals, goal) == GAIN_EDGE))
        solve_for(&attempt,
                  direct && !turn ? direct : &attempt.goal.readings[turn % (size_t)count]);
    else if (count && below(explorer, 2))
        solve_for(&attempt, &attempt.goal.readings[below(explorer, 1 + below(explorer, count))]);
    else
        go_on_differently(&attempt);
    goal->work += explorer->tally->work - work;
    arena_destroy(attempt.arena);
}

bool attempt_next_goal(Explorer *explorer, Gain least_gain) {
    static const size_t patience[] = {[GAIN_EDGE] = 2, [GAIN_BRANCH] = 6, [GAIN_STATEMENT] = 60};
    Goal *best = NULL;
    Goals *owner = NULL;
    int64_t least = INT64_MAX;
    for (Goals *goals = explorer->goals; goals < explorer->goals + explorer->sides; goals++) {
        array_each (goal, &goals->list) {
            Gain gain = goal_gain(goals, *goal);
            int64_t cost = ((*goal)->work + RUN_STEPS) * (gain == GAIN_STATEMENT ? 1 : 8);
            if (gain >= least_gain &&
                (*goal)->failures < patience[gain] * (explorer->effort > 1 ? 3 : 1) &&
                cost < least) {
                best = *goal;
                owner = goals;
                least = cost;
            }
        }
    }
    if (best)
        attempt_goal(explorer, owner, best);
    return best != NULL;
}

bool attempt_longer_run(Explorer *explorer) {
    Find *cut = &explorer->cut;
    if (!cut->plan || cut->horizon.steps > explorer->budget / 16)
        return false;
    Arena *arena = arena_create();
    InputPlan plan = plan_until(arena, cut->plan, NEVER);
    if (explorer->inputs.sources.count && plan_length(&plan) < 4 * cut->horizon.time)
        generator_extend(arena, &explorer->generator, &plan, plan_length(&plan) + 1, MANY_CHANGES);
    cut->horizon = (Horizon){4 * cut->horizon.time % LONGEST_RUN,
                             4 * cut->horizon.steps + RUN_STEPS, 4 * cut->horizon.events};
    explorer_probe(explorer, 0, &plan, explorer_horizon(explorer, cut->horizon, 1, LONGEST_RUN),
                   NULL);
    arena_destroy(arena);
    return true;
}
