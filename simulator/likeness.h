/* Whether an event of one program is the same as one of another, times aside. */
#pragma once

#include "simulator/event.h"

typedef enum {
    UNLIKE,
    ALIKE_IN_PURPOSE, /* the same data or duty, at another rate or polarity or by another channel */
    ALIKE,            /* as nearly as two chips can be */
} Likeness;

/* Pins are not looked at. */
Likeness event_likeness(const Event *first, const Event *second);
