#include "compare/goals.h"

#include "program/walk.h"

#include <stdlib.h>

/* Where a run is in the steps of one source. */
typedef struct {
    size_t next;    /* the step that is looked at next */
    int64_t step;   /* that is in effect */
    size_t bytes;   /* that are left of it */
    size_t reading; /* the index of its last reading, plus one */
} StepCursor;

static bool is_table(const Instruction *instruction) {
    StatementKind kind = instruction->statement->kind;
    return kind == STATEMENT_GOTO_TABLE || kind == STATEMENT_CALL_TABLE;
}

void goals_start(Goals *goals, Inputs *inputs, const Code *code, size_t side) {
    size_t count = code->instructions.count;
    *goals = (Goals){inputs,
                     code,
                     side,
                     arena_allocate(inputs->arena, count),
                     arena_new_many(inputs->arena, Goal *, 2 * count),
                     .is_wanted = arena_new_many(inputs->arena, bool, count)};
    for (size_t address = 0; address < count; address++) {
        const Instruction *instruction = &code->instructions.items[address];
        int64_t constant;
        goals->is_wanted[address] =
            is_table(instruction) ||
            (instruction->condition && !expression_is_constant(instruction->condition, &constant));
    }
}

/* ---- Watching a run ---- */

/* Makes the margin of a jump table that to the nearest case which has not run. */
static bool aim_at_case(const Goals *goals, const Statement *table, Margin *margin) {
    for (size_t index = 0; index < table->labels.count; index++) {
        const Label *label = table->labels.items[index];
        int64_t distance = llabs((int64_t)index - margin->left);
        if (label && distance && !goals->marks[goals->code->addresses.items[label->index]] &&
            (!margin->distance || distance < margin->distance))
            *margin = (Margin){false, distance, margin->left, (int64_t)index};
    }
    return margin->distance != 0;
}

static void note_test(void *context, uint32_t address, Margin margin, Time time) {
    Goals *goals = context;
    const Goal *focus = goals->focus;
    if (!margin.distance &&
        !aim_at_case(goals, goals->code->instructions.items[address].statement, &margin))
        return;
    if (focus && focus->address == address && time >= focus->time &&
        (time < goals->sample_time ||
         (time == goals->sample_time && margin.distance < goals->sample.distance))) {
        goals->sample = margin;
        goals->sample_time = time;
    }
    Goal **slot = &goals->by_result[2 * address + margin.holds];
    if (!*slot) {
        *slot = arena_new(goals->inputs->arena, Goal);
        array_push(goals->inputs->arena, &goals->list, *slot);
    }
    Goal *goal = *slot;
    if (goal->margin.distance && margin.distance >= goal->margin.distance)
        return;
    goals->has_reached_edge |= margin.distance == 1 && goal->margin.distance;
    goal->failures = goal->margin.distance ? 0 : goal->failures;
    goal->address = address;
    goal->margin = margin;
    goal->time = time;
    goal->readings_before = goals->readings.count;
    goal->is_improved = true;
}

/* Bytes are read in their order, but for those that a power cycle has dropped. */
static void advance_to_byte(const InputPlan *plan, const InputSource *source, Time now,
                            StepCursor *cursor) {
    char bytes[MOST_STEP_BYTES];
    if (cursor->bytes && cursor->bytes--)
        return;
    cursor->step = NO_STEP;
    for (size_t index = cursor->next;
         index < plan->steps.count && plan->steps.items[index].time <= now; index++) {
        const InputStep *step = &plan->steps.items[index];
        if (!step->source || (step->source == source && cursor->step == NO_STEP))
            cursor->step = step->source ? (int64_t)index : NO_STEP;
    }
    if (cursor->step != NO_STEP) {
        cursor->next = (size_t)cursor->step + 1;
        cursor->bytes = step_bytes(&plan->steps.items[cursor->step], bytes) - 1;
    }
}

static void advance_to_time(const InputPlan *plan, const InputSource *source, Time now,
                            StepCursor *cursor) {
    for (; cursor->next < plan->steps.count && plan->steps.items[cursor->next].time <= now;
         cursor->next++)
        if (plan->steps.items[cursor->next].source == source)
            cursor->step = (int64_t)cursor->next;
}

