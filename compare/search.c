#include "compare/search.h"

#include "compare/explorer.h"

/* For an effort of 1. */
enum {
    LEAST_WORK = 700000,
    WORK_FOR_INSTRUCTION = 40000,
    MOST_INSTRUCTIONS = 1500,
    ONLY_RUN_SHARE = 24, /* a program without inputs has one run, so many times as long */
    LONG_RUN_SHARE = 6,  /* the last of the first random runs goes on until counters overflow */
    LONG_RUN_LENGTH = 20,
    FIRST_RANDOM_RUNS = 8,
    MOST_RANDOM_RUNS = 60,
    EDGE_RUNS = 4,
    POWER_CYCLES = 11,
};

enum { ATTEMPTS_IN_ROUND = 12 };

typedef struct {
    Explorer explorer;
    const bool *is_live; /* by address: a statement of the first program that may run */
    size_t random_runs;
} Search;

static bool has_unreached(const Search *search) {
    const Goals *goals = &search->explorer.goals[0];
    for (size_t address = 0; address < goals->code->instructions.count; address++)
        if (search->is_live[address] && !goals->marks[address])
            return true;
    return false;
}

/* The first few are compared. Later ones are compared only if they reach something new. */
static void try_random_plan(Search *search) {
    Explorer *explorer = &search->explorer;
    Arena *scratch = arena_create();
    bool is_long = ++search->random_runs == FIRST_RANDOM_RUNS;
    InputPlan plan =
        generator_plan(scratch, &explorer->generator,
                       is_long ? LONG_RUN_LENGTH * (size_t)(explorer->effort / 4 + 1) : 1);
    Horizon horizon = explorer_horizon(
        explorer, (Horizon){0},
        is_long && explorer->share < LONG_RUN_SHARE ? LONG_RUN_SHARE : explorer->share,
        search->random_runs % 4 == 3 ? LONGEST_RUN : explorer_time_for(explorer, &plan));
    if (search->random_runs > (size_t)explorer->effort * FIRST_RANDOM_RUNS ||
        explorer->tally->work > explorer->budget / 4) {
        explorer_probe(explorer, 0, &plan, horizon, NULL);
    } else {
        /* A program that does much between its inputs needs longer runs. */
        Run run = explorer_compare(explorer, &plan, horizon);
        if (run.outcome == OUTCOME_STOPPED && run.time < plan_length(&plan) / 4 && !is_long &&
            has_unreached(search) &&
            explorer->share * explorer->effort * RUN_STEPS < explorer->budget / 100)
            explorer->share *= 2;
    }
    arena_destroy(scratch);
}

/* Only a run shows which i2c registers are inputs. */
static bool has_inputs(const Explorer *explorer) {
    const Survey *surveys = explorer->inputs.surveys;
    return explorer->inputs.sources.count || surveys[0].is_random || surveys[1].is_random;
}

/* Programs with inputs get such a run only on one device, where open pins show a missing pull-up.
 */
static void try_without_inputs(Search *search) {
    Explorer *explorer = &search->explorer;
    const ProgramPair *pair = explorer->tally->pair;
    InputPlan none = {0};
    if (!has_inputs(explorer)) {
        explorer->share = ONLY_RUN_SHARE / 4;
        explorer_compare(explorer, &none,
                         explorer_horizon(explorer, (Horizon){0}, ONLY_RUN_SHARE, LONGEST_RUN));
        explorer->share = 1;
    } else if (pair->codes[0]->program->device == pair->codes[1]->program->device) {
        explorer_compare(
            explorer, &none,
            explorer_horizon(explorer, (Horizon){0}, 1, explorer_time_for(explorer, &none)));
    }
    explorer->budget += explorer->tally->work;
}

/* Tells whether anything was left to try. Edges and branches get only the first part of the work.
 */
