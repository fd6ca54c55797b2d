/* What statements do to pins: levels, pulses, and the waves that go on in the background. */
#include "simulator/evaluate.h"

#include "program/walk.h"

#include <math.h>

/* A pulse that is awaited or measured for longer than this many units counts as none. */
enum { LONGEST_PULSE = 65536 };

static Leg *take_wire(Machine *machine, const Pin *pin) {
    Leg *wire = pin ? machine->board.wires[pin->index] : &machine->board.speaker;
    wire->pin = pin;
    return wire;
}

/* A trace shows a pin that is let go as low; a comparison also sees that it is let go. */
static void trace_level(Machine *machine, Leg *wire) {
    bool level = wire->is_output && wire->latch, is_turned = wire->is_driven != wire->is_output;
    Event event = {.kind = EVENT_PIN, .pin = wire->pin, .value = level};
    wire->is_driven = wire->is_output;
    if (wire->wave.kind != EVENT_PIN) {
        if (!is_turned)
            return;
        event = wire->is_output ? wire->wave : (Event){.kind = wire->wave.kind, .pin = wire->pin};
    } else if (level != wire->level) {
        wire->level = level;
    } else if (!is_turned || !machine->options.pace) {
        return;
    }
    event.is_released = machine->options.pace && !wire->is_output;
    machine_emit(machine, event);
}

static void set_flag(Machine *machine, bool *flag, bool value) {
    machine->activity += *flag != value;
    *flag = value;
}

static void stop_wave(Machine *machine, Leg *wire) {
    EventKind kind = wire->wave.kind;
    if (kind == EVENT_PIN)
        return;
    wire->wave = (Event){0};
    if (wire->is_driven)
        machine_emit(machine, (Event){.kind = kind, .pin = wire->pin});
    trace_level(machine, wire);
}

static void start_wave(Machine *machine, Leg *wire, Event wave) {
    if (wire->is_output && wave.kind == wire->wave.kind && wave.value == wire->wave.value &&
        wave.detail == wire->wave.detail)
        return;
    wire->is_output = wire->is_driven = true;
    wire->latch = wire->level = false;
    wave.pin = wire->pin;
    wire->wave = wave;
    machine_emit(machine, wave);
}

void pins_stop_waves(Machine *machine) {
    for (size_t index = 0; index < machine->device->pins.count; index++)
        stop_wave(machine, machine->board.wires[index]);
    stop_wave(machine, &machine->board.speaker);
}

bool pins_have_waves(const Machine *machine) {
    for (size_t index = 0; index < machine->device->pins.count; index++)
        if (machine->board.wires[index]->wave.value)
            return true;
    return machine->board.speaker.wave.value;
}

void pins_reset(Machine *machine) {
    pins_stop_waves(machine);
    array_each (pin, &machine->device->pins) {
        Leg *wire = machine->board.wires[pin->index];
        wire->is_output = wire->latch = wire->has_pull_up = false;
        trace_level(machine, wire);
    }
    array_each (pin, &machine->device->pins) {
        Leg *wire = machine->board.wires[pin->index];
        wire->is_driven = wire->is_output |= pin->starts_as_output;
    }
}

/* PWM hardware keeps its pin; servo pulses and tones give way. */
void pin_drive(Machine *machine, const Pin *pin, bool level) {
    Leg *wire = take_wire(machine, pin);
    set_flag(machine, &wire->is_output, true);
    set_flag(machine, &wire->latch, level);
    if (wire->wave.kind != EVENT_PWM)
        stop_wave(machine, wire);
    trace_level(machine, wire);
}

static void start_pwm(Machine *machine, Leg *wire, const Statement *statement) {
    double duty = 0;
    if (statement->time.count)
        wire->pwm_period = machine_duration(machine, &statement->time);
    if (statement->fraction.count)
        duty = (double)evaluate(machine, statement->fraction.count) *
               (double)statement->fraction.numerator / (double)statement->fraction.denominator;
    else if (wire->pwm_period && statement->width.count)
        duty = (double)machine_duration(machine, &statement->width) / (double)wire->pwm_period;
    else
        machine_note(machine, "this pin has no PWM period yet, so it stays low");
    Event wave = {.kind = EVENT_PWM,
                  .value = llround(fmin(fmax(duty, 0), 1) * FULL_SCALE),
                  .detail = wire->pwm_period};
    start_wave(machine, wire, wave);
}

