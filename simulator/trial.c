#include "simulator/trial.h"

#include "simulator/doubt.h"
#include "simulator/likeness.h"
#include "simulator/observer.h"
#include "simulator/pace.h"

#include <stdlib.h>

enum { OUTPUT_PATIENCE = 2, CONTEXT_BYTES = 24, DRIFT_SHARE = 500 };

typedef ARRAY(Observation) ObservationList;

typedef struct {
    Observer observer;
    Pace pace;
    Time rounding; /* at the last event that brought the two into step */
    Text printed;  /* from where the two part */
} Side;

typedef struct {
    Arena *arena;
    Contest *contest;
    Horizon horizon;
    Trial trial;
    Side sides[2];
    ObservationList expected;
    bool is_open_ended; /* what the first would do after its last event is not known */
    Time synchronised;  /* when the two were last in step */
    Time moved;         /* the sum of the corrections to the time of the second */
    Event *states[2];   /* what each pin does, as far as the two have been compared */
} Referee;

static const Device *device_of(const Referee *referee, size_t side) {
    return referee->contest->codes[side]->program->device;
}

/* ---- The first program ---- */

static bool is_serial_level(const Referee *referee, size_t side, const Event *event) {
    return event && event->kind == EVENT_PIN &&
           pairs_have_serial(&referee->contest->pairs, side, event->pin);
}

static bool hear_first(void *context, const Event *event) {
    Referee *referee = context;
    if (is_serial_level(referee, 0, event))
        return true;
    Side *side = &referee->sides[0];
    Observation seen[MOST_OBSERVATIONS];
    size_t count = observer_take(&side->observer, event, side->pace.rounding, seen);
    for (size_t index = 0; index < count; index++) {
        const Event *kept = &seen[index].event;
        uint64_t state = referee->trial.digest ^ (uint64_t)kept->time ^ (uint64_t)kept->value << 20;
        if (referee->expected.count < referee->horizon.events)
            referee->trial.digest = random_next(&state) + (kept->pin ? kept->pin->index : 0);
        array_push(referee->arena, &referee->expected, seen[index]);
    }
    side->pace.outputs = referee->expected.count;
    return referee->expected.count < referee->horizon.events;
}

static Run run_side(Referee *referee, size_t index, const Stimulus *stimulus, Time limit,
                    bool (*hear)(void *, const Event *)) {
    const Code *code = referee->contest->codes[index];
    int64_t resolutions[2] = {device_limit(device_of(referee, 0), "delay_resolution_us"),
                              device_limit(device_of(referee, 1), "delay_resolution_us")};
    Side *side = &referee->sides[index];
    side->observer =
        observer_start(referee->arena, code->program->device, referee->contest->screen,
                       device_of(referee, 0)->dialect == device_of(referee, 1)->dialect);
    side->pace =
        (Pace){.read_patience = referee->horizon.patience,
               .output_patience = OUTPUT_PATIENCE * referee->horizon.patience,
               .leader = index ? &referee->sides[0].pace : NULL,
               .resolution = resolutions[resolutions[1] > resolutions[0]] * MICROSECOND,
               .poll_step = device_of(referee, 0) == device_of(referee, 1) ? 0 : MILLISECOND};
    referee->trial.marks[index] = arena_allocate(referee->arena, code->instructions.count);
    RunOptions options = {stimulus,
                          limit,
                          referee->horizon.steps[index],
                          &side->pace,
                          referee->trial.marks[index],
                          .context = referee,
                          .hear = hear};
    return referee->trial.runs[index] = simulator_run(referee->arena, code, &options);
}

static void lead(Referee *referee, const Stimulus *stimulus) {
    Outcome outcome = run_side(referee, 0, stimulus, referee->horizon.time, hear_first).outcome;
    referee->is_open_ended =
        outcome == OUTCOME_FAULT || outcome == OUTCOME_STEP_LIMIT || outcome == OUTCOME_STOPPED;
    if (!referee->is_open_ended)
        hear_first(referee, NULL);
}

