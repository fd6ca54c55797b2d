/* Toggles and pulses as writes and delays; measured pulses and counts as loops that poll a pin. */
#include "translate/passes/hardware/steps.h"

#include "program/units.h"

enum {
    LONGEST_PULSE = 65536,  /* in its own units; a longer one reads as 0 */
    SLOWEST_POLL_US = 1000, /* a target that is no quicker would miss most pulses */
};

static bool wants(const Translation *translation, const Statement *statement) {
    StatementKind kind = statement->kind;
    return (kind == STATEMENT_PIN_TOGGLE || kind == STATEMENT_PULSE_OUT ||
            kind == STATEMENT_PULSE_IN || kind == STATEMENT_COUNT) &&
           !target_has_statement(translation, kind);
}

/* The state is the set of pins that may be left high. */
static void prepare(Adapter *adapter) {
    Map *raised = adapter->state = arena_new(adapter->arena, Map);
    array_each (item, &adapter->all) {
        const Statement *statement = *item;
        int64_t level = 1;
        bool sets =
            statement->kind == STATEMENT_PIN_WRITE || statement->kind == STATEMENT_PIN_LATCH;
        if (sets)
            expression_is_constant(statement->value, &level);
        if (statement->pin.fixed && level && (sets || statement->kind == STATEMENT_PIN_TOGGLE))
            map_put_pointer(adapter->arena, raised, statement->pin.fixed, statement);
    }
}

static void toggle(Adapter *adapter, PinUse pin) {
    if (target_has_statement(adapter->translation, STATEMENT_PIN_TOGGLE))
        adapter_on_pin(adapter, STATEMENT_PIN_TOGGLE, pin, NULL);
    else
        adapter_on_pin(
            adapter, STATEMENT_PIN_WRITE, pin,
            expression_negate(adapter->program, pin_reading(adapter, INPUT_PIN_LATCH, pin)));
}

static void send_pulse(Adapter *adapter, const Statement *statement) {
    bool rests_low = !map_get_pointer(adapter->state, statement->pin.fixed);
    for (int level = 1; level >= 0; level--) {
        if (rests_low)
            adapter_on_pin(adapter, STATEMENT_PIN_WRITE, statement->pin, number(adapter, level));
        else
            toggle(adapter, statement->pin);
        if (level)
            adapter_add(adapter, STATEMENT_DELAY)->time = statement->time;
    }
}

/* A helper that watches one pin against the target's clock. */
typedef struct {
    Adapter *adapter;
    PinUse pin;
    Label *helper;
    Unit tick;
    Expression *now, *limit;
    Variable *started;
} Watch;

static Expression *elapsed(const Watch *watch) {
    return adapter_combine(watch->adapter, again(watch->adapter, watch->now), OPERATOR_SUBTRACT,
                           value_of(watch->adapter, watch->started));
}

static Expression *compare_with_limit(const Watch *watch, Operator comparison) {
    return adapter_combine(watch->adapter, elapsed(watch), comparison,
                           again(watch->adapter, watch->limit));
}

static void wait_while(const Watch *watch, Operator comparison, Expression *level) {
    Adapter *adapter = watch->adapter;
    Expression *holds = adapter_combine(adapter, pin_reading(adapter, INPUT_PIN_LEVEL, watch->pin),
                                        comparison, level);
    adapter_open_while(adapter, adapter_combine(adapter, holds, OPERATOR_LOGICAL_AND,
                                                compare_with_limit(watch, OPERATOR_LESS)));
    adapter_delay(adapter, number(adapter, hardware_resolution(adapter->translation)), WHOLE(1));
    adapter_close(adapter);
}

static void return_if_late(const Watch *watch, Expression *result) {
    adapter_leave_if(watch->adapter, compare_with_limit(watch, OPERATOR_GREATER_OR_EQUAL),
                     STATEMENT_RETURN, NULL)
        ->value = result;
}

static bool open_watch(Watch *watch, const char *verb, const char *key, const char *purpose) {
    Adapter *adapter = watch->adapter;
    const char *word = adapter_pin_word(adapter, watch->pin);
    if (!adapter_open_helper(
            adapter, &watch->helper, arena_format(adapter->arena, "%s_%s", verb, word),
            arena_format(adapter->arena, "%s %s", watch->pin.fixed->name, key), purpose))
        return false;
    watch->helper->routine->has_result = true;
    watch->started = adapter_local(adapter, watch->helper, "started", TYPE_INT32);
    adapter_assign(adapter, watch->started, again(adapter, watch->now));
    return true;
}

