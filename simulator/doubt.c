#include "simulator/doubt.h"

#include "program/walk.h"

static void find_loose_input(void *context, Expression **slot, Access access) {
    (void)access;
    if ((*slot)->kind != EXPRESSION_INPUT)
        return;
    InputKind kind = (*slot)->input->kind;
    *(bool *)context |=
        kind == INPUT_TIME || kind == INPUT_RANDOM || kind == INPUT_SCREEN || kind == INPUT_KEY;
}

/* Whether an adapted form of it changes what the program does later, and not just its own event. */
static bool has_lasting_effect(const Statement *statement) {
    bool is_loose = false;
    switch (statement->kind) {
    case STATEMENT_ARM:
    case STATEMENT_SET_TIMER:
    case STATEMENT_PULSE_IN:
    case STATEMENT_COUNT:
    case STATEMENT_SLEEP:
        return true;
    case STATEMENT_NATIVE:
        return statement->results.count > 0;
    case STATEMENT_RECEIVE:
        return statement->time.count != NULL;
    default:
        statement_walk_expressions((Statement *)statement, find_loose_input, &is_loose);
        return is_loose;
    }
}

/* 0 if there is none. */
static uint32_t adapted_line(const Contest *contest, const Statement *statement) {
    Span span = span_outermost(statement->span);
    uint32_t line = span.source == contest->codes[0]->program->source ? span_line(span) : 0;
    return line && contest->options->adapted_lines[line] ? line : 0;
}

const bool *find_adapted_pins(const Contest *contest) {
    const Code *code = contest->codes[0];
    const Device *device = code->program->device;
    bool *pins = arena_new_many(contest->arena, bool, device->pins.count);
    array_each (instruction, &code->instructions) {
        const Statement *statement = instruction->statement;
        if (!contest->options->adapted_lines || !adapted_line(contest, statement))
            continue;
        if (statement->pin.fixed)
            pins[statement->pin.fixed->index] = true;
        for (size_t index = 0; statement->kind == STATEMENT_SET_UP && index < device->pins.count;
             index++)
            pins[index] |= (device->pins.items[index].capabilities & PIN_SERIAL_OUT) != 0;
    }
    return pins;
}

bool is_adapted(const Contest *contest, const Event *event) {
    const bool *lines = contest->options->adapted_lines;
    return lines && (lines[0] || (event->pin && contest->adapted_pins[event->pin->index]) ||
                     (event->statement && adapted_line(contest, event->statement)));
}

static const char *adaptation_doubt(Arena *arena, const Contest *contest, const Trial *trial,
                                    const uint8_t *marks) {
    const Code *code = contest->codes[0];
    const Statement *expected = trial->expected;
    bool is_late = trial->difference.deeds[0].time != trial->difference.deeds[1].time;
    bool is_printing = expected && expected->kind == STATEMENT_SEND;
    uint32_t line = expected && !is_printing ? adapted_line(contest, expected) : 0;
    for (size_t address = 0; !line && address < code->instructions.count; address++) {
        const Statement *statement = code->instructions.items[address].statement;
        bool shifts_time = is_late && statement->kind == STATEMENT_TONE && statement->time.count;
        if (marks[address] && (shifts_time || has_lasting_effect(statement)))
            line = adapted_line(contest, statement);
    }
    if (line)
        return arena_format(arena, "they part after line %u, which is adapted", line);
    return code->program->tasks.count ? "the order of the tasks depends on the chip" : NULL;
}

const char *difference_doubt(Arena *arena, Contest *contest, const Stimulus *stimulus,
                             Horizon horizon, const Trial *trial) {
    horizon.events = trial->matched + 1;
    Trial before = trial_lead(arena, contest, stimulus, horizon);
    horizon.patience = horizon.patience * 3 / 2 + 1;
    if (trial->has_stalled && trial_lead(arena, contest, stimulus, horizon).digest != before.digest)
        return "what the program does there depends on the speed of its chip";
    return contest->options->adapted_lines
               ? adaptation_doubt(arena, contest, trial, before.marks[0])
               : NULL;
}