/* ---- Telling a difference ---- */

/* Printed bytes come with the text before them on their line. */
static const char *printing_text(const Referee *referee, const Text *printed) {
    Arena *arena = referee->arena;
    size_t end = referee->trial.matched, start = end;
    const Observation *seen = referee->expected.items;
    while (start > 0 && end - start < CONTEXT_BYTES &&
           seen[start - 1].event.kind == EVENT_CONSOLE && seen[start - 1].event.value != '\n')
        start--;
    Text before = text_start(arena);
    for (; start < end; start++)
        text_add_byte(&before, (char)seen[start].event.value);
    return arena_format(arena, "prints %s%s%s",
                        bytes_quoted(arena, printed->bytes, printed->length),
                        before.length ? " after " : "",
                        before.length ? bytes_quoted(arena, before.bytes, before.length) : "");
}

/* Adds to what a side printed where the two part. Tells whether that line may go on. */
static bool extend_deed(Referee *referee, size_t side, const Event *event) {
    Deed *deed = &referee->trial.difference.deeds[side];
    Text *printed = &referee->sides[side].printed;
    if (event->kind != EVENT_CONSOLE || event->time != deed->time)
        return false;
    if (!printed->length)
        *printed = text_start(referee->arena);
    text_add_byte(printed, (char)event->value);
    deed->text = printing_text(referee, printed);
    return event->value != '\n' && printed->length < CONTEXT_BYTES;
}

static Deed deed_of_event(const Referee *referee, const Event *event) {
    return (Deed){event->statement->span, event->time, event_text(referee->arena, event)};
}

static Deed deed_of_run(const Referee *referee, const Run *run) {
    const char *text = "does nothing more";
    if (run->outcome == OUTCOME_FAULT)
        text = arena_format(referee->arena, "stops with an error: %s", run->cause);
    else if (run->outcome == OUTCOME_WAITING)
        text = arena_format(referee->arena, "waits for input from %s", run->cause);
    else if (run->outcome == OUTCOME_ENDED)
        text = "has ended";
    else if (run->outcome == OUTCOME_STEP_LIMIT)
        text = "computes without end";
    bool is_at_rest = run->outcome == OUTCOME_TIME_UP || run->outcome == OUTCOME_WAITING;
    return (Deed){run->span, is_at_rest ? NEVER : run->time, text};
}

/* `found` is the second's event, or NULL if its run is over. */
static void settle(Referee *referee, TrialResult result, const Event *found) {
    Trial *trial = &referee->trial;
    const Event *expected = trial->matched < referee->expected.count
                                ? &referee->expected.items[trial->matched].event
                                : NULL;
    Deed *deeds = trial->difference.deeds;
    trial->result = result;
    trial->expected = expected ? expected->statement : NULL;
    deeds[0] = expected ? deed_of_event(referee, expected) : deed_of_run(referee, &trial->runs[0]);
    deeds[1] = found ? deed_of_event(referee, found) : deed_of_run(referee, &trial->runs[1]);
    trial->time = deeds[deeds[1].time < deeds[0].time].time;
    for (size_t next = trial->matched; next < referee->expected.count; next++)
        if (!extend_deed(referee, 0, &referee->expected.items[next].event))
            break;
    const Pace *pace = &referee->sides[0].pace;
    trial->has_stalled = pace->stalls.count && pace->stalls.items[0].outputs <= trial->matched;
}

/* ---- The second program ---- */

static bool pins_match(Referee *referee, const Event *first, const Event *second) {
    Contest *contest = referee->contest;
    if (!first->pin || !second->pin || pairs_have(&contest->pairs, first->pin, second->pin))
        return true;
    if (!contest->options->guesses_pins || pairs_have_first(&contest->pairs, first->pin) ||
        pairs_have_second(&contest->pairs, second->pin))
        return false;
    array_push(contest->arena, &contest->pairs,
               (PinPair){.first = first->pin, .second = second->pin});
    return true;
}

