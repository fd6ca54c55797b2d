/* endless-for and for-direction. */
#include "analyzer/checker.h"

#include <stdlib.h>

typedef struct {
    const Statement *loop;
    Range start, limit;
    int64_t step; /* with its sign */
} Count;

static bool check_direction(Checker *checker, const Count *count) {
    const Statement *loop = count->loop;
    int64_t start = count->start.low, limit;
    bool is_known = loop->for_style == FOR_TEST_LAST ? range_is_single(count->start)
                                                     : expression_is_constant(loop->value, &start);
    if (!is_known || !expression_is_constant(loop->limit, &limit) ||
        (count->step > 0 ? start <= limit : start >= limit))
        return false;
    checker_report(
        checker, "for-direction", loop->span,
        "this counts %s from %" PRId64 ", away from %" PRId64 ", so the body %s; use step %" PRId64,
        count->step > 0 ? "up" : "down", start, limit,
        loop->for_style == FOR_TEST_LAST ? "runs only once" : "never runs", -count->step);
    return true;
}

static bool check_counter(Checker *checker, const Count *count) {
    const Variable *counter = count->loop->target->variable;
    Range room = range_of_type(counter->type);
    bool starts_outside = range_surely_leaves(count->start, room.low, room.high);
    if (!starts_outside && !range_surely_leaves(count->limit, room.low, room.high))
        return false;
    checker_report(checker, starts_outside ? "value-truncated" : "endless-for", count->loop->span,
                   "'%s' holds %s, so it %s %s; use a wider counter", counter->name,
                   checker_range_text(checker, room),
                   starts_outside ? "cannot start at" : "wraps before it gets to",
                   checker_range_text(checker, starts_outside ? count->start : count->limit));
    return true;
}

static void check_wrap(Checker *checker, const Count *count) {
    const Statement *loop = count->loop;
    if (loop->for_style != FOR_TEST_LAST || !range_is_single(count->start) ||
        !range_is_single(count->limit))
        return;
    int64_t passes = llabs(count->limit.low - count->start.low) / llabs(count->step) + 1;
    int64_t next = type_wrap(loop->for_type, count->start.low + passes * count->step);
    Range within = count->step > 0 ? range_of(count->start.low, count->limit.low)
                                   : range_of(count->limit.low, count->start.low);
    if (range_has(within, next))
        checker_report(checker, "endless-for", loop->span,
                       "past its limit '%s' wraps to %" PRId64 ", which is still within %s, so "
                       "the loop goes on; stop one step sooner",
                       loop->target->variable->name, next, checker_range_text(checker, within));
}

static void check_loop(Checker *checker, const Statement *loop) {
    Range step = loop->step ? checker_range(checker, loop->step) : range_of(1, 1);
    if (!range_is_single(step) || loop->target->variable->is_temporary)
        return;
    Count count = {loop, checker_range(checker, loop->value), checker_range(checker, loop->limit),
                   loop->counts_down && loop->for_style == FOR_TEST_LAST ? -step.low : step.low};
    if (!count.step)
        checker_report(checker, "endless-for", loop->span,
                       "the step is 0, so '%s' never gets to its limit; give it a step",
                       loop->target->variable->name);
    else if (!check_direction(checker, &count) && !check_counter(checker, &count))
        check_wrap(checker, &count);
}

static void check_loops(Checker *checker) {
    array_each (loop, &checker->of_kind[STATEMENT_FOR])
        check_loop(checker, *loop);
}

const Check counted_loops_check = {.run = check_loops};