static void measure_pulse(Watch *watch, Statement *statement, Unit unit) {
    Adapter *adapter = watch->adapter;
    const char *unit_text = units_time_text(adapter->arena, unit_size(unit));
    if (open_watch(watch, "pulse", unit_text,
                   arena_format(adapter->arena, "Measures a pulse in units of %s; 0 if none comes",
                                unit_text))) {
        Variable *level = adapter_parameter(adapter, watch->helper, "level", TYPE_BIT);
        Unit ratio = unit_ratio(watch->tick, unit);
        watch->limit =
            adapter_scale(adapter, number(adapter, LONGEST_PULSE), unit_ratio(unit, watch->tick));
        wait_while(watch, OPERATOR_EQUAL, value_of(adapter, level));
        wait_while(watch, OPERATOR_NOT_EQUAL, value_of(adapter, level));
        return_if_late(watch, number(adapter, 0));
        adapter_assign(adapter, watch->started, again(adapter, watch->now));
        wait_while(watch, OPERATOR_EQUAL, value_of(adapter, level));
        return_if_late(watch, number(adapter, 0));
        adapter_add(adapter, STATEMENT_RETURN)->value =
            apply(adapter, apply(adapter, elapsed(watch), OPERATOR_MULTIPLY, ratio.numerator),
                  OPERATOR_DIVIDE, ratio.denominator);
        adapter_close(adapter);
    }
    adapter_call(adapter, watch->helper, statement->value, NULL)->target = statement->target;
}

static void count_pulses(Watch *watch, Statement *statement) {
    Adapter *adapter = watch->adapter;
    if (open_watch(watch, "count", "", "Counts rising edges for some ticks of the clock")) {
        Variable *edges = adapter_local(adapter, watch->helper, "edges", TYPE_INT32);
        watch->limit =
            value_of(adapter, adapter_parameter(adapter, watch->helper, "period", TYPE_INT32));
        adapter_assign(adapter, edges, number(adapter, 0));
        adapter_open_while(adapter, NULL);
        wait_while(watch, OPERATOR_EQUAL, number(adapter, 1));
        wait_while(watch, OPERATOR_EQUAL, number(adapter, 0));
        return_if_late(watch, value_of(adapter, edges));
        adapter_assign(adapter, edges, apply_to(adapter, edges, OPERATOR_ADD, 1));
        adapter_close(adapter);
        adapter_close(adapter);
    }
    adapter_call(adapter, watch->helper, adapter_count_in(adapter, statement->time, watch->tick),
                 NULL)
        ->target = statement->target;
}

/* By how much polling can change the result: one poll at either end. */
static int64_t reading_error(const Statement *statement, int64_t units, int64_t resolution) {
    if (statement->kind == STATEMENT_COUNT)
        return 1;
    return (int64_t)(2 * (double)resolution / quantity_time(statement->time, units, 0)) + 1;
}

static void watch_pin(Adapter *adapter, Statement *statement) {
    Watch watch = {.adapter = adapter, .pin = statement->pin};
    int64_t resolution = hardware_resolution(adapter->translation), units = 1;
    watch.now = clock_reading(adapter, &watch.tick);
    if (!watch.now || resolution >= SLOWEST_POLL_US) {
        adapter_give_up(adapter, "%s is too slow to time pulses", adapter->target->title);
        return;
    }
    if (statement->kind == STATEMENT_PULSE_IN &&
        !expression_is_constant(statement->time.count, &units)) {
        adapter_give_up(adapter, "the unit of this pulse changes with the clock");
        return;
    }
    adapter_remark(adapter,
                   "the pin is polled every %s: times are no finer, and a shorter pulse "
                   "may be missed",
                   units_time_text(adapter->arena, (double)resolution));
    translation_allow(adapter->translation, ADAPTATION_LATE, resolution * MICROSECOND);
    translation_allow(adapter->translation, ADAPTATION_READING,
                      reading_error(statement, units, resolution));
    adapter_on_pin(adapter, STATEMENT_PIN_DIRECTION, statement->pin, number(adapter, 0));
    if (statement->kind == STATEMENT_COUNT)
        count_pulses(&watch, statement);
    else
        measure_pulse(&watch, statement,
                      (Unit){units * statement->time.numerator, statement->time.denominator});
}

static void adapt(Adapter *adapter, Statement *statement) {
    if (!statement->pin.fixed)
        return;
    if (statement->kind == STATEMENT_PIN_TOGGLE)
        toggle(adapter, statement->pin);
    else if (statement->kind == STATEMENT_PULSE_OUT)
        send_pulse(adapter, statement);
    else
        watch_pin(adapter, statement);
}

const HardwareStep pulse_step = {.wants = wants, .adapt = adapt, .prepare = prepare};
