/*
 * Digital levels. A source may keep a latch and a direction for each pin and change either alone,
 * where a target only writes and reads. Mostly the analysis knows the direction at each statement;
 * where it does not, or the target cannot read a latch back, a variable keeps a copy. A PWM pin
 * that the target cannot let go is held low instead, and gets its duty back from such a copy.
 */
#include "translate/passes/hardware/wiring.h"

PinUse line_pin(const PinLine *line) {
    return (PinUse){.fixed = line->target, .name = line->use.name};
}

static bool has_latches(const Adapter *adapter) {
    return target_has_statement(adapter->translation, STATEMENT_PIN_LATCH);
}

static bool declares_pins(const Adapter *adapter) {
    return hardware_has_trait(adapter->translation, TRAIT_DECLARES_PINS);
}

static Variable *new_copy(Adapter *adapter, const PinLine *line, const char *what, Type type) {
    return variable_new_temporary(
        adapter->program,
        arena_format(adapter->arena, "%s_%s", adapter_pin_word(adapter, line->use), what), type);
}

static void set_copy(Adapter *adapter, Variable *copy, int64_t value) {
    if (copy)
        adapter_assign(adapter, copy, number(adapter, value));
}

void levels_prepare(Adapter *adapter, PinLine *line) {
    bool is_two_way = line->role == TWO_WAY;
    bool starts_as_output = line->use.fixed && line->use.fixed->starts_as_output;
    if (has_latches(adapter) && line->target)
        return;
    bool can_read_back = set_has(adapter->translation->hardware.inputs, INPUT_PIN_LATCH) &&
                         line->role == PIN_OUTPUT && !line->has_hidden_latch;
    bool restores_level =
        line->is_switched_on && (is_two_way || line->has_hidden_latch ||
                                 (line->is_switched_again && !declares_pins(adapter)));
    if (restores_level || (line->is_latch_read && !can_read_back))
        line->latch = new_copy(adapter, line, "level", TYPE_BIT);
    if (line->is_direction_asked)
        line->driving = new_copy(adapter, line, "on", TYPE_BIT);
    if (line->is_written_in_wave && line->role == PIN_PWM)
        line->modulating = new_copy(adapter, line, "pwm", TYPE_BIT);
    if (line->is_let_go_in_wave && line->role == PIN_PWM &&
        (line->is_switched_on || line->is_written_in_wave))
        line->duty = new_copy(adapter, line, "duty", TYPE_INT32);
    if (starts_as_output)
        set_copy(adapter, line->driving, 1);
}

void levels_set_wave(Adapter *adapter, const PinLine *line, Expression *setting) {
    if (line->role == PIN_PWM)
        adapter_on_pin(adapter, STATEMENT_PWM, line_pin(line), NULL)->fraction =
            quantity_of(setting, 1, adapter->target->limits.supply_millivolts);
    else if (line->role == PIN_SERVO)
        adapter_on_pin(adapter, STATEMENT_SERVO, line_pin(line), NULL)->width =
            quantity_of(setting, 1, 1);
    else
        adapter_on_pin(adapter, STATEMENT_TONE, line_pin(line), NULL)->rate =
            quantity_of(setting, 1, 1);
}

static Expression *truth_of(Adapter *adapter, Expression *value) {
    return range_fits(adapter_range(adapter, value), TYPE_BIT)
               ? value
               : apply(adapter, value, OPERATOR_NOT_EQUAL, 0);
}

void levels_start_pwm(Adapter *adapter, const PinLine *line, Statement *pwm) {
    set_copy(adapter, line->modulating, 1);
    set_copy(adapter, line->driving, 1);
    if (line->duty) {
        adapter_assign(adapter, line->duty, pwm->fraction.count);
        pwm->fraction.count = value_of(adapter, line->duty);
    }
}

static void show_duty(Adapter *adapter, const PinLine *line) {
    if (line->duty)
        levels_set_wave(adapter, line, value_of(adapter, line->duty));
}

/* A level is no duty or a full one, and counts only while no PWM runs. */
static void rest_pwm(Adapter *adapter, const PinLine *line, Expression *level) {
    Expression *duty = apply(adapter, truth_of(adapter, level), OPERATOR_MULTIPLY,
                             adapter->target->limits.supply_millivolts);
    if (line->modulating)
        adapter_open_if(adapter, apply_to(adapter, line->modulating, OPERATOR_EQUAL, 0));
    if (line->duty)
        adapter_assign(adapter, line->duty, duty);
    else
        levels_set_wave(adapter, line, duty);
    if (line->modulating)
        adapter_close(adapter);
}