static bool events_match(Referee *referee, const Event *first, const Event *second) {
    Event twin = *second;
    if (twin.kind == EVENT_NATIVE && device_of(referee, 0) != device_of(referee, 1))
        twin.value = first->value; /* its settings have other numbers on another part */
    Likeness likeness = event_likeness(first, &twin);
    return (likeness == ALIKE || (likeness != UNLIKE && is_adapted(referee->contest, first))) &&
           pins_match(referee, first, second);
}

/*
 * A port that says it polls its handlers or tasks may be one round of that late. Bringing it back
 * into step also moves its timers, which were on time.
 */
static Time polling_slack(const Referee *referee) {
    const Program *first = referee->contest->codes[0]->program;
    bool polls =
        referee->contest->options->adapted_lines && (first->handlers.count || first->tasks.count);
    return polls ? referee->sides[0].pace.poll_step + llabs(referee->moved) : 0;
}

/* What the rounding of delays accounts for, since the two were last in step. */
static Time slack(const Referee *referee, Time time, Time first_rounding, Time second_rounding) {
    return first_rounding - referee->sides[0].rounding + second_rounding -
           referee->sides[1].rounding + llabs(time - referee->synchronised) / DRIFT_SHARE +
           polling_slack(referee);
}

/* The pins of a port change at once, so their order is free. */
static Observation *find_match(Referee *referee, const Observation *found) {
    Observation *next = &referee->expected.items[referee->trial.matched];
    const Statement *statement = next->event.statement;
    for (Observation *other = next; other <= &array_last(&referee->expected); other++) {
        const Statement *cause = other->event.statement;
        if (other > next && !(cause->pin.is_of_port && cause->span.start == statement->span.start &&
                              other->event.time == next->event.time))
            break;
        if (llabs(other->event.time - found->event.time) <=
                slack(referee, other->event.time, other->rounding, found->rounding) &&
            events_match(referee, &other->event, &found->event)) {
            Observation match = *other;
            *other = *next;
            *next = match;
            return next;
        }
    }
    return NULL;
}

static void keep_state(Referee *referee, size_t side, const Event *event) {
    if (event_is_pin_state(event) && event->pin)
        referee->states[side][event->pin->index] = *event;
}

/* A change of a wave so slight that it is still like what the other program's pin does. */
static bool is_slight(const Referee *referee, size_t side, const Event *event) {
    if (!event_is_pin_state(event) || !event->pin)
        return false;
    Event other = {.kind = EVENT_PIN};
    array_each (pair, &referee->contest->pairs) {
        const Pin *pins[2] = {pair->first, pair->second};
        if (pins[side] == event->pin && pins[!side])
            other = referee->states[!side][pins[!side]->index];
    }
    bool is_wave = event->kind != EVENT_PIN || other.kind != EVENT_PIN ||
                   referee->states[side][event->pin->index].kind != EVENT_PIN;
    const Event *first = side ? &other : event;
    Likeness likeness = event_likeness(first, side ? event : &other);
    return is_wave &&
           (likeness == ALIKE || (likeness != UNLIKE && is_adapted(referee->contest, first)));
}

static bool pass_slight_change(Referee *referee, Time until) {
    size_t *matched = &referee->trial.matched;
    if (*matched == referee->expected.count)
        return false;
    const Event *event = &referee->expected.items[*matched].event;
    if (event->time > until || !is_slight(referee, 0, event))
        return false;
    keep_state(referee, 0, event);
    ++*matched;
    return true;
}

static bool is_beyond_horizon(const Referee *referee, const Observation *found) {
    Time limit = referee->horizon.time;
    return referee->is_open_ended ||
           found->event.time +
                   slack(referee, limit, referee->sides[0].pace.rounding, found->rounding) >=
               limit;
}

static bool is_helper(const Referee *referee, const Pin *pin) {
    return pin && pairs_have(&referee->contest->pairs, NULL, pin);
}

