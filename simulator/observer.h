/*
 * Reduces a run's events to what could be seen from outside the chip, in one form for all devices.
 * Carriage returns and changes that change nothing go; a wave of no or full width is a level; a
 * character on a screen is a console byte with its cell as `detail`.
 */
#pragma once

#include "simulator/event.h"
#include "simulator/terminal.h"

typedef struct {
    Event event;
    Time rounding; /* of the run's delays so far; see Pace */
} Observation;

typedef struct {
    const Device *device;
    bool has_screen;
    bool sees_inside;      /* storage and unmodelled commands count */
    const char *stand_ins; /* what a terminal shows for the screen's characters from 128 up */
    Terminal terminal;     /* in use if it has rows */
    Event *states;         /* by pin index; the last is the speaker's */

    /* The end of a wave, kept back in case another follows on its pin at once. */
    Observation held;
    bool is_holding;
} Observer;

enum { MOST_OBSERVATIONS = 2 };

/* `screen` is the device whose screen both programs are taken to draw on, or NULL. */
Observer observer_start(Arena *arena, const Device *device, const Device *screen, bool sees_inside);

/* Gives how many observations the event completes. NULL ends the run. */
size_t observer_take(Observer *observer, const Event *event, Time rounding,
                     Observation seen[MOST_OBSERVATIONS]);

/* Whether it says what a pin or the speaker does from now on. */
bool event_is_pin_state(const Event *event);
