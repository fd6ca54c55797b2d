#include "simulator/observer.h"

#include "rules/value.h"

#include <string.h>

Observer observer_start(Arena *arena, const Device *device, const Device *screen,
                        bool sees_inside) {
    Observer observer = {.device = device,
                         .has_screen = device_limit(device, "screen_rows") > 0,
                         .sees_inside = sees_inside,
                         .states = arena_new_many(arena, Event, device->pins.count + 1)};
    if (screen)
        observer.terminal = (Terminal){.rows = device_limit(screen, "screen_rows"),
                                       .columns = device_limit(screen, "screen_columns")};
    observer.stand_ins = screen ? value_string(screen->facts, "screen_stand_ins") : NULL;
    return observer;
}

bool event_is_pin_state(const Event *event) {
    return event->kind <= EVENT_TONE;
}

static bool see_character(Observer *observer, Event *event) {
    uint8_t byte = (uint8_t)event->value;
    int64_t cell = NO_CELL;
    if (event->kind == EVENT_CONSOLE && observer->terminal.rows &&
        !terminal_take(&observer->terminal, &byte, &cell))
        return false;
    if (observer->stand_ins && byte > INT8_MAX &&
        byte - INT8_MAX - 1u < strlen(observer->stand_ins))
        byte = (uint8_t)observer->stand_ins[byte - INT8_MAX - 1];
    event->kind = EVENT_CONSOLE;
    event->value = byte;
    event->detail = observer->has_screen && byte >= ' ' ? event->detail : cell;
    return byte != '\r';
}

/* Puts the event in its common form, or gives false if there is nothing to see. */
static bool see(Observer *observer, Event *event) {
    switch (event->kind) {
    case EVENT_INPUT:
    case EVENT_CURSOR:
    case EVENT_CLOCK:
        return false;
    case EVENT_STORAGE:
    case EVENT_NATIVE:
        return observer->sees_inside;
    case EVENT_CONSOLE:
    case EVENT_SCREEN:
        return see_character(observer, event);
    default:
        if (event_is_pin_state(event) &&
            (!event->value || (event->kind == EVENT_PWM && event->value == FULL_SCALE))) {
            event->kind = EVENT_PIN;
            event->value = event->value != 0;
            event->detail = 0;
        }
        return true;
    }
}

static Event *state_of(const Observer *observer, const Event *event) {
    return &observer->states[event->pin ? event->pin->index : observer->device->pins.count];
}

static bool changes_state(const Observer *observer, const Event *event) {
    Event *state = state_of(observer, event);
    bool is_new = state->kind != event->kind || state->value != event->value ||
                  state->detail != event->detail;
    *state = *event;
    return is_new;
}

size_t observer_take(Observer *observer, const Event *event, Time rounding,
                     Observation seen[MOST_OBSERVATIONS]) {
    Observation next = {event ? *event : (Event){0}, rounding};
    if (event && !see(observer, &next.event))
        return 0;
    size_t count = 0;
    bool is_state = event && event_is_pin_state(&next.event);
    const Event *held = &observer->held.event;
    if (observer->is_holding &&
        !(is_state && held->pin == event->pin && held->time == event->time)) {
        changes_state(observer, held);
        seen[count++] = observer->held;
    }
    observer->is_holding = is_state && next.event.kind == EVENT_PIN && !next.event.value &&
                           state_of(observer, event)->kind != EVENT_PIN;
    if (observer->is_holding)
        observer->held = next;
    else if (event && (!is_state || changes_state(observer, &next.event)))
        seen[count++] = next;
    return count;
}
