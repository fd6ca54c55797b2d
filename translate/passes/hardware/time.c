/*
 * Reading the time. The target's clock is scaled to the source's unit. One that soon starts again
 * is carried on in a variable, and read during long waits and in loops that may wait, so that no
 * round is missed. Where there is none that is fine enough, the program counts its own delays, and
 * each loop that waits without one is given one.
 */
#include "translate/passes/hardware/steps.h"

#include "program/units.h"
#include "translate/passes/control/edit.h"
#include "translate/passes/events/loops.h"

#include <math.h>

#include <math.h>

enum {
    COARSEST_STAND_IN_US = 10000, /* a clock with a longer tick cannot stand in for a finer one */
    SHORTEST_ROUND_SECONDS = 3600,
    WAITING_STEP_MS = 10,        /* long beside the statements of a pass, which are not counted */
    PIECES_PER_ROUND = 2,        /* of a long wait, between which a carried clock is read */
    SHORT_WAITS_PER_ROUND = 256, /* no reading follows one so short, as it would stretch it */
};

typedef struct {
    Unit finest;         /* of the source's readings */
    bool counts_delays;  /* then every reading comes from that count */
    Expression *carried; /* a reading of the target's clock, if that is carried on */
} Timing;

static Expression *read_clock_in(Adapter *adapter, Unit unit) {
    uint8_t bits = (uint8_t)adapter->translation->hardware.clock_bits;
    Input input = {.kind = INPUT_TIME, .unit = quantity_in(number(adapter, 1), unit)};
    return expression_input(adapter->program, (Type){bits, bits > TYPE_WORD.bits}, input);
}

Expression *clock_reading(Adapter *adapter, Unit *unit) {
    *unit = unit_for_length(&adapter->translation->hardware.clock_units_us, (Unit){1, INT32_MAX});
    return set_has(adapter->translation->hardware.inputs, INPUT_TIME)
               ? read_clock_in(adapter, *unit)
               : NULL;
}

/* ---- The target's clock ---- */

/* Microseconds until a reading starts again. */
static double round_of(const Expression *reading) {
    return unit_size(unit_of(reading->input->unit)) * ((double)type_maximum(reading->type) + 1);
}

static Expression *carry_on(Adapter *adapter, Expression *ticks) {
    Variable *total = adapter_variable(adapter, "all_ticks", TYPE_INT32);
    Label *helper = NULL;
    if (adapter_open_helper(adapter, &helper, "read_clock", "",
                            "Adds the ticks that have passed to the count of all ticks")) {
        Expression *passed =
            adapter_combine(adapter, ticks, OPERATOR_SUBTRACT, value_of(adapter, total));
        adapter_assign(
            adapter, total,
            adapter_combine(adapter, value_of(adapter, total), OPERATOR_ADD,
                            apply(adapter, passed, OPERATOR_AND, type_maximum(ticks->type))));
        adapter_close(adapter);
    }
    adapter_call(adapter, helper, NULL, NULL);
    return value_of(adapter, total);
}

static Expression *ticks_for(Adapter *adapter, const Expression *reading) {
    const Timing *timing = adapter->state;
    bool is_shared = hardware_has_trait(adapter->translation, TRAIT_ONE_CLOCK);
    Unit wanted = is_shared ? timing->finest : unit_of(reading->input->unit);
    return read_clock_in(adapter,
                         unit_for_length(&adapter->translation->hardware.clock_units_us, wanted));
}

static bool needs_carrying(Adapter *adapter, const Statement *statement,
                           const Expression *reading) {
    double round = round_of(ticks_for(adapter, reading));
    return round < round_of(reading) && round < SHORTEST_ROUND_SECONDS * 1e6 &&
           statement->kind != STATEMENT_ARM && !adapter->translation->options.narrow;
}

static Expression *read_own_clock(Adapter *adapter, const Expression *reading) {
    Expression *ticks = ticks_for(adapter, reading);
    Unit unit = unit_of(ticks->input->unit);
    Unit ratio = unit_ratio(unit, unit_of(reading->input->unit));
    double round = round_of(ticks);
    bool is_carried = needs_carrying(adapter, adapter->statement, reading);
    if (ratio.numerator != ratio.denominator || ticks->type.bits < reading->type.bits) {
        adapter_remark(adapter, "the time comes from a clock that ticks every %s and %s %s",
                       units_time_text(adapter->arena, unit_size(unit)),
                       is_carried ? "must be read at least every" : "starts again after",
                       units_time_text(adapter->arena, round));
        translation_allow(adapter->translation, ADAPTATION_READING,
                          ratio.numerator / ratio.denominator + 1);
        if (!is_carried)
            translation_allow(adapter->translation, ADAPTATION_RUNNING_TIME,
                              llround(fmin(round * MICROSECOND, (double)NEVER)));
    }
    return adapter_scale(adapter, is_carried ? carry_on(adapter, ticks) : ticks, ratio);
}

/* ---- Counting delays ---- */

static Variable *elapsed(Adapter *adapter) {
    return adapter_variable(adapter, "elapsed_ms", TYPE_INT32);
}