static bool explore(Search *search, size_t turn) {
    Explorer *explorer = &search->explorer;
    bool is_incomplete = has_unreached(search),
         is_early = explorer->tally->work < explorer->budget / 4;
    bool wants_random = is_incomplete && has_inputs(explorer) &&
                        search->random_runs < (size_t)explorer->effort * MOST_RANDOM_RUNS;
    if (is_incomplete && turn % ATTEMPTS_IN_ROUND == 1 && attempt_longer_run(explorer))
        return true;
    if (has_inputs(explorer) && (is_early || is_incomplete || explorer->sides > 1) &&
        (turn % ATTEMPTS_IN_ROUND || !wants_random) &&
        attempt_next_goal(explorer, is_early ? GAIN_EDGE : GAIN_STATEMENT))
        return true;
    if (wants_random)
        try_random_plan(search);
    return wants_random || (is_incomplete && attempt_longer_run(explorer));
}

/* A wrong limit may show only in some state of the program, as with a thermostat's two limits. */
static void try_edges_again(Explorer *explorer) {
    for (size_t side = 0; side < explorer->sides; side++)
        goals_share_edges(&explorer->goals[side]);
    for (int64_t run = 0; run < explorer->effort * EDGE_RUNS && explorer->inputs.operands.count &&
                          !explorer_must_stop(explorer, explorer->budget / 2);
         run++) {
        Arena *scratch = arena_create();
        InputPlan plan = generator_plan(scratch, &explorer->generator, 1);
        explorer_compare(explorer, &plan,
                         explorer_horizon(explorer, (Horizon){0}, explorer->share,
                                          explorer_time_for(explorer, &plan)));
        arena_destroy(scratch);
    }
}

static void search_start(Search *search, Tally *tally, const Survey surveys[2]) {
    const ProgramPair *pair = tally->pair;
    Explorer *explorer = &search->explorer;
    size_t size = pair->codes[0]->instructions.count;
    *explorer = (Explorer){
        tally,
        pair->effort,
        pair->effort *
            (LEAST_WORK +
             WORK_FOR_INSTRUCTION * (int64_t)(size < MOST_INSTRUCTIONS ? size : MOST_INSTRUCTIONS)),
        inputs_of(tally->arena, surveys, pair),
        .sides = tally->options->searches_both ? 2 : 1,
        .share = 1,
        .power_cycles_left = pair->effort * POWER_CYCLES};
    explorer->generator = generator_start(&explorer->inputs, tally->options->seed);
    for (size_t side = 0; side < 2; side++)
        goals_start(&explorer->goals[side], &explorer->inputs, pair->codes[side], side);
    search->is_live = live_statements(tally->arena, pair->codes[0], tally->options->dead_tests[0]);
}

void search_inputs(Tally *tally, const Survey surveys[2]) {
    Search search = {0};
    Explorer *explorer = &search.explorer;
    search_start(&search, tally, surveys);
    if (tally->options->stimulus) {
        Arena *scratch = arena_create();
        tally_try(tally, scratch,
                  &(TrialPlan){tally->options->stimulus,
                               .horizon = explorer_horizon(explorer, (Horizon){0}, ONLY_RUN_SHARE,
                                                           LONGEST_RUN)});
        arena_destroy(scratch);
        return;
    }
    try_without_inputs(&search);
    while (has_inputs(explorer) &&
           search.random_runs < (size_t)explorer->effort * FIRST_RANDOM_RUNS &&
           !explorer_must_stop(explorer, explorer->budget / 2))
        try_random_plan(&search);

    /* Comparing may lead to new goals, behind a power cycle. It has as much work again as the
     * search. */
    size_t turn = 0;
    do {
        while (!explorer_must_stop(explorer, explorer->budget) && explore(&search, ++turn))
            continue;
        if (!explorer->finds.count)
            break;
        explorer_compare_finds(explorer, 2 * explorer->budget);
    } while (!explorer_must_stop(explorer, explorer->budget));
    try_edges_again(explorer);
}
