/* Starts and stops a run. A stop leaves by longjmp, so that no statement need test for one. */
#include "simulator/evaluate.h"

#include "program/walk.h"

#include <math.h>

enum { DEFAULT_CLOCK_HZ = 1000000 };

void machine_stop(Machine *machine, Outcome outcome, const char *cause) {
    if (machine->now > machine->options.time_limit)
        machine->now = machine->options.time_limit;
    machine->run.outcome = machine->faulted ? OUTCOME_FAULT : outcome;
    machine->run.cause = machine->faulted ? machine->run.cause : cause;
    machine->run.span =
        instruction_span(machine->faulted ? machine->faulted : machine->instruction);
    machine->run.time = machine->now;
    machine->run.steps += machine->fuel_given - machine->fuel;
    longjmp(machine->stop, LEAVE_RUN);
}

void machine_fault(Machine *machine, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *cause = arena_format_list(machine->arena, format, arguments);
    va_end(arguments);
    machine_stop(machine, OUTCOME_FAULT, cause);
}

void machine_note(Machine *machine, const char *format, ...) {
    const Statement *statement = machine->instruction->statement;
    if (map_get_pointer(&machine->noted, statement))
        return;
    map_put_pointer(machine->arena, &machine->noted, statement, statement);
    va_list arguments;
    va_start(arguments, format);
    RunNote note = {statement->span, arena_format_list(machine->arena, format, arguments)};
    va_end(arguments);
    array_push(machine->arena, &machine->run.notes, note);
}

void machine_emit(Machine *machine, Event event) {
    const RunOptions *options = &machine->options;
    if (event.kind != EVENT_INPUT) {
        if (!options->pace) /* there time may step back, and inputs must not run ahead of it */
            board_update(machine);
        else if (event.kind == EVENT_I2C)
            pace_transfer(machine);
        event.time = machine->now;
        event.statement = machine->instruction->statement;
    }
    if (event.time >= options->time_limit)
        machine_stop(machine, OUTCOME_TIME_UP, NULL);
    machine->activity++;
    size_t outputs = options->pace ? options->pace->outputs : 0;
    if (options->hear && !options->hear(options->context, &event))
        machine_stop(machine, OUTCOME_STOPPED, NULL);
    if (options->pace) {
        if (machine->task->wake <= machine->now) /* it stays awake if time steps back */
            machine->task->wake = 0;
        machine->now += options->pace->correction;
        options->pace->correction = 0;
        if (options->pace->outputs != outputs)
            pace_progress(machine);
    }
}

void machine_set_clock(Machine *machine, uint32_t hertz) {
    machine->clock_hz = hertz ? hertz : DEFAULT_CLOCK_HZ;
    if (!machine->options.pace)
        machine->cycle_time = (SECOND << CYCLE_TIME_SHIFT) / machine->clock_hz;
}

Time machine_duration(Machine *machine, const Quantity *quantity) {
    int64_t count = evaluate(machine, quantity->count);
    double length = quantity_time(*quantity, count, machine->clock_hz) * MICROSECOND;
    return length <= 0 ? 0 : length >= (double)NEVER ? NEVER : llround(length);
}

double machine_rate(Machine *machine, const Quantity *quantity) {
    return quantity_rate(*quantity, evaluate(machine, quantity->count), machine->clock_hz);
}

static void start_program(Machine *machine) {
    const Program *program = machine->code->program;
    for (size_t index = 0; index < program->handlers.count; index++)
        machine->interrupts[index] = (Interrupt){0};
    for (size_t index = 0; index < machine->task_count; index++)
        task_restart(machine, index);
    machine->task = machine->tasks;
    machine->is_in_handler = machine->has_had_turn = false;
    machine->started = machine->now;
    machine->attention = 0;
    machine_set_clock(machine, program->clock_hz);
    pins_reset(machine);
}

void machine_reset(Machine *machine) {
    memory_reset(machine, true);
    start_program(machine);
}

static Machine *machine_new(Arena *arena, const Code *code, const RunOptions *options) {
    const Program *program = code->program;
    Machine *machine = arena_new(arena, Machine);
    machine->arena = arena;
    machine->code = code;
    machine->device = program->device;
    machine->options = *options;
    machine->end = options->time_limit;
    if (!options->marks)
        machine->options.marks = arena_allocate(arena, code->instructions.count);
    if (!options->marks && !options->extents)
        machine->quick = quick_compile(arena, code);
    machine->instruction = code->instructions.items;
    machine->memory = text_start(arena);
    machine->scratch = text_start(arena);
    machine->bindings = arena_new_many(arena, SlotBinding, code->slots.count);
    machine->task_count = program->tasks.count + 1;
    machine->tasks = arena_new_many(arena, Task, machine->task_count);
    machine->interrupts = arena_new_many(arena, Interrupt, program->handlers.count);
    machine->instant.reads =
        arena_new_many(arena, unsigned, program->device->pins.count + POLL_COUNT);
    machine->run.screen = screen_start(arena, program->device);
    board_start(machine);
    memory_reset(machine, false);
    return machine;
}

/* Lets the program run up to the next power cycle of the stimulus, or else to the end. */
static void limit_to_power_cycle(Machine *machine) {
    machine->options.time_limit = machine->end;
    array_each (change, &machine->options.stimulus->changes)
        if (change->kind == CHANGE_POWER && change->time > machine->now &&
            change->time < machine->options.time_limit)
            machine->options.time_limit = change->time;
}

static bool has_power_cycle_ahead(const Machine *machine) {
    Outcome outcome = machine->run.outcome;
    return machine->options.time_limit < machine->end &&
           (outcome == OUTCOME_ENDED || outcome == OUTCOME_TIME_UP || outcome == OUTCOME_WAITING);
}

static void cycle_power(Machine *machine) {
    machine->now = machine->options.time_limit;
    machine->fuel = machine->fuel_given = 0;
    machine->is_testing_handlers = false;
    text_truncate(&machine->scratch, 0);
    limit_to_power_cycle(machine);
    board_drop_received(machine);
    machine_emit(machine, (Event){.kind = EVENT_POWER});
    machine->run.screen = screen_start(machine->arena, machine->device);
    machine_reset(machine);
}

static void run_until_stopped(Machine *machine) {
    switch (setjmp(machine->stop)) {
    case LEAVE_RUN:
        if (!has_power_cycle_ahead(machine))
            return;
        cycle_power(machine);
        break;
    case LEAVE_STATEMENT:
        break;
    default:
        limit_to_power_cycle(machine);
        start_program(machine);
    }
    machine_execute(machine);
}

Run simulator_run(Arena *arena, const Code *code, const RunOptions *options) {
    Machine *machine = machine_new(arena, code, options);
    run_until_stopped(machine);
    return machine->run;
}
