#include "translate/passes/events/ticks.h"

#include "analyzer/flow/flow.h"

enum { MICROSECONDS = 1000 /* in a millisecond */ };

void ticks_register_milliseconds(Ticks *ticks, int64_t milliseconds) {
    ticks->longest = milliseconds > ticks->longest ? milliseconds : ticks->longest;
    while (milliseconds > 0) {
        int64_t remainder = ticks->milliseconds % milliseconds;
        ticks->milliseconds = milliseconds;
        milliseconds = remainder;
    }
}

static int64_t milliseconds_in(Quantity time, int64_t count) {
    return (int64_t)(quantity_time(time, count, 0) / MICROSECONDS);
}

void ticks_register(Ticks *ticks, Quantity time) {
    int64_t count = 0;
    if (expression_is_constant(time.count, &count)) {
        ticks_register_milliseconds(ticks, milliseconds_in(time, count));
        return;
    }
    bool is_whole = time.numerator % (time.denominator * MICROSECONDS) == 0;
    ticks_register_milliseconds(ticks, is_whole ? milliseconds_in(time, 1) : 1);
    Range range = flow_range(translation_flow(ticks->translation), time.count);
    int64_t longest = range_is_empty(range) ? 0 : milliseconds_in(time, range.high);
    ticks->longest = longest > ticks->longest ? longest : ticks->longest;
}

Type ticks_type(const Ticks *ticks) {
    Type arithmetic = ticks->translation->dialect->arithmetic;
    return ticks->longest / ticks->milliseconds <= type_maximum(arithmetic) ? arithmetic
                                                                            : TYPE_INT32;
}

static Expression *scaled(Program *program, Operator operation, Expression *value, int64_t by) {
    return expression_fold(program, operation, TYPE_INT32, value, expression_number(program, by));
}

Expression *ticks_count(const Ticks *ticks, Quantity time, Quantity *rest) {
    Program *program = ticks->translation->program;
    int64_t tick = ticks->milliseconds * MICROSECONDS * time.denominator, count = 0;
    *rest = (Quantity){0};
    if (expression_is_constant(time.count, &count)) {
        if (tick == time.numerator)
            return time.count;
        int64_t whole = milliseconds_in(time, count) / ticks->milliseconds;
        int64_t remainder = (int64_t)quantity_time(time, count, 0) % MICROSECONDS;
        if (remainder > 0)
            *rest = quantity_of(expression_number(program, remainder), 1, 1);
        return expression_number(program, whole);
    }
    if (time.numerator % tick == 0)
        return scaled(program, OPERATOR_MULTIPLY, time.count, time.numerator / tick);
    if (tick % time.numerator != 0)
        return scaled(program, OPERATOR_DIVIDE,
                      scaled(program, OPERATOR_MULTIPLY, time.count, time.numerator), tick);
    *rest = time;
    rest->count = scaled(program, OPERATOR_REMAINDER, expression_copy(program, time.count),
                         tick / time.numerator);
    return scaled(program, OPERATOR_DIVIDE, time.count, tick / time.numerator);
}

void ticks_add_delay(const Ticks *ticks, Builder out) {
    build_delay(out,
                quantity_of(expression_number(out.program, ticks->milliseconds), MICROSECONDS, 1));
}

Builder build_countdown(Builder out, Variable *counter) {
    Builder then = build_if(out, variable_compare(out.program, counter, OPERATOR_GREATER, 0));
    build_increment(then, counter, -1);
    return then;
}
