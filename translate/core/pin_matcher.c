#include "translate/core/pin_matcher.h"

typedef struct {
    const void *client;
    const Pin **choice;
} Claim;

typedef struct {
    Claim claim; /* zeroed while the leg is free */
    bool is_reserved, is_visited;
} LegState;

struct PinMatcher {
    const Device *device;
    PinCost *cost;
    void *context;
    LegState *legs; /* by the index of the leg's first pin */
};

PinMatcher *pin_matcher_new(Arena *arena, const Device *device, PinCost *cost, void *context) {
    PinMatcher *matcher = arena_new(arena, PinMatcher);
    *matcher =
        (PinMatcher){device, cost, context, arena_new_many(arena, LegState, device->pins.count)};
    return matcher;
}

static LegState *leg_of(const PinMatcher *matcher, const Pin *pin) {
    return &matcher->legs[device_leg_pin(matcher->device, pin)->index];
}

void pin_matcher_reserve(PinMatcher *matcher, const Pin *pin) {
    leg_of(matcher, pin)->is_reserved = true;
}

bool pin_matcher_is_reserved(const PinMatcher *matcher, const Pin *pin) {
    return leg_of(matcher, pin)->is_reserved;
}

static int cost_of(const PinMatcher *matcher, Claim claim, const Pin *pin) {
    return leg_of(matcher, pin)->is_reserved ? PIN_UNSUITABLE
                                             : matcher->cost(matcher->context, claim.client, pin);
}

static bool take(PinMatcher *matcher, Claim claim, const Pin *pin) {
    leg_of(matcher, pin)->claim = claim;
    *claim.choice = pin;
    return true;
}

static bool take_free_pin(PinMatcher *matcher, Claim claim) {
    const Pin *best = NULL;
    int best_cost = 0;
    array_each (pin, &matcher->device->pins) {
        int cost =
            leg_of(matcher, pin)->claim.client ? PIN_UNSUITABLE : cost_of(matcher, claim, pin);
        if (cost != PIN_UNSUITABLE && (!best || cost < best_cost)) {
            best = pin;
            best_cost = cost;
        }
    }
    return best && take(matcher, claim, best);
}

static bool find_pin(PinMatcher *matcher, Claim claim) {
    if (take_free_pin(matcher, claim))
        return true;
    array_each (pin, &matcher->device->pins) {
        LegState *leg = leg_of(matcher, pin);
        if (leg->is_visited || cost_of(matcher, claim, pin) == PIN_UNSUITABLE)
            continue;
        leg->is_visited = true;
        if (find_pin(matcher, leg->claim))
            return take(matcher, claim, pin);
    }
    return false;
}

void pin_matcher_place(PinMatcher *matcher, const void *client, const Pin **choice) {
    for (size_t index = 0; index < matcher->device->pins.count; index++)
        matcher->legs[index].is_visited = false;
    find_pin(matcher, (Claim){client, choice});
}

void pin_matcher_place_at(PinMatcher *matcher, const void *client, const Pin **choice,
                          const Pin *pin) {
    Claim claim = {client, choice};
    if (!leg_of(matcher, pin)->claim.client && cost_of(matcher, claim, pin) != PIN_UNSUITABLE)
        take(matcher, claim, pin);
}