/* Tells whether the run goes on. Only an event that `is_fresh` can still be moved in time. */
static bool judge(Referee *referee, const Observation *found, bool is_fresh) {
    const Event *event = &found->event;
    const Observation *match = NULL;
    if (referee->trial.result == TRIAL_DIFFERS)
        return extend_deed(referee, 1, event);
    do {
        if (referee->trial.matched < referee->expected.count)
            match = find_match(referee, found);
    } while (!match && pass_slight_change(referee, event->time));
    if (!match) {
        if (is_slight(referee, 1, event) ||
            (event->kind == EVENT_PIN && is_helper(referee, event->pin))) {
            keep_state(referee, 1, event);
            return true;
        }
        if (referee->trial.matched == referee->expected.count && is_beyond_horizon(referee, found))
            return false;
        settle(referee, TRIAL_DIFFERS, event);
        return extend_deed(referee, 1, event);
    }
    keep_state(referee, 0, &match->event);
    keep_state(referee, 1, event);
    if (is_fresh) {
        referee->sides[1].pace.correction = match->event.time - event->time;
        referee->moved += match->event.time - event->time;
        referee->sides[0].rounding = match->rounding;
        referee->sides[1].rounding = found->rounding;
        referee->synchronised = match->event.time;
    }
    return ++referee->trial.matched < referee->expected.count || !referee->is_open_ended;
}

static bool hear_second(void *context, const Event *event) {
    Referee *referee = context;
    if (is_serial_level(referee, 1, event))
        return true;
    Side *side = &referee->sides[1];
    Observation seen[MOST_OBSERVATIONS];
    size_t count = observer_take(&side->observer, event, side->pace.rounding, seen);
    bool goes_on = true;
    for (size_t index = 0; goes_on && index < count; index++)
        goes_on = judge(referee, &seen[index], event && seen[index].event.time == event->time);
    side->pace.outputs = referee->trial.matched;
    return goes_on;
}

static void follow(Referee *referee, const Stimulus *stimulus) {
    Trial *trial = &referee->trial;
    Time end = trial->time = trial->runs[0].time;
    if (!referee->is_open_ended)
        end = referee->horizon.time;
    Time limit = end + end / DRIFT_SHARE + referee->sides[0].pace.rounding + SECOND;
    Run run = run_side(referee, 1, stimulus, limit, hear_second);
    if (run.outcome == OUTCOME_STOPPED || !hear_second(referee, NULL) ||
        trial->result == TRIAL_DIFFERS)
        return;
    while (pass_slight_change(referee, NEVER))
        continue;
    bool is_complete = trial->matched == referee->expected.count;
    if (run.outcome == OUTCOME_STEP_LIMIT) {
        bool hangs = referee->sides[1].pace.last_progress < run.steps / 2;
        if (!is_complete)
            settle(referee, hangs ? TRIAL_HANGS : TRIAL_LAGS, NULL);
        else if (run.time < trial->time)
            trial->time = run.time;
    } else if (!is_complete || (run.outcome == OUTCOME_FAULT && !referee->is_open_ended &&
                                run.time < referee->horizon.time)) {
        settle(referee, TRIAL_DIFFERS, NULL);
    }
}

Trial trial_lead(Arena *arena, Contest *contest, const Stimulus *stimulus, Horizon horizon) {
    Referee referee = {.arena = arena, .contest = contest, .horizon = horizon};
    lead(&referee, stimulus);
    return referee.trial;
}

Trial trial_run(Arena *arena, Contest *contest, const Stimulus *stimulus, Horizon horizon) {
    Referee referee = {.arena = arena, .contest = contest, .horizon = horizon};
    for (size_t side = 0; side < 2; side++)
        referee.states[side] = arena_new_many(arena, Event, device_of(&referee, side)->pins.count);
    lead(&referee, stimulus);
    Stimulus carried = pairs_carry(arena, &contest->pairs, stimulus);
    follow(&referee, &carried);
    return referee.trial;
}
