#include "tests/faults/oracle.h"

#include "program/walk.h"
#include "simulator/simulator.h"
#include "tests/faults/inputs.h"

#include <stdlib.h>

enum { RUNS = 40, CHANGES_IN_A_RUN = 60, MOST_EVENTS = 4000 };
enum { MOST_STEPS = 100000, MOST_FAST_STEPS = 2000000 };

/* Each input is tried at the device's own speed, and with statements that are this much faster. */
enum { SPEED_UP = 1000 };
typedef enum { SPEED_OWN, SPEED_FAST, SPEED_COUNT } Speed;

/* What can be seen of a run from outside. */
typedef struct {
    Arena *arena;
    Trace events;
    bool *is_active; /* not simply low: for the speaker, then for each pin by its index */
    Time watched;    /* until when; NEVER if nothing more can come */
    bool is_stuck;   /* a fast run used all its steps, which may take hardly any time */
} Recording;

typedef struct {
    Stimulus stimulus;
    Time length;
    Recording port[SPEED_COUNT];
} Trial;

struct Oracle {
    ARRAY(Trial) trials;
};

static bool is_visible(const Event *event) {
    EventKind kind = event->kind;
    return kind != EVENT_INPUT && kind != EVENT_CLOCK && kind != EVENT_CURSOR &&
           kind != EVENT_STORAGE && (kind != EVENT_CONSOLE || event->value != '\r');
}

static bool drives_pin(const Event *event) {
    EventKind kind = event->kind;
    return kind == EVENT_PIN || kind == EVENT_PWM || kind == EVENT_SERVO || kind == EVENT_TONE;
}

static bool hear(void *context, const Event *event) {
    Recording *recording = context;
    Event seen = *event;
    if (drives_pin(event)) {
        /* A rest, a duty of zero and the end of a wave are all a low level, which may be no news.
         */
        bool *is_active = &recording->is_active[event->pin ? event->pin->index + 1 : 0];
        if (!event->value && !*is_active)
            return true;
        *is_active = event->value != 0;
        if (!event->value)
            seen = (Event){.time = event->time, .kind = EVENT_PIN, .pin = event->pin};
    }
    if (is_visible(event))
        array_push(recording->arena, &recording->events, seen);
    return recording->events.count < MOST_EVENTS;
}

static Recording record(Arena *arena, const Code *code, const Trial *trial, Speed speed) {
    size_t pin_count = code->program->device->pins.count;
    Recording recording = {arena, .is_active = arena_new_many(arena, bool, pin_count + 1)};
    RunOptions options = {.stimulus = &trial->stimulus,
                          .time_limit = trial->length,
                          .step_limit = speed == SPEED_FAST ? MOST_FAST_STEPS : MOST_STEPS,
                          .context = &recording,
                          .hear = hear};
    Run run = simulator_run(arena, code, &options);
    bool is_over = run.outcome == OUTCOME_ENDED || run.outcome == OUTCOME_FAULT;
    recording.watched = is_over ? NEVER : run.outcome == OUTCOME_WAITING ? trial->length : run.time;
    recording.is_stuck = speed == SPEED_FAST && run.outcome == OUTCOME_STEP_LIMIT;
    return recording;
}

/* Leaves the program as it was. */
static const Code *compile(Arena *arena, Program *program, Speed speed) {
    Block statements = block_flatten(arena, &program->body);
    uint32_t *cycles = arena_new_many(arena, uint32_t, statements.count);
    for (size_t index = 0; index < statements.count; index++) {
        cycles[index] = statements.items[index]->cycles;
        if (speed == SPEED_FAST)
            statements.items[index]->cycles = (cycles[index] + SPEED_UP - 1) / SPEED_UP;
    }
    const Code *code = code_compile(arena, program);
    for (size_t index = 0; index < statements.count; index++)
        statements.items[index]->cycles = cycles[index];
    return code;
}

Oracle *oracle_new(Arena *arena, Program *port, uint64_t seed) {
    static const Time gaps[] = {30 * SECOND, 200 * MILLISECOND, SECOND, 30 * MILLISECOND,
                                4 * SECOND};
    Oracle *oracle = arena_new(arena, Oracle);
    const Code *codes[] = {compile(arena, port, SPEED_OWN), compile(arena, port, SPEED_FAST)};
    for (size_t index = 0; index < RUNS; index++) {
        Time gap = gaps[index % COUNT_OF(gaps)];
        Trial trial = {.length = gap * CHANGES_IN_A_RUN};
        trial.stimulus = inputs_make(arena, port, gap, trial.length, &seed);
        for (Speed speed = 0; speed < SPEED_COUNT; speed++)
            trial.port[speed] = record(arena, codes[speed], &trial, speed);
        array_push(arena, &oracle->trials, trial);
        /* Without pins or keys to vary, only random numbers and i2c registers are left. */
        if (!trial.stimulus.changes.count && index >= COUNT_OF(gaps))
            break;
    }
    return oracle;
}

