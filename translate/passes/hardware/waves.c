/* PWM and servo pulses, in the steps of the target's timers. */
#include "translate/passes/hardware/steps.h"

#include "program/units.h"

#include <math.h>

enum { MICROSECONDS_PER_SECOND = 1000000, USUAL_SERVO_PERIOD_US = 20000 };

/* The PWM period of one pin, in the unit of its widths: a constant, or else kept in a variable. */
typedef struct {
    int64_t steps;
    Variable *variable;
} Period;

static bool wants(const Translation *translation, const Statement *statement) {
    StatementKind kind = statement->kind;
    return kind == STATEMENT_PWM || kind == STATEMENT_SERVO ||
           (kind == STATEMENT_PIN_STOP && !target_has_statement(translation, kind));
}

static bool sets_period(const Statement *statement) {
    return statement->kind == STATEMENT_PWM && statement->pin.fixed && statement->time.count &&
           statement->width.count;
}

static void prepare(Adapter *adapter) {
    Map *periods = adapter->state = arena_new(adapter->arena, Map);
    array_each (item, &adapter->all) {
        const Statement *statement = *item;
        if (!sets_period(statement))
            continue;
        Range steps = adapter_range_in(adapter, statement->time, unit_of(statement->width));
        Period *period = map_get_pointer(periods, statement->pin.fixed);
        if (!period) {
            period = arena_new(adapter->arena, Period);
            period->steps = steps.low;
            map_put_pointer(adapter->arena, periods, statement->pin.fixed, period);
        }
        if (!period->variable && (!range_is_single(steps) || steps.low != period->steps)) {
            const char *name = adapter_pin_word(adapter, statement->pin);
            period->variable = variable_new_temporary(
                adapter->program, arena_format(adapter->arena, "%s_period", name), TYPE_INT32);
            adapter_assign(adapter, period->variable, number(adapter, 1));
        }
    }
}

/* The share of each period for which the pin is high, where `full` is all of it. */
static Expression *duty_of(Adapter *adapter, const Statement *pwm, int64_t full) {
    const Period *period = map_get_pointer(adapter->state, pwm->pin.fixed);
    Quantity fraction = pwm->fraction;
    if (!fraction.count && (!period || period->steps + (period->variable != NULL) <= 0))
        return number(adapter, 0);
    if (!fraction.count && period->variable) {
        if (pwm->time.count)
            adapter_assign(adapter, period->variable,
                           adapter_count_in(adapter, pwm->time, unit_of(pwm->width)));
        return adapter_combine(adapter, apply(adapter, pwm->width.count, OPERATOR_MULTIPLY, full),
                               OPERATOR_DIVIDE, value_of(adapter, period->variable));
    }
    if (!fraction.count)
        fraction = quantity_of(pwm->width.count, 1, period->steps);
    return adapter_count_in(adapter, fraction, (Unit){1, full});
}

static void adapt_pwm(Adapter *adapter, const Statement *statement) {
    const Translation *translation = adapter->translation;
    Statement *pwm = statement_derive(adapter->program, STATEMENT_PWM, statement);
    pwm->pin = statement->pin;
    if (hardware_has_trait(translation, TRAIT_MILLIVOLTS)) {
        int64_t full = adapter->target->limits.supply_millivolts;
        pwm->fraction = quantity_of(duty_of(adapter, statement, full), 1, full);
    } else {
        int64_t steps = translation->hardware.pwm_steps;
        int64_t cycles = translation->hardware.pwm_step_cycles;
        pwm->time = quantity_of(number(adapter, steps), cycles * MICROSECONDS_PER_SECOND,
                                adapter->target->clock_hz);
        pwm->width = quantity_of(duty_of(adapter, statement, steps * cycles),
                                 MICROSECONDS_PER_SECOND, adapter->target->clock_hz);
    }
    adapter_remark(adapter, "the duty cycle is kept, at the PWM frequency of %s",
                   adapter->target->title);
    translation_allow(adapter->translation, ADAPTATION_PWM_PERIOD, 0);
    adapter_keep(adapter, pwm);
}

static int64_t servo_period(const Device *device) {
    int64_t period = device->limits.servo_period_us;
    return period ? period : USUAL_SERVO_PERIOD_US;
}

static void start_servo(Adapter *adapter, PinUse pin, Expression *width, Range widths, Unit unit) {
    int64_t longest = adapter->translation->hardware.longest_servo_pulse;
    int64_t period = servo_period(adapter->target);
    if (longest)
        width = adapter_clamp(adapter, width, widths, range_of(widths.low, longest));
    adapter_on_pin(adapter, STATEMENT_SERVO, pin, NULL)->width = quantity_in(width, unit);
    if (longest) {
        adapter_remark(adapter, "servo pulses go in steps of %s, up to %s",
                       units_time_text(adapter->arena, unit_size(unit)),
                       units_time_text(adapter->arena, (double)longest * unit_size(unit)));
        translation_allow(adapter->translation, ADAPTATION_STEP,
                          llround(unit_size(unit) * MICROSECOND));
        translation_allow(adapter->translation, ADAPTATION_AT_MOST,
                          llround((double)longest * unit_size(unit) * MICROSECOND));
    }
    if (period != servo_period(adapter->translation->source_device))
        adapter_remark(adapter, "servo pulses come every %s",
                       units_time_text(adapter->arena, (double)period));
}

static void adapt_servo(Adapter *adapter, const Statement *servo) {
    Unit unit = WHOLE(adapter->translation->hardware.servo_unit_us);
    Range widths = adapter_range_in(adapter, servo->width, unit);
    Expression *width = adapter_count_in(adapter, servo->width, unit);
    if (widths.low > 0 || hardware_has_trait(adapter->translation, TRAIT_DECLARES_PINS)) {
        start_servo(adapter, servo->pin, width, widths, unit);
    } else if (widths.high <= 0) {
        adapter_on_pin(adapter, STATEMENT_PIN_STOP, servo->pin, NULL);
    } else {
        width = adapter_settle(adapter, width, "pulse_width");
        Statement *pulses =
            adapter_open_if(adapter, apply(adapter, again(adapter, width), OPERATOR_GREATER, 0));
        start_servo(adapter, servo->pin, width, widths, unit);
        adapter_else(adapter, pulses);
        adapter_on_pin(adapter, STATEMENT_PIN_STOP, servo->pin, NULL);
        adapter_close(adapter);
    }
}

static void adapt(Adapter *adapter, Statement *statement) {
    bool is_pwm = statement->kind == STATEMENT_PWM;
    if (statement->kind == STATEMENT_PIN_STOP || !statement->pin.fixed)
        return;
    if (!target_has_statement(adapter->translation, statement->kind))
        adapter_give_up(adapter, "%s has no %s", adapter->target->title,
                        is_pwm ? "PWM" : "servo output");
    else if (is_pwm)
        adapt_pwm(adapter, statement);
    else
        adapt_servo(adapter, statement);
}

const HardwareStep wave_step = {.wants = wants, .adapt = adapt, .prepare = prepare};