static void count_time(Adapter *adapter, Quantity time) {
    time.count = again(adapter, time.count);
    Range range = adapter_range_in(adapter, time, MILLISECONDS);
    Expression *length = adapter_count_in(adapter, time, MILLISECONDS);
    if (range.high > 0)
        adapter_assign(
            adapter, elapsed(adapter),
            adapter_combine(adapter, value_of(adapter, elapsed(adapter)), OPERATOR_ADD,
                            adapter_clamp(adapter, length, range, (Range){0, INT64_MAX, false})));
}

static void find_input(void *has_input, Expression **slot, Access access) {
    (void)access;
    *(bool *)has_input |= (*slot)->kind == EXPRESSION_INPUT;
}

static void find_polling(void *polls, Statement *statement) {
    *(bool *)polls |= statement->kind == STATEMENT_CALL || statement->kind == STATEMENT_RECEIVE;
    statement_walk_expressions(statement, find_input, polls);
}

/* The statement alone; or from a label, all up to the last jump back to it. */
static Block loop_at(const Block *block, size_t index) {
    const Statement *head = block->items[index];
    size_t end = index + 1;
    for (size_t next = end; head->kind == STATEMENT_LABEL && next < block->count; next++)
        if (statement_jumps_to(block->items[next], head->label))
            end = next + 1;
    return block_part(block, index, end);
}

/* A loop that only calculates needs no delay. */
static bool may_poll(const Block *block, size_t index) {
    const Statement *head = block->items[index];
    Block loop = loop_at(block, index);
    bool polls = head->kind == STATEMENT_LABEL && loop.count == 1;
    block_walk(&loop, find_polling, &polls);
    return polls && head->kind != STATEMENT_FOR;
}

static void add_delays(Adapter *adapter, const Loops *loops, Block *block) {
    Block result = {0};
    for (size_t index = 0; index < block->count; index++) {
        Statement *statement = block_add(adapter->program, &result, block->items[index]);
        bool needs_delay = loops_is_busy(loops, block, index) && may_poll(block, index);
        add_delays(adapter, loops, &statement->body);
        add_delays(adapter, loops, &statement->otherwise);
        if (!needs_delay)
            continue;
        Statement *delay = statement_derive(adapter->program, STATEMENT_DELAY, statement);
        delay->time = quantity_in(number(adapter, WAITING_STEP_MS), MILLISECONDS);
        translation_remark(adapter->translation, statement->span, STATUS_ADAPTED,
                           "each pass now waits for %d ms, so that the time moves on",
                           WAITING_STEP_MS);
        translation_allow(adapter->translation, ADAPTATION_LATE, WAITING_STEP_MS * MILLISECOND);
        Block body = {0};
        block_add(adapter->program, statement_is_loop(statement) ? &body : &result, delay);
        block_add_all(adapter->program, &body, &statement->body);
        statement->body = body;
    }
    *block = result;
}

/* ---- Keeping a carried clock up ---- */

typedef struct {
    Adapter *adapter;
    const Statement *statement;
    const Expression *reading;
} CarrySearch;

static void find_carried(void *context, Expression **slot, Access access) {
    (void)access;
    CarrySearch *search = context;
    if ((*slot)->kind == EXPRESSION_INPUT && (*slot)->input->kind == INPUT_TIME &&
        needs_carrying(search->adapter, search->statement, *slot))
        search->reading = *slot;
}

/* A reading by one of these statements that carries the clock on; NULL if there is none. */
static const Expression *carried_reading_in(Adapter *adapter, const Block *block) {
    CarrySearch search = {adapter, NULL, NULL};
    array_each (statement, block) {
        search.statement = *statement;
        statement_walk_expressions(*statement, find_carried, &search);
    }
    return search.reading;
}

static void catch_up(Adapter *adapter) {
    carry_on(adapter, again(adapter, ((const Timing *)adapter->state)->carried));
}

static void find_waiting(void *waits, Statement *statement) {
    *(bool *)waits |= statement->time.count || statement->kind == STATEMENT_SEND;
    find_polling(waits, statement);
}

/* Whether a loop starts here that may take long, and does not read the clock in each pass. */
static bool may_miss_a_round(Adapter *adapter, const Block *block, size_t index) {
    const Statement *head = block->items[index];
    Block loop = loop_at(block, index);
    bool waits = false;
    if (statement_is_loop(head) || loop.count > 1)
        block_walk(&loop, find_waiting, &waits);
    return waits && !carried_reading_in(adapter, &head->body) &&
           (head->kind == STATEMENT_FOR || !carried_reading_in(adapter, &loop));
}

static void add_readings(Adapter *adapter, Block *block) {
    Block result = {0};
    for (size_t index = 0; index < block->count; index++) {
        Statement *statement = block_add(adapter->program, &result, block->items[index]);
        bool needs_reading = may_miss_a_round(adapter, block, index);
        add_readings(adapter, &statement->body);
        add_readings(adapter, &statement->otherwise);
        if (!needs_reading)
            continue;
        Block body = {0};
        adapter->statement = statement;
        adapter_open(adapter, statement_is_loop(statement) ? &body : &result);
        catch_up(adapter);
        adapter_close(adapter);
        block_add_all(adapter->program, &body, &statement->body);
        statement->body = body;
    }
    *block = result;
}

