/*
 * Time for a program that must do other things while it waits: it waits in ticks, and counts them.
 * A tick is a whole number of milliseconds, as many as all the times allow, since the counting
 * takes time of its own.
 */
#pragma once

#include "translate/passes/passes.h"

typedef struct {
    Translation *translation;
    int64_t milliseconds; /* 0 until a time has been admitted */
    int64_t longest;      /* of those times, in milliseconds */
} Ticks;

/* Makes the tick fit this time too. */
void ticks_admit(Ticks *ticks, Quantity time);
void ticks_admit_milliseconds(Ticks *ticks, int64_t milliseconds);

/* The type of a variable that counts ticks. */
Type ticks_type(const Ticks *ticks);

/* The whole ticks in an admitted time. `*rest` gets what is over, or no count if nothing is. */
Expression *ticks_count(const Ticks *ticks, Quantity time, Quantity *rest);

/* Appends a delay of one tick. */
void ticks_add_delay(const Ticks *ticks, Builder out);

/* Appends `if counter > 0 then counter = counter - 1`, and returns a builder for its body. */
Builder build_countdown(Builder out, Variable *counter);
