/*
 * Calls, by shallow binding: a call points its routine's slots at fresh memory, or a reference at
 * its argument, and the return points them back. So a variable is found at once, and a routine
 * sees the latest locals of its callers.
 */
#include "simulator/evaluate.h"

#include "program/walk.h"

#include <string.h>

static void exchange(Machine *machine, SavedBinding *saved) {
    SlotBinding other = machine->bindings[saved->slot];
    machine->bindings[saved->slot] = saved->binding;
    saved->binding = other;
}

static SlotBinding bind_parameter(Machine *machine, const Variable *parameter,
                                  const Expression *argument) {
    if (parameter->is_reference && expression_is_place(argument)) {
        const Variable *variable = argument->variable;
        const Variable *outer = machine->bindings[variable->index].argument;
        bool is_whole = argument->kind == EXPRESSION_VARIABLE;
        return (SlotBinding){.position = place_position(machine, argument),
                             .length = is_whole ? variable_length(machine, variable) : 0,
                             .argument = outer ? outer : variable};
    }
    int64_t value = evaluate(machine, argument);
    uint32_t position = memory_extend(machine, (uint32_t)parameter->index);
    memory_store(machine, position, parameter->type, value);
    note_extent(machine, parameter, value);
    return (SlotBinding){.position = position};
}

/* Every argument is worked out before any slot moves. Those that move first are hidden by later. */
static void open_scope(Machine *machine, const Label *label, const ExpressionList *arguments) {
    const VariableList *parameters = &label->routine->parameters;
    size_t first = machine->saved.count;
    array_each (slot, &machine->code->scopes[label->index])
        array_push(machine->arena, &machine->saved,
                   (SavedBinding){*slot, {.position = memory_extend(machine, *slot)}});
    for (size_t index = 0; index < parameters->count && index < arguments->count; index++) {
        const Variable *parameter = parameters->items[index];
        array_push(machine->arena, &machine->saved,
                   (SavedBinding){(uint32_t)parameter->index,
                                  bind_parameter(machine, parameter, arguments->items[index])});
    }
    for (size_t index = first; index < machine->saved.count; index++)
        exchange(machine, &machine->saved.items[index]);
}

/* Does what the device does when its stack is full, and tells whether the call goes ahead. */
static bool make_room(Machine *machine) {
    Task *task = machine->task;
    enum { DEFAULT_LIMIT = 1000 }; /* for a device whose stack is not known */
    int64_t depth = machine->device->limits.gosub_depth;
    size_t limit = depth > 0 ? (size_t)depth : DEFAULT_LIMIT;
    if (task->frames.count <
        limit + (machine->is_in_handler && machine->device->facts.handler_is_free))
        return true;
    if (!machine->run.has_overflowed)
        machine->run.overflow_time = machine->now;
    machine->run.has_overflowed = true;
    if (machine->device->facts.stack_overflow == OVERFLOW_IS_IGNORED) {
        machine_note(machine, "stack overflow: %zu calls are open, so the device ignores this one",
                     limit);
        return false;
    }
    if (machine->device->facts.stack_overflow == OVERFLOW_FAULTS)
        machine_fault(machine, "stack overflow: more than %zu calls are open", limit);
    machine_note(machine, "stack overflow: %zu calls are open, so the device forgets the oldest",
                 limit);
    memmove(task->frames.items, task->frames.items + 1, --task->frames.count * sizeof(Frame));
    return true;
}

static void push_frame(Machine *machine, const Label *label, Frame frame,
                       const ExpressionList *arguments) {
    Task *task = machine->task;
    frame.return_address = task->address;
    frame.has_scope = label->routine != NULL;
    frame.memory_used = (uint32_t)machine->memory.length;
    frame.saved_count = machine->saved.count;
    if (frame.has_scope)
        open_scope(machine, label, arguments);
    array_push(machine->arena, &task->frames, frame);
    task->address = machine->code->addresses.items[label->index];
}

void call_enter(Machine *machine, const Label *label, const Statement *call, uint32_t open_blocks) {
    if (make_room(machine))
        push_frame(machine, label, (Frame){.open_blocks = open_blocks, .result = call->target},
                   &call->arguments);
}

void call_handler(Machine *machine, const Label *label, Time wake) {
    if (!machine->device->facts.handler_is_free && !make_room(machine))
        return;
    push_frame(machine, label, (Frame){.is_handler = true, .wake = wake}, &(ExpressionList){0});
    machine->is_in_handler = true;
    machine->task->wake = 0;
}

void call_leave(Machine *machine, const Expression *result) {
    Task *task = machine->task;
    if (!task->frames.count)
        machine_fault(machine, machine->run.has_overflowed &&
                                       machine->device->facts.stack_overflow == OVERFLOW_WRAPS
                                   ? "a return whose call the overflowing stack has lost"
                                   : "a return with no call to return from");
    int64_t value = result ? evaluate(machine, result) : 0;
    Frame frame = array_pop(&task->frames);
    while (frame.has_scope && machine->saved.count > frame.saved_count)
        exchange(machine, &array_pop(&machine->saved));
    if (frame.has_scope && frame.memory_used < machine->memory.length)
        text_truncate(&machine->memory, frame.memory_used);
    task->address = frame.return_address;
    if (frame.result)
        assign(machine, frame.result, value);
    if (frame.is_handler) {
        machine->is_in_handler = false;
        task->wake = frame.wake;
        machine->attention = 0;
    }
}