static void note_read(void *context, const Change *read) {
    Goals *goals = context;
    const InputSource *source = inputs_find(goals->inputs, goals->side, read);
    if (!source)
        return;
    StepCursor *cursor = map_get_pointer(&goals->cursors, source);
    if (!cursor) {
        cursor = arena_new(goals->scratch, StepCursor);
        cursor->step = NO_STEP;
        map_put_pointer(goals->scratch, &goals->cursors, source, cursor);
    }
    (source->kind == SOURCE_BYTES ? advance_to_byte : advance_to_time)(goals->plan, source,
                                                                       read->time, cursor);
    if (source->kind == SOURCE_BYTES && cursor->step == NO_STEP)
        return;
    Reading reading = {{.source = source}, cursor->step};
    if (cursor->step != NO_STEP)
        reading.input = goals->plan->steps.items[cursor->step];
    if (source->kind == SOURCE_REGISTER)
        reading.input.value = read->value;
    reading.input.time = read->time;
    /* A loop that polls an input keeps one reading of it. */
    bool is_recent = cursor->reading && cursor->reading + READINGS_KEPT / 2 > goals->readings.count;
    if (is_recent && goals->readings.items[cursor->reading - 1].step == reading.step) {
        goals->readings.items[cursor->reading - 1] = reading;
        return;
    }
    array_push(goals->scratch, &goals->readings, reading);
    cursor->reading = goals->readings.count;
}

const RunWatch *goals_watch(Goals *goals, Arena *scratch, const InputPlan *plan,
                            const Goal *focus) {
    goals->watch = (RunWatch){goals->is_wanted, goals, note_test, note_read};
    goals->scratch = scratch;
    goals->plan = plan;
    goals->readings = (Goals){0}.readings;
    goals->cursors = (Map){0};
    goals->has_reached_edge = false;
    goals->focus = focus;
    goals->sample_time = NEVER;
    return &goals->watch;
}

/* ---- After the run ---- */

const Reading *goal_direct_reading(const Goal *goal) {
    for (size_t index = 0; index < goal->reading_count; index++) {
        int64_t value = goal->readings[index].input.value;
        if (value == goal->margin.left || value == goal->margin.right)
            return &goal->readings[index];
    }
    return NULL;
}

static void keep_readings(const Goals *goals, Goal *goal) {
    goal->reading_count = 0;
    for (size_t index = goal->readings_before; index > 0 && goal->reading_count < READINGS_KEPT;
         index--) {
        Reading reading = goals->readings.items[index - 1];
        if (reading.input.time > goal->time)
            reading.input.time = goal->time;
        goal->readings[goal->reading_count++] = reading;
    }
    const Reading *direct = goal_direct_reading(goal);
    if (direct && direct->input.value > 1)
        inputs_note_operand(goals->inputs, direct->input.source,
                            goal->margin.left + goal->margin.right - direct->input.value);
}

static bool has_open_case(const Goals *goals, const Statement *table) {
    return aim_at_case(goals, table, &(Margin){.left = -1});
}

Gain goal_gain(const Goals *goals, const Goal *goal) {
    const Instruction *test = &goals->code->instructions.items[goal->address];
    if (is_table(test))
        return has_open_case(goals, test->statement) ? GAIN_STATEMENT : GAIN_NONE;
    if (!(goals->marks[goal->address] & (goal->margin.holds ? JUMPED : WENT_ON)))
        return goals->marks[goal->margin.holds ? test->destination : goal->address + 1]
                   ? GAIN_BRANCH
                   : GAIN_STATEMENT;
    return goal->margin.distance != 1 && goal->reading_count ? GAIN_EDGE : GAIN_NONE;
}

bool goals_learn(Goals *goals, const RecordedRun *run) {
    bool is_new = goals->has_reached_edge;
    for (size_t address = 0; address < goals->code->instructions.count; address++) {
        is_new |= (run->marks[address] & ~goals->marks[address]) != 0;
        goals->marks[address] |= run->marks[address];
    }
    InputPlan *kept = NULL;
    array_each (item, &goals->list) {
        Goal *goal = *item;
        if (goal->is_improved && !kept) {
            kept = arena_new(goals->inputs->arena, InputPlan);
            *kept = plan_until(goals->inputs->arena, goals->plan, NEVER);
        }
        if (goal->is_improved) {
            goal->plan = kept;
            goal->horizon =
                (Horizon){goal->time, run->recording.run.steps, run->recording.events.count};
            keep_readings(goals, goal);
        }
        goal->is_improved = false;
        /* A table aims at another case once this one has run. */
        const Instruction *test = &goals->code->instructions.items[goal->address];
        if (is_table(test) && goal->margin.distance &&
            goals->marks[goals->code->addresses
                             .items[test->statement->labels.items[goal->margin.right]->index]]) {
            goal->margin.distance = 0;
            goal->failures = 0;
            aim_at_case(goals, test->statement, &goal->margin);
        }
    }
    return is_new;
}

void goals_share_edges(const Goals *goals) {
    array_each (goal, &goals->list)
        if ((*goal)->reading_count && (*goal)->readings[0].input.source->kind != SOURCE_LEVEL)
            inputs_note_operand(goals->inputs, (*goal)->readings[0].input.source,
                                (*goal)->readings[0].input.value);
}