/* A pin that is declared for a wave or a serial line can still rest at some levels. */
static void drive_peripheral(Adapter *adapter, const PinLine *line, Expression *level) {
    Range levels = adapter_range(adapter, level);
    if (line->role == PIN_PWM) {
        rest_pwm(adapter, line, level);
        show_duty(adapter, line);
    } else if (line->role & WAVES && !levels.low && !levels.high) {
        levels_set_wave(adapter, line, number(adapter, 0));
    } else if (line->role == PIN_SERIAL_OUT && range_is_single(levels)) {
        if ((levels.low == 0) != line->is_inverted)
            adapter_remark(adapter, "the serial line stays at its resting level");
    } else {
        adapter_give_up(adapter, "%s is a %s, and %s gives a pin only one use", line->target->name,
                        role_text(line->role), adapter->target->title);
    }
}

static void drive(Adapter *adapter, const PinLine *line, Expression *level, unsigned directions) {
    if (declares_pins(adapter) && !(line->role & TWO_WAY))
        drive_peripheral(adapter, line, level);
    else
        adapter_on_pin(adapter, STATEMENT_PIN_WRITE, line_pin(line), level);
    if (directions & DIRECTION_INPUT)
        set_copy(adapter, line->driving, 1);
}

/* Gives the level in a form that may be read once more. */
static Expression *keep_level(Adapter *adapter, const PinLine *line, Expression *level) {
    if (!line->latch)
        return level;
    adapter_assign(adapter, line->latch, truth_of(adapter, level));
    return level->kind == EXPRESSION_NUMBER ? again(adapter, level)
                                            : value_of(adapter, line->latch);
}

static void toggle(Adapter *adapter, const PinLine *line, unsigned directions) {
    if (line->latch) {
        Expression *level = apply_to(adapter, line->latch, OPERATOR_EQUAL, 0);
        drive(adapter, line, keep_level(adapter, line, level), directions);
        return;
    }
    adapter_on_pin(adapter, STATEMENT_PIN_TOGGLE, line_pin(line), NULL);
    if (directions & DIRECTION_INPUT)
        set_copy(adapter, line->driving, 1);
}

static void latch(Adapter *adapter, const PinLine *line, Expression *level, unsigned directions) {
    level = keep_level(adapter, line, level);
    if (line->duty)
        rest_pwm(adapter, line, level);
    if (directions == EITHER_DIRECTION)
        adapter_open_if(adapter, value_of(adapter, line->driving));
    if (directions & DIRECTION_OUTPUT && line->duty)
        show_duty(adapter, line);
    else if (directions & DIRECTION_OUTPUT)
        drive(adapter, line, level, DIRECTION_OUTPUT);
    if (directions == EITHER_DIRECTION)
        adapter_close(adapter);
}

static void switch_on(Adapter *adapter, const PinLine *line, unsigned directions) {
    if (!(directions & DIRECTION_INPUT))
        return;
    if (line->latch && line->role & TWO_WAY)
        drive(adapter, line, value_of(adapter, line->latch), directions);
    else if (!declares_pins(adapter))
        drive(adapter, line, number(adapter, 0), directions);
    else
        set_copy(adapter, line->driving, 1);
    show_duty(adapter, line);
}

static void let_go(Adapter *adapter, const PinLine *line, unsigned directions) {
    if (!(directions & DIRECTION_OUTPUT))
        return;
    if (hardware_has_trait(adapter->translation, TRAIT_READING_RELEASES)) {
        adapter_assign(adapter, adapter_variable(adapter, "unused", TYPE_BIT),
                       pin_reading(adapter, INPUT_PIN_LEVEL, line_pin(line)));
        adapter_remark(adapter, "the pin is pulled up once it is let go");
    } else if (line->role == TWO_WAY) {
        adapter_on_pin(adapter, STATEMENT_PIN_DIRECTION, line_pin(line), number(adapter, 0));
    } else if (!(line->role & (PIN_ANALOG | PIN_SERIAL_IN | PIN_INPUT))) {
        if (line->role & WAVES)
            levels_set_wave(adapter, line, number(adapter, 0));
        adapter_remark(adapter, "%s stays a %s, and is not let go", line->target->name,
                       role_text(line->role));
        translation_allow_on_pin(adapter->translation, ADAPTATION_STAYS_OUTPUT, line->use.fixed);
    }
    set_copy(adapter, line->driving, 0);
}