static void play_tone(Machine *machine, Leg *wire, const Statement *statement) {
    int64_t millihertz = llround(fmax(machine_rate(machine, &statement->rate), 0) * 1000);
    start_wave(machine, wire, (Event){.kind = EVENT_TONE, .value = millihertz});
    if (statement->time.count) {
        machine_block(machine, machine->now + machine_delay(machine, statement));
        stop_wave(machine, wire);
    }
}

static void send_pulse(Machine *machine, const Pin *pin, const Statement *statement) {
    bool resting = machine->board.wires[pin->index]->latch;
    pin_drive(machine, pin, !resting);
    Time length = machine_delay(machine, statement);
    machine_block(machine, machine->now + length);
    pin_drive(machine, pin, resting);
}

/* False, with the time at the deadline, if the level does not come. */
static bool await_level(Machine *machine, const Leg *wire, bool level, Time deadline) {
    while (board_level(machine, wire) != level) {
        Time next = machine->board.next_change;
        machine_block(machine, next < deadline ? next : deadline);
        if (next >= deadline)
            return false;
    }
    return true;
}

/* In a comparison both give up at once, at a time that the coarser chip can tell. */
static Time longest_pulse(Machine *machine, Time unit) {
    const Pace *pace = machine->options.pace;
    Time step = pace && pace->resolution ? pace->resolution : 1;
    return (machine_retime(machine, LONGEST_PULSE * unit) + step / 2) / step * step;
}

static int64_t measure_pulse(Machine *machine, const Leg *wire, const Statement *statement) {
    bool level = evaluate(machine, statement->value);
    Time unit = machine_duration(machine, &statement->time);
    Time deadline = machine->now + longest_pulse(machine, unit);
    if (!unit || !await_level(machine, wire, !level, deadline) ||
        !await_level(machine, wire, level, deadline))
        return 0;
    Time start = machine->now;
    if (!await_level(machine, wire, !level, start + longest_pulse(machine, unit)))
        return 0;
    return (machine->now - start) / unit;
}

static int64_t count_pulses(Machine *machine, const Leg *wire, const Statement *statement) {
    Time deadline = machine->now + machine_delay(machine, statement);
    int64_t count = 0;
    while (await_level(machine, wire, false, deadline) &&
           await_level(machine, wire, true, deadline))
        count++;
    return count;
}

static void configure(Machine *machine, Leg *wire, const Statement *statement) {
    bool value = evaluate(machine, statement->value);
    if (statement->kind == STATEMENT_PIN_LATCH)
        set_flag(machine, &wire->latch, value);
    else if (statement->kind == STATEMENT_PIN_PULL_UP)
        set_flag(machine, &wire->has_pull_up, value);
    else
        set_flag(machine, &wire->is_output, value);
    trace_level(machine, wire);
}

void pin_perform(Machine *machine, const Statement *statement) {
    const Pin *pin = board_pin(machine, &statement->pin);
    if (!pin && (pin_use_is_set(&statement->pin) ||
                 (statement->kind != STATEMENT_TONE && statement->kind != STATEMENT_PIN_STOP)))
        return;
    Leg *wire = take_wire(machine, pin);
    switch (statement->kind) {
    case STATEMENT_PIN_WRITE:
        pin_drive(machine, pin, evaluate(machine, statement->value));
        break;
    case STATEMENT_PIN_TOGGLE:
        pin_drive(machine, pin, !wire->latch);
        break;
    case STATEMENT_PULSE_OUT:
        send_pulse(machine, pin, statement);
        break;
    case STATEMENT_PULSE_IN:
    case STATEMENT_COUNT:
        set_flag(machine, &wire->is_output, false);
        trace_level(machine, wire);
        machine->clock_reads++;
        board_report_read(machine, (Change){.kind = CHANGE_WAVE, .pin = pin});
        assign(machine, statement->target,
               board_adjust(machine, NULL,
                            statement->kind == STATEMENT_COUNT
                                ? count_pulses(machine, wire, statement)
                                : measure_pulse(machine, wire, statement)));
        break;
    case STATEMENT_PWM:
        start_pwm(machine, wire, statement);
        break;
    case STATEMENT_SERVO:
        start_wave(
            machine, wire,
            (Event){.kind = EVENT_SERVO, .value = machine_duration(machine, &statement->width)});
        break;
    case STATEMENT_TONE:
        play_tone(machine, wire, statement);
        break;
    case STATEMENT_PIN_STOP:
        stop_wave(machine, wire);
        break;
    default:
        configure(machine, wire, statement);
    }
}
