/* Intervals of integers, and arithmetic on them that agrees with program/integer.h. */
#pragma once

#include "program/integer.h"

/*
 * Every value from `low` to `high`; none if `low` is the greater. A range always holds every value
 * that can occur. A loose one rests on an assumption of the worst, so its ends prove no fault.
 */
typedef struct {
    int64_t low, high;
    bool is_loose;
} Range;

#define RANGE_EMPTY ((Range){INT64_MAX, INT64_MIN, false})

static inline Range range_of(int64_t low, int64_t high) {
    return low <= high ? (Range){low, high, false} : RANGE_EMPTY;
}

static inline bool range_is_empty(Range range) {
    return range.low > range.high;
}

static inline bool range_is_single(Range range) {
    return range.low == range.high;
}

static inline bool range_has(Range range, int64_t value) {
    return range.low <= value && value <= range.high;
}

/* Whether every value of `inner` is one of `outer`. */
static inline bool range_contains(Range outer, Range inner) {
    return outer.low <= inner.low && inner.high <= outer.high;
}

static inline Range range_join(Range first, Range second) {
    return (Range){first.low < second.low ? first.low : second.low,
                   first.high > second.high ? first.high : second.high,
                   first.is_loose || second.is_loose};
}

/* The part of `range` from `low` to `high`. */
Range range_clip(Range range, int64_t low, int64_t high);

/* Loose, as it says only that nothing is known. */
Range range_of_type(Type type);

/* Whether the type holds every value. True of an empty range. */
bool range_fits(Range range, Type type);
Range range_wrap(Range range, Type type);

/* The result before it is wrapped to the type. A unary operator ignores `right`. */
Range range_apply(Operator operation, Type type, Range left, Range right);

/* The values of `left` for which the comparison holds with some value of `right`. */
Range range_satisfying(Range left, Operator comparison, Range right);