static bool events_equal(const Event *first, const Event *second) {
    return first->kind == second->kind && first->pin == second->pin &&
           first->value == second->value && first->is_read == second->is_read &&
           first->is_inverted == second->is_inverted &&
           (first->kind == EVENT_CONSOLE || first->detail == second->detail);
}

static size_t count_equal(const Recording *first, const Recording *second) {
    size_t count = 0;
    while (count < first->events.count && count < second->events.count &&
           events_equal(&first->events.items[count], &second->events.items[count]))
        count++;
    return count;
}

/* The time from the event before; past the last, for how long nothing was seen. */
static Time interval(const Recording *recording, size_t index) {
    const Trace *events = &recording->events;
    return (index < events->count ? events->items[index].time : recording->watched) -
           (index ? events->items[index - 1].time : 0);
}

/* Whether another event comes at `index`, or one of the two stays silent for far too long. */
static bool parts_at(const Recording *first, const Recording *second, size_t index) {
    bool first_goes_on = index < first->events.count, second_goes_on = index < second->events.count;
    if (first_goes_on == second_goes_on)
        return first_goes_on;
    const Recording *active = first_goes_on ? first : second;
    const Recording *silent = first_goes_on ? second : first;
    return (silent->is_stuck && !active->is_stuck) ||
           interval(silent, index) > 2 * interval(active, index) + SECOND;
}

/* How much later the mutant's event is, if by more than 2 ms and a tenth; otherwise 0. */
static Time clear_shift(const Recording *port, const Recording *mutant, size_t index) {
    Time shift = interval(mutant, index) - interval(port, index);
    return llabs(shift) > 2 * MILLISECOND && llabs(shift) > interval(port, index) / 10 ? shift : 0;
}

static bool may_differ(const Recording *port, const Recording *mutant) {
    size_t equal = count_equal(port, mutant);
    for (size_t index = 0; index < equal; index++)
        if (clear_shift(port, mutant, index))
            return true;
    return parts_at(port, mutant, equal);
}

static const char *deed(Arena *arena, const Recording *recording, size_t index) {
    if (index >= recording->events.count)
        return "nothing";
    const Event *event = &recording->events.items[index];
    return arena_format(arena, "at %s %s", time_text(arena, event->time), event_text(arena, event));
}

static const char *describe(Arena *arena, const Trial *trial, const Recording *mutant,
                            size_t index) {
    const Recording *port = &trial->port[SPEED_OWN];
    const Recording *longer = index < port->events.count ? port : mutant;
    Text text = text_start(arena);
    text_format(&text, "the port: %s; the mutant: %s; with --seed %llu", deed(arena, port, index),
                deed(arena, mutant, index), (unsigned long long)trial->stimulus.seed);
    StringList settings =
        stimulus_settings(arena, &trial->stimulus, longer->events.items[index].time);
    array_each (setting, &settings)
        text_format(&text, " --set '%s'", *setting);
    return text.bytes;
}

/* What is only due to the time of statements shrinks or goes when they are faster. */
static const char *confirm(Arena *arena, const Trial *trial, const Recording *own,
                           const Recording *fast) {
    const Recording *port = trial->port;
    size_t equal = count_equal(&port[SPEED_OWN], own);
    size_t equal_fast = count_equal(&port[SPEED_FAST], fast);
    for (size_t index = 0; index < equal && index < equal_fast; index++) {
        Time shift = clear_shift(&port[SPEED_OWN], own, index);
        Time fast_shift = clear_shift(&port[SPEED_FAST], fast, index);
        if (shift && llabs(fast_shift - shift) < llabs(shift) / 4)
            return describe(arena, trial, own, index);
    }
    return parts_at(&port[SPEED_OWN], own, equal) && parts_at(&port[SPEED_FAST], fast, equal_fast)
               ? describe(arena, trial, own, equal)
               : NULL;
}

const char *oracle_find_change(Arena *arena, Oracle *oracle, Program *mutant) {
    const Code *codes[] = {compile(arena, mutant, SPEED_OWN), compile(arena, mutant, SPEED_FAST)};
    array_each (trial, &oracle->trials) {
        Recording own = record(arena, codes[SPEED_OWN], trial, SPEED_OWN);
        if (!may_differ(&trial->port[SPEED_OWN], &own))
            continue;
        Recording fast = record(arena, codes[SPEED_FAST], trial, SPEED_FAST);
        const char *change = confirm(arena, trial, &own, &fast);
        if (change)
            return change;
    }
    return NULL;
}