static void turn(Adapter *adapter, const PinLine *line, Expression *is_output,
                 unsigned directions) {
    Range values = adapter_range(adapter, is_output);
    if (!range_has(values, 0)) {
        switch_on(adapter, line, directions);
    } else if (range_is_single(values)) {
        let_go(adapter, line, directions);
    } else {
        Statement *test = adapter_open_if(adapter, is_output);
        switch_on(adapter, line, directions);
        adapter_else(adapter, test);
        let_go(adapter, line, directions);
        adapter_close(adapter);
    }
}

static void keep_with_latches(Adapter *adapter, const PinLine *line, Statement *statement,
                              unsigned directions) {
    int64_t is_output = 0;
    bool can_turn = (line->target->capabilities & TWO_WAY) == TWO_WAY;
    if (statement->kind == STATEMENT_PIN_DIRECTION && !can_turn && line->is_let_go_in_wave &&
        range_has(adapter_range(adapter, statement->value), 0))
        adapter_give_up(adapter, "%s is always an output, so its PWM goes on", line->target->name);
    if (statement->kind == STATEMENT_PIN_DIRECTION &&
        (!can_turn || (expression_is_constant(statement->value, &is_output) && !is_output &&
                       directions == DIRECTION_INPUT)))
        return;
    if (statement->kind == STATEMENT_PIN_LATCH && directions == DIRECTION_OUTPUT)
        statement->kind = STATEMENT_PIN_WRITE;
    statement->pin = line_pin(line);
    adapter_keep(adapter, statement);
}

void levels_adapt(Adapter *adapter, PinLine *line, Statement *statement) {
    bool lets_go = statement->kind == STATEMENT_PIN_DIRECTION && !(line->uses & PIN_OUTPUT);
    unsigned directions = line_directions(adapter, statement, statement->pin.fixed,
                                          lets_go ? DIRECTION_INPUT : DIRECTION_OUTPUT);
    if (!line->target) {
        if (statement->kind == STATEMENT_PIN_LATCH)
            keep_level(adapter, line, statement->value);
    } else if (has_latches(adapter))
        keep_with_latches(adapter, line, statement, directions);
    else if (statement->kind == STATEMENT_PIN_WRITE)
        drive(adapter, line, keep_level(adapter, line, statement->value), directions);
    else if (statement->kind == STATEMENT_PIN_TOGGLE)
        toggle(adapter, line, directions);
    else if (statement->kind == STATEMENT_PIN_LATCH)
        latch(adapter, line, statement->value, directions);
    else
        turn(adapter, line, statement->value, directions);
}

static Expression *read_latch(Adapter *adapter, const PinLine *line) {
    return line->latch ? value_of(adapter, line->latch)
                       : pin_reading(adapter, INPUT_PIN_LATCH, line_pin(line));
}

static Expression *read_level(Adapter *adapter, const PinLine *line, unsigned directions) {
    if (directions == DIRECTION_OUTPUT)
        return read_latch(adapter, line);
    if (declares_pins(adapter) ? !(line->role & PIN_INPUT) : !(line->needs & PIN_INPUT))
        return adapter_give_up(adapter, "%s is a %s, and %s cannot also read it",
                               line->target->name, role_text(line->role), adapter->target->title);
    Expression *level = pin_reading(adapter, INPUT_PIN_LEVEL, line_pin(line));
    if (hardware_has_trait(adapter->translation, TRAIT_ALWAYS_PULLS_UP) &&
        !(line->uses & PIN_PULL_UP))
        adapter_remark(adapter, "%s has a pull-up, so it reads 1 when nothing drives it",
                       line->target->name);
    if (directions == DIRECTION_INPUT ||
        !hardware_has_trait(adapter->translation, TRAIT_READING_RELEASES))
        return level;
    Variable *result = variable_new_temporary(adapter->program, "level", TYPE_BIT);
    Statement *test = adapter_open_if(adapter, value_of(adapter, line->driving));
    adapter_assign(adapter, result, read_latch(adapter, line));
    adapter_else(adapter, test);
    adapter_assign(adapter, result, level);
    adapter_close(adapter);
    return value_of(adapter, result);
}

Expression *levels_read(Adapter *adapter, PinLine *line, const Expression *reading) {
    const Input *input = reading->input;
    unsigned directions =
        line_directions(adapter, adapter->statement, input->pin.fixed, DIRECTION_INPUT);
    if (input->kind == INPUT_PIN_LEVEL)
        return read_level(adapter, line, directions);
    if (input->kind == INPUT_PIN_LATCH)
        return read_latch(adapter, line);
    if (directions != EITHER_DIRECTION)
        return number(adapter, directions == DIRECTION_OUTPUT);
    return line->driving ? value_of(adapter, line->driving)
                         : pin_reading(adapter, INPUT_PIN_DIRECTION, line_pin(line));
}
