/*
 * Gives pins of a device to clients, at most one client to a leg. A client takes the free pin that
 * costs it least. If none is free, other clients move to make room (an augmenting path), so a pin
 * is found whenever there is a wiring for them all.
 */
#pragma once

#include "rules/device.h"

enum { PIN_UNSUITABLE = -1 };

/* Zero or more, or PIN_UNSUITABLE. Of pins that cost the same, the device's first is taken. */
typedef int PinCost(void *context, const void *client, const Pin *pin);

typedef struct PinMatcher PinMatcher;

PinMatcher *pin_matcher_new(Arena *arena, const Device *device, PinCost *cost, void *context);

/* Keeps the pin's leg from every client. */
void pin_matcher_reserve(PinMatcher *matcher, const Pin *pin);
bool pin_matcher_is_reserved(const PinMatcher *matcher, const Pin *pin);

/* Sets `*choice` if there is room, and again whenever the client is moved. */
void pin_matcher_place(PinMatcher *matcher, const void *client, const Pin **choice);

/* The same for this pin only, if it is free and suitable. */
void pin_matcher_place_at(PinMatcher *matcher, const void *client, const Pin **choice,
                          const Pin *pin);
