#include "compare/difference.h"

#include <string.h>

enum { CONTEXT_BYTES = 24 };

static bool is_printing(const Observation *observation) {
    return observation->event.kind == EVENT_CONSOLE;
}

static const char *printed_text(Arena *arena, const Observation *start, const Observation *end) {
    Text bytes = text_start(arena);
    for (; start < end; start++)
        text_add_byte(&bytes, (char)start->event.value);
    return bytes_quoted(arena, bytes.bytes, bytes.length);
}

/* A printed byte comes with the rest of its line, and with the text before it. */
static const char *printing_text(Arena *arena, const ObservationList *events,
                                 const Observation *at) {
    const Observation *start = at, *end = at + 1;
    while (start > events->items && at - start < CONTEXT_BYTES && is_printing(start - 1) &&
           start[-1].event.value != '\n')
        start--;
    while (end <= &array_last(events) && end - at < CONTEXT_BYTES && end[-1].event.value != '\n' &&
           is_printing(end) && (end->event.time == at->event.time || end->is_untimed))
        end++;
    return arena_format(arena, "prints %s%s%s", printed_text(arena, at, end),
                        start < at ? " after " : "",
                        start < at ? printed_text(arena, start, at) : "");
}

static Action action_of_event(Arena *arena, const Recording *recording, const Event *event) {
    /* A console event is the first member of its Observation. */
    const char *text = event->kind == EVENT_CONSOLE
                           ? printing_text(arena, &recording->events, (const Observation *)event)
                           : event_text(arena, event);
    return (Action){event_span(event), event->time, text};
}

static Action action_of_run(Arena *arena, const Run *run) {
    switch (run->outcome) {
    case OUTCOME_FAULT:
        return (Action){run->span, run->time,
                        arena_format(arena, "stops with an error: %s", run->cause)};
    case OUTCOME_WAITING:
        return (Action){run->span, NEVER,
                        arena_format(arena, "waits for input from %s", run->cause)};
    case OUTCOME_ENDED:
        return (Action){run->span, run->time, "has ended"};
    case OUTCOME_STEP_LIMIT:
        return (Action){run->span, run->time, "computes without end"};
    default:
        return (Action){run->span, NEVER, "does nothing more"};
    }
}

Difference difference_of(Arena *arena, const TraceMatch *match, const Recording *first,
                         const Recording *second, const Stimulus *stimulus) {
    const Recording *recordings[2] = {first, second};
    Difference difference = {.seed = stimulus->seed};
    Time until = 0;
    for (size_t side = 0; side < 2; side++) {
        const Event *event = match->events[side];
        Action *action = &difference.actions[side];
        *action = event ? action_of_event(arena, recordings[side], event)
                        : action_of_run(arena, &recordings[side]->run);
        until = action->time > until && action->time < NEVER ? action->time : until;
    }
    difference.settings = stimulus_settings(arena, stimulus, until);
    return difference;
}

const char *action_sentence(Arena *arena, const Action *action) {
    if (action->time >= NEVER)
        return action->text;
    bool is_late = action->time >= SECOND;
    return arena_format(arena, "at %.10g %s %s",
                        (double)action->time / (double)(is_late ? SECOND : MILLISECOND),
                        is_late ? "s" : "ms", action->text);
}

const char *difference_input(Arena *arena, const Difference *difference, size_t most) {
    const StringList *settings = &difference->settings;
    Text text = text_start(arena);
    text_add(&text, settings->count || difference->seed ? "with" : "with no input");
    if (difference->seed)
        text_format(&text, " --seed %llu", (unsigned long long)difference->seed);
    for (size_t index = 0; index < settings->count && index < most; index++)
        text_format(&text, strpbrk(settings->items[index], "\"*") ? " --set '%s'" : " --set %s",
                    settings->items[index]);
    if (settings->count > most)
        text_format(&text, " and %zu more, which the JSON lists", settings->count - most);
    return text.bytes;
}
