/* Delays, in a unit that the target has and no longer than it can count. */
#include "translate/passes/hardware/steps.h"

#include "program/units.h"

#include <math.h>

/* A chip's own oscillator is no closer than this. */
#define TOLERANCE 0.01

/* A constant delay that needs more statements than this calls the helper instead. */
enum { MOST_PIECES = 3 };

static bool wants(const Translation *translation, const Statement *statement) {
    (void)translation;
    return statement->kind == STATEMENT_DELAY;
}

/* A round number of units that one statement can wait. */
static int64_t longest_piece(int64_t longest) {
    int64_t power = 1;
    while (power * 10 <= longest)
        power *= 10;
    return longest / power * power;
}

static void wait_in_pieces(Adapter *adapter, Expression *count, Unit unit, int64_t piece) {
    Label *helper = NULL;
    if (adapter_open_helper(adapter, &helper, "long_wait",
                            arena_format(adapter->arena, "%lld", (long long)unit.numerator),
                            "Waits for any length of time")) {
        Variable *left = adapter_parameter(adapter, helper, "time_left", TYPE_INT32);
        adapter_open_while(adapter, apply_to(adapter, left, OPERATOR_GREATER, piece));
        adapter_delay(adapter, number(adapter, piece), unit);
        adapter_assign(adapter, left, apply_to(adapter, left, OPERATOR_SUBTRACT, piece));
        adapter_close(adapter);
        adapter_open_if(adapter, apply_to(adapter, left, OPERATOR_GREATER, 0));
        adapter_delay(adapter, value_of(adapter, left), unit);
        adapter_close(adapter);
        adapter_close(adapter);
    }
    adapter_call(adapter, helper, count, NULL);
}

/* A named length that is now counted in milliseconds gets a name that says so. */
static Expression *named_count(Adapter *adapter, int64_t count, Unit unit) {
    const Constant *old = adapter->statement->time.count->constant;
    Expression *length = number(adapter, count);
    if (!old || unit.numerator != MILLISECONDS.numerator)
        return length;
    Map *renamed = adapter->state;
    const char *key = arena_format(adapter->arena, "%s %lld", old->name, (long long)count);
    if (!map_get(renamed, key)) {
        Constant *constant =
            constant_new(adapter->program, arena_format(adapter->arena, "%s_ms", old->name), count);
        constant->span = old->span;
        map_put(adapter->arena, renamed, key, constant);
    }
    length->constant = map_get(renamed, key);
    return length;
}

static void wait_exactly(Adapter *adapter, int64_t microseconds) {
    int64_t longest = adapter->translation->hardware.longest_delay;
    Unit unit =
        unit_for_length(&adapter->translation->hardware.delay_units_us, WHOLE(microseconds));
    int64_t count = microseconds / unit.numerator;
    int64_t piece = longest ? longest_piece(longest) : INT32_MAX;
    if (longest && count > longest && unit.numerator < MILLISECONDS.numerator) {
        wait_exactly(adapter, microseconds - microseconds % MILLISECONDS.numerator);
        count = microseconds % MILLISECONDS.numerator / unit.numerator;
    }
    if (longest && count > MOST_PIECES * piece && count <= INT32_MAX) {
        wait_in_pieces(adapter, number(adapter, count), unit, piece);
        return;
    }
    for (; count > (longest ? longest : piece); count -= piece)
        adapter_delay(adapter, number(adapter, piece), unit);
    bool is_whole = adapter->output->count == 0 && count * unit.numerator == microseconds;
    adapter_delay(adapter, is_whole ? named_count(adapter, count, unit) : number(adapter, count),
                  unit);
}

static void adapt_constant(Adapter *adapter, double microseconds) {
    int64_t resolution = hardware_resolution(adapter->translation);
    int64_t steps = llround(microseconds / (double)resolution);
    int64_t rounded = (steps ? steps : 1) * resolution;
    if (fabs((double)rounded - microseconds) > TOLERANCE * microseconds)
        adapter_remark(adapter, "%s becomes %s, as %s keeps time in steps of %s",
                       units_time_text(adapter->arena, microseconds),
                       units_time_text(adapter->arena, (double)rounded), adapter->target->title,
                       units_time_text(adapter->arena, (double)resolution));
    wait_exactly(adapter, rounded);
}

/* Whether the target can wait just that long, in the unit in which it is written. */
static bool keeps_form(const Adapter *adapter, Quantity time, int64_t count) {
    Unit length = {count * time.numerator, time.denominator};
    Unit unit = unit_for_length(&adapter->translation->hardware.delay_units_us, unit_of(time));
    int64_t longest = adapter->translation->hardware.longest_delay;
    bool is_as_written = unit.numerator * time.denominator == time.numerator;
    return is_as_written &&
           unit_ratio(length, WHOLE(hardware_resolution(adapter->translation))).denominator == 1 &&
           adapter_range_in(adapter, time, unit).high <= (longest ? longest : INT32_MAX);
}

static Unit unit_for(Adapter *adapter, Quantity time, bool is_constant) {
    int64_t resolution = hardware_resolution(adapter->translation);
    Unit unit = unit_for_length(&adapter->translation->hardware.delay_units_us, unit_of(time));
    if (!is_constant && unit_ratio(unit_of(time), WHOLE(resolution)).denominator != 1)
        adapter_remark(adapter, "the time is rounded down, as %s keeps it in steps of %s",
                       adapter->target->title, units_time_text(adapter->arena, (double)resolution));
    return unit;
}

static void adapt(Adapter *adapter, Statement *statement) {
    Quantity time = statement->time;
    int64_t count = 0;
    bool is_constant = expression_is_constant(time.count, &count);
    if (is_constant && count <= 0)
        return;
    if (is_constant && !keeps_form(adapter, time, count)) {
        adapt_constant(adapter, quantity_time(time, count, 0));
        return;
    }
    Unit unit = unit_for(adapter, time, is_constant);
    Range range = adapter_range_in(adapter, time, unit);
    int64_t longest = adapter->translation->hardware.longest_delay;
    bool may_be_negative =
        range.low < 0 && !hardware_has_trait(adapter->translation, TRAIT_SKIPS_NEGATIVE_DELAY);
    Expression *scaled = adapter_count_in(adapter, time, unit);
    if (longest && (range.high > longest || may_be_negative) &&
        !adapter->translation->options.narrow) {
        wait_in_pieces(adapter, scaled, unit, longest_piece(longest));
        return;
    }
    if (longest && range.high > longest)
        adapter_remark(adapter, "assumes that the delay is at most %s",
                       units_time_text(adapter->arena, (double)longest * unit_size(unit)));
    statement->time =
        quantity_in(may_be_negative ? apply(adapter, scaled, OPERATOR_LARGER, 0) : scaled, unit);
    adapter_keep(adapter, statement);
}

static void prepare(Adapter *adapter) {
    adapter->state = arena_new(adapter->arena, Map);
}

const HardwareStep delay_step = {.wants = wants, .adapt = adapt, .prepare = prepare};
