#include "compare/adaptation.h"

static const Adaptation *wider(const Adaptation *known, const Adaptation *other) {
    return known && known->bound >= other->bound ? known : other;
}

const Adaptation *adaptation_anywhere(const AdaptationList *list, AdaptationKind kind) {
    const Adaptation *found = NULL;
    array_each (adaptation, list)
        if (adaptation->kind == kind)
            found = wider(found, adaptation);
    return found;
}

/* A translation reads its source a second time, so spans are compared by their offsets. */
static bool spans_meet(Span first, Span second) {
    first = span_outermost(first);
    second = span_outermost(second);
    return first.source && second.source &&
           (first.start == second.start || (first.start < second.end && second.start < first.end));
}

const Adaptation *adaptation_at(const AdaptationList *list, AdaptationKind kind, Span span,
                                const Pin *pin) {
    const Adaptation *found = NULL;
    array_each (adaptation, list)
        if (adaptation->kind == kind &&
            (adaptation->pin ? adaptation->pin == pin : spans_meet(adaptation->span, span)))
            found = wider(found, adaptation);
    return found;
}

const Adaptation *adaptation_for(const AdaptationList *list, AdaptationKind kind,
                                 const Event *event) {
    return adaptation_at(list, kind, event_span(event), event->pin);
}

int64_t random_formula_next(uint16_t *seed) {
    *seed = (uint16_t)(*seed * RANDOM_MULTIPLIER + RANDOM_INCREMENT);
    return (uint16_t)((*seed >> 8) + *seed) / 2;
}