static void wait_in_pieces(Adapter *adapter, Quantity time, int64_t piece) {
    Unit unit = unit_of(time);
    Label *helper = NULL;
    const char *key = arena_format(adapter->arena, "%g", unit_size(unit));
    if (adapter_open_helper(adapter, &helper, "timed_wait", key,
                            "Waits, and reads the clock before it can start again")) {
        Variable *left = adapter_parameter(adapter, helper, "wait_left", TYPE_INT32);
        adapter_open_while(adapter, apply_to(adapter, left, OPERATOR_GREATER, 0));
        adapter_delay(adapter, apply_to(adapter, left, OPERATOR_SMALLER, piece), unit);
        catch_up(adapter);
        adapter_assign(adapter, left, apply_to(adapter, left, OPERATOR_SUBTRACT, piece));
        adapter_close(adapter);
        adapter_close(adapter);
    }
    adapter_call(adapter, helper, time.count, NULL);
}

static void wait_and_catch_up(Adapter *adapter, Statement *wait) {
    double round = round_of(((const Timing *)adapter->state)->carried);
    double units_per_round = round / unit_size(unit_of(wait->time));
    double longest = (double)adapter_range(adapter, wait->time.count).high;
    double piece = fmax(units_per_round / PIECES_PER_ROUND, 1);
    if (wait->kind == STATEMENT_DELAY && longest > piece) {
        wait_in_pieces(adapter, wait->time, (int64_t)piece);
        return;
    }
    adapter_keep(adapter, wait);
    if (longest > units_per_round / SHORT_WAITS_PER_ROUND)
        catch_up(adapter);
}

/* ---- The step ---- */

static void note_finest_unit(void *context, Expression **slot, Access access) {
    (void)access;
    Unit *finest = context;
    const Input *input = (*slot)->kind == EXPRESSION_INPUT ? (*slot)->input : NULL;
    if (input && input->kind == INPUT_TIME &&
        (!finest->numerator || unit_size(unit_of(input->unit)) < unit_size(*finest)))
        *finest = unit_of(input->unit);
}

static bool has_clock_for(const Translation *translation, Unit wanted) {
    double tick = unit_size(unit_for_length(&translation->hardware.clock_units_us, wanted));
    if (translation->hardware.servos_take_clock &&
        block_has(&translation->program->body, STATEMENT_SERVO))
        return false;
    return set_has(translation->hardware.inputs, INPUT_TIME) &&
           (tick <= unit_size(wanted) || tick <= COARSEST_STAND_IN_US);
}

static void prepare(Adapter *adapter) {
    Timing *timing = adapter->state = arena_new(adapter->arena, Timing);
    array_each (statement, &adapter->all)
        statement_walk_expressions(*statement, note_finest_unit, &timing->finest);
    timing->counts_delays = !has_clock_for(adapter->translation, timing->finest);
    if (timing->counts_delays) {
        Loops loops = loops_survey(adapter->program);
        add_delays(adapter, &loops, &adapter->program->body);
        return;
    }
    const Expression *reading = carried_reading_in(adapter, &adapter->all);
    if (reading) {
        timing->carried = ticks_for(adapter, reading);
        add_readings(adapter, &adapter->program->body);
    }
}

static bool wants(const Translation *translation, const Statement *statement) {
    (void)translation;
    return (statement->kind == STATEMENT_DELAY || statement->kind == STATEMENT_TONE) &&
           statement->time.count;
}

static void adapt(Adapter *adapter, Statement *statement) {
    const Timing *timing = adapter->state;
    if (timing->carried) {
        wait_and_catch_up(adapter, statement);
        return;
    }
    bool counts = timing->counts_delays;
    if (counts && expression_reads_input(statement->time.count))
        statement->time.count = adapter_settle(adapter, statement->time.count, "length");
    adapter_keep(adapter, statement);
    if (counts)
        count_time(adapter, statement->time);
}

static bool wants_input(const Translation *translation, const Input *input) {
    (void)translation;
    return input->kind == INPUT_TIME;
}

static Expression *adapt_input(Adapter *adapter, Expression *reading) {
    if (!((const Timing *)adapter->state)->counts_delays)
        return adapter_convert(adapter, read_own_clock(adapter, reading), reading->type);
    adapter_remark(adapter,
                   "for want of a clock, the time is the sum of the delays so far: it runs "
                   "slow, and stands still while the program waits for a key");
    translation_allow(adapter->translation, ADAPTATION_READING, type_maximum(reading->type));
    Expression *time = adapter_scale(adapter, value_of(adapter, elapsed(adapter)),
                                     unit_ratio(MILLISECONDS, unit_of(reading->input->unit)));
    return adapter_convert(adapter, time, reading->type);
}

const HardwareStep time_step = {wants,       adapt,   wants_input,
                                adapt_input, prepare, .starts_from_inputs = true};
