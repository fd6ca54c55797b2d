/* A command of a dialect, as its row describes it. */
#pragma once

#include "rules/device.h"

typedef struct Command {
    const char *name;
    const char *summary; /* one line, for editors */
    StringList parts;    /* tags of the devices that have it; empty for all */
    uint32_t cycles;     /* clock cycles that it takes */
    StringList timers;   /* that it keeps busy in the background */
    unsigned pin_needs;  /* of PinCapability, beyond what the kind of statement implies */
    const json_t *row;   /* the whole row; argument shapes and sizes belong to the front end */
} Command;

bool command_is_on(const Command *command, const Device *device);

/* Whether it works at that clock on that device. */
bool command_works_at(const Command *command, const Device *device, uint32_t clock_hz);

/* Whether the row's "traits" list holds the word. */
bool command_has_trait(const Command *command, const char *trait);
