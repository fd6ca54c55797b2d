/* The inner loop: assignments, jumps and loops. Everything else is handed on. */
#include "simulator/evaluate.h"

#include <string.h>

static char *bounds_address(const Machine *machine, const Instruction *instruction) {
    return machine->memory.bytes + machine->bindings[instruction->slot].position / 8;
}

static int64_t step_of(Machine *machine, const Statement *loop) {
    return loop->step ? evaluate(machine, loop->step) : 1;
}

/* Each of these three tells whether the body runs. */
static bool for_start(Machine *machine, const Instruction *instruction) {
    const Statement *loop = instruction->statement;
    int64_t start = evaluate(machine, loop->value);
    Bounds bounds = {.limit = evaluate(machine, loop->limit)};
    bounds.step = step_of(machine, loop);
    memcpy(bounds_address(machine, instruction), &bounds, sizeof bounds);
    assign(machine, loop->target, start);
    return bounds_hold(bounds, start);
}

static bool for_next(Machine *machine, const Instruction *instruction) {
    const Expression *counter = instruction->statement->target;
    Bounds bounds;
    memcpy(&bounds, bounds_address(machine, instruction), sizeof bounds);
    int64_t next = evaluate(machine, counter) + bounds.step;
    if (!bounds_hold(bounds, next))
        return false;
    assign(machine, counter, next);
    return true;
}

static bool for_again(Machine *machine, const Statement *loop) {
    int64_t step = step_of(machine, loop);
    int64_t next = evaluate(machine, loop->target) + (loop->counts_down ? -step : step);
    int64_t start = evaluate(machine, loop->value), limit = evaluate(machine, loop->limit);
    next = type_wrap(loop->for_type, next);
    assign(machine, loop->target, next);
    return loop->counts_down ? next <= start && next >= limit : next >= start && next <= limit;
}

/* NULL where the statement goes on. */
static const Label *chosen_label(Machine *machine, const Statement *statement) {
    if (statement->kind == STATEMENT_CALL)
        return statement->label;
    const RunWatch *watch = machine->options.watch;
    uint32_t address = machine->task->address - 1;
    int64_t index = evaluate(machine, statement->value);
    if (watch && watch->is_wanted[address])
        watch->test(watch->context, address, (Margin){.left = index}, machine->now);
    return (uint64_t)index < statement->labels.count ? statement->labels.items[index] : NULL;
}

static bool test_condition(Machine *machine, uint32_t address, const Expression *condition) {
    const RunWatch *watch = machine->options.watch;
    if (!watch || !watch->is_wanted[address])
        return evaluate(machine, condition);
    Margin margin = evaluate_margin(machine, condition);
    watch->test(watch->context, address, margin, machine->now);
    return margin.holds;
}

static uint32_t open_blocks(const Machine *machine, const Instruction *instruction) {
    const Task *task = machine->task;
    return instruction->slot + (task->frames.count ? array_last(&task->frames).open_blocks : 0);
}

/* Works on the task's address, which already points at the next instruction. */
static void execute_rare(Machine *machine, const Instruction *instruction) {
    const Statement *statement = instruction->statement;
    const Label *label;
    switch (instruction->opcode) {
    case OPCODE_JUMP_TABLE:
        if ((label = chosen_label(machine, statement)))
            machine->task->address = machine->code->addresses.items[label->index];
        break;
    case OPCODE_CALL:
        if ((label = chosen_label(machine, statement)))
            call_enter(machine, label, statement, open_blocks(machine, instruction));
        break;
    case OPCODE_RETURN:
        call_leave(machine, statement->value);
        break;
    case OPCODE_NEST:
        if (open_blocks(machine, instruction) > machine->device->limits.nesting_depth)
            machine_fault(machine, "more than %lld blocks are open, with those of the callers",
                          (long long)machine->device->limits.nesting_depth);
        break;
    case OPCODE_PERFORM:
        machine_perform(machine, statement);
        break;
    default:
        break;
    }
}

/* Pauses before the instruction, if it starts a statement and `until` asks for that. */
static void consider_pause(Machine *machine, uint32_t address, bool is_resuming) {
    const RunUntil *until = &machine->until;
    machine->instruction = &machine->code->instructions.items[address];
    if (!machine->instruction->is_boundary)
        return;
    bool awaits_key = machine->probe.awaits_key;
    machine->task->address = address;
    machine->probe.awaits_key = false;
    if (until->breakpoints && until->breakpoints[address] && !is_resuming)
        machine_pause(machine, PAUSE_BREAKPOINT);
    if (awaits_key)
        machine_pause(machine, PAUSE_INPUT);
    if (machine->now >= until->time)
        machine_pause(machine, PAUSE_TIME);
    if (until->statements && machine->statements_begun++ == until->statements)
        machine_pause(machine, PAUSE_STEP);
}

/* Gives the address of the instruction to run next, which may be a handler's or another task's. */
static inline uint32_t schedule(Machine *machine, uint32_t address, bool is_quick, bool may_pause) {
    if (is_quick)
        address = quick_run(machine, address);
    if (--machine->fuel < 0 || machine->now >= machine->attention) {
        machine->task->address = address;
        machine_attend(machine);
        address = machine->task->address;
    }
    if (may_pause)
        consider_pause(machine, address, false);
    return address;
}

void machine_execute(Machine *machine, bool is_resuming) {
    const Instruction *instructions = machine->code->instructions.items;
    const RunUntil *until = &machine->until;
    bool watches_statements = until->statements || until->breakpoints;
    bool may_pause = watches_statements || until->time < NEVER || until->needs_input;
    bool is_quick = machine->quick.entries && !watches_statements;
    uint8_t *marks = machine->options.marks;
    uint32_t address = machine->task->address;
    if (is_resuming)
        consider_pause(machine, address, true);
    else
        address = schedule(machine, address, is_quick, may_pause);
    for (;; address = schedule(machine, address, is_quick, may_pause)) {
        const Instruction *instruction = machine->instruction = &instructions[address];
        const Statement *statement = instruction->statement;
        machine_add_cycles(machine, instruction->cycles);
        bool jumps;
        switch (instruction->opcode) {
        case OPCODE_ASSIGN:
            assign(machine, statement->target, evaluate(machine, statement->value));
            jumps = false;
            break;
        case OPCODE_JUMP:
            jumps = true;
            break;
        case OPCODE_JUMP_UNLESS:
            jumps = !test_condition(machine, address, instruction->condition);
            break;
        case OPCODE_FOR_START:
            jumps = !for_start(machine, instruction);
            break;
        case OPCODE_FOR_NEXT:
            jumps = for_next(machine, instruction);
            break;
        case OPCODE_FOR_AGAIN:
            jumps = for_again(machine, statement);
            break;
        default:
            marks[address] |= WENT_ON;
            machine->task->address = address + 1;
            execute_rare(machine, instruction);
            address = machine->task->address;
            continue;
        }
        marks[address] |= jumps ? JUMPED : WENT_ON;
        address = jumps ? instruction->destination : address + 1;
    }
}
