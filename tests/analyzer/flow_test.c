/* The answers of the shared analyses, asked as the translator asks them. */
#include "analyzer/flow/flow.h"
#include "program/walk.h"
#include "tests/analyzer/expect.h"

typedef struct {
    Program *program;
    Flow *flow;
} Subject;

static Subject subject_of(const char *device, const char *text) {
    Program *program = test_read(device, text);
    return (Subject){program, flow_new(program)};
}

/* The first statement of a line that is no label. */
static Statement *at(Subject subject, uint32_t line) {
    Block all = block_flatten(test_arena(), &subject.program->body);
    array_each (statement, &all)
        if (span_line((*statement)->span) == line && (*statement)->kind != STATEMENT_LABEL)
            return *statement;
    ck_abort_msg("no statement on line %u", line);
    return NULL;
}

static const Variable *named(Subject subject, const char *name) {
    array_each (variable, &subject.program->variables)
        if (string_equals((*variable)->name, name))
            return *variable;
    ck_abort_msg("no variable %s", name);
    return NULL;
}

/* Of what a line assigns; a loose range ends with a question mark. */
static const char *assigned(Subject subject, uint32_t line) {
    Range range = flow_range(subject.flow, at(subject, line)->value);
    return arena_format(test_arena(), "%lld..%lld%s", (long long)range.low, (long long)range.high,
                        range.is_loose ? "?" : "");
}

START_TEST(conditions_narrow_a_range) {
    Subject subject = subject_of(M2, "readadc C.1, b0\nif b0 > 9 and b0 < 20 then\nb1 = b0\nelse\n"
                                     "b1 = b0\nendif\nif b1 > 255 then\nb2 = 1\nendif\n");
    ck_assert_str_eq(assigned(subject, 3), "10..19");
    ck_assert_str_eq(assigned(subject, 5), "0..255");
    ck_assert(flow_is_reachable(subject.flow, at(subject, 8)));
    ck_assert(!flow_may_run(subject.flow, at(subject, 8)));
}
END_TEST

START_TEST(a_counted_loop_bounds_its_counter_and_its_sums) {
    Subject subject = subject_of(M2, "for b0 = 1 to 10\nreadadc C.1, b1\nw1 = w1 + b1\nnext\n"
                                     "w2 = w1\nb1 = b0\n");
    Range passes = flow_passes(subject.flow, at(subject, 1));
    ck_assert(passes.low == 10 && passes.high == 10);
    ck_assert_str_eq(assigned(subject, 5), "0..2550");
    ck_assert_str_eq(assigned(subject, 6), "11..11");
}
END_TEST

START_TEST(a_call_changes_only_what_it_writes) {
    Subject subject = subject_of(M2, "b0 = 1 : gosub p\nb2 = b0\nb0 = 7 : gosub p\nb2 = b0 + b1\n"
                                     "end\np: b1 = 3 : return\n");
    ck_assert_str_eq(assigned(subject, 2), "1..1");
    ck_assert_str_eq(assigned(subject, 4), "10..10");
    const Label *label = array_last(&subject.program->labels);
    ck_assert(flow_may_return(subject.flow, label));
}
END_TEST

START_TEST(a_handler_or_task_may_write_at_any_time) {
    Subject handled =
        subject_of(M2, "setint 8, 8\nb0 = 1\nb1 = b0\nstop\ninterrupt: b0 = 9 : return\n");
    ck_assert_str_eq(assigned(handled, 3), "0..9?");
    const Handler *handler = handled.program->handlers.items[0];
    ck_assert(!flow_may_be_armed(handled.flow, at(handled, 1), handler));
    ck_assert(flow_may_be_armed(handled.flow, at(handled, 2), handler));
    ck_assert_uint_eq(flow_runners(handled.flow, at(handled, 5)), FLOW_IN_HANDLER);

    Subject shared = subject_of(M2, "b0 = 1\nb1 = b0\nb2 = 1\nend\nstart1: b0 = 9\nb3 = b2\n");
    ck_assert_str_eq(assigned(shared, 2), "0..9?");
    ck_assert_uint_eq(flow_live_after(shared.flow, at(shared, 3), named(shared, "b2")), 0xFF);
}
END_TEST

START_TEST(a_skipped_call_goes_on) {
    Subject subject = subject_of(TINY, "1 GOSUB 10\n10 GOSUB 20\n11 LET A=1\n12 END\n20 GOTO 10\n");
    ck_assert(flow_may_run(subject.flow, at(subject, 3)));
    Subject shallow = subject_of(TINY, "1 GOSUB 10\n2 LET A=1\n10 END\n");
    ck_assert(!flow_is_reachable(shallow.flow, at(shallow, 2)));
}
END_TEST

START_TEST(liveness_goes_by_the_bit) {
    Subject subject = subject_of(M2, "w0 = 5\nb1 = 2\nsertxd (#b1, #bit2, #b4)\nfor b5 = 1 to 2\n"
                                     "next\n");
    Flow *flow = subject.flow;
    const Variable *word = named(subject, "w0");
    ck_assert_uint_eq(flow_live_after(flow, at(subject, 1), word), 0x0004);
    ck_assert_uint_eq(flow_live_before(flow, at(subject, 3), word), 0xFF04);
    ck_assert_uint_eq(flow_live_after(flow, at(subject, 3), word), 0);
    ck_assert_uint_eq(flow_live_after_loop(flow, at(subject, 4), named(subject, "b5")), 0);
    ck_assert(flow_is_live_at_start(flow, named(subject, "b4")));
    ck_assert(!flow_is_live_at_start(flow, word));
}
END_TEST

START_TEST(variables_interfere_only_while_both_are_needed) {
    Subject subject =
        subject_of(STICKOS, "10 dim a, b, c\n20 input a\n30 input b\n40 gosub show a+b\n"
                            "50 input c\n60 print c\n70 end\n80 sub show n\n90 print n\n"
                            "95 endsub\n");
    ck_assert(flow_interfere(subject.flow, named(subject, "a"), named(subject, "b")));
    ck_assert(!flow_interfere(subject.flow, named(subject, "a"), named(subject, "c")));
}
END_TEST

START_TEST(clocks_and_directions_follow_every_path) {
    Subject subject = subject_of(M2, "b0 = pinC.3\nif b0 = 1 then\nsetfreq m8\nhigh C.1\nb1 = 1\n"
                                     "endif\nb1 = 2\n");
    Flow *flow = subject.flow;
    const Pin *pin = device_pin(subject.program->device, "C.1");
    flow_prepare(flow, FLOW_CLOCKS | FLOW_PINS | FLOW_CALLS | FLOW_LIVENESS);
    ck_assert_uint_eq(flow_clock_at(flow, at(subject, 5)), 8000000);
    ck_assert_uint_eq(flow_clock_at(flow, at(subject, 7)), 0);
    ck_assert_uint_eq(flow_clocks_at(flow, at(subject, 7)).count, 2);
    ck_assert_uint_eq(flow_pin_directions(flow, at(subject, 4), pin), DIRECTION_INPUT);
    ck_assert_uint_eq(flow_pin_directions(flow, at(subject, 5), pin), DIRECTION_OUTPUT);
    ck_assert_uint_eq(flow_pin_directions(flow, at(subject, 7), pin),
                      DIRECTION_INPUT | DIRECTION_OUTPUT);
    ck_assert_uint_eq(flow_pin_roles(flow, pin), PIN_OUTPUT);
}
END_TEST

static void assert_covers(Operator operation, Type type, Range left, Range right) {
    Range result = range_wrap(range_apply(operation, type, left, right), type);
    for (int64_t first = left.low; first <= left.high; first++)
        for (int64_t second = right.low; second <= right.high; second++)
            if (!range_has(result, operator_apply(operation, type, first, second)))
                ck_abort_msg("%s of %d and %d", operator_name(operation), (int)first, (int)second);
}

START_TEST(every_operator_on_ranges_covers_its_values) {
    const Range ranges[] = {range_of(0, 0),   range_of(0, 5),     range_of(3, 9),
                            range_of(30, 34), range_of(250, 260), range_of(65530, 65535),
                            range_of(-4, 3),  range_of(-9, -7)};
    for (Operator operation = 0; operation < OPERATOR_COUNT; operation++)
        for (size_t pair = 0; pair < COUNT_OF(ranges) * COUNT_OF(ranges); pair++) {
            Range left = ranges[pair / COUNT_OF(ranges)], right = ranges[pair % COUNT_OF(ranges)];
            assert_covers(operation, TYPE_INT32, left, right);
            if (left.low >= 0 && right.low >= 0)
                assert_covers(operation, TYPE_WORD, left, right);
        }
}
END_TEST

/* The values of `b0` in a subroutine that follows its callers, and so stands on `line`. */
static uint64_t pins_given(const char *callers, uint32_t line) {
    Subject subject =
        subject_of(M2, arena_format(test_arena(), "%s\nlight: high b0 : return\n", callers));
    return flow_small_values(subject.flow, at(subject, line), named(subject, "b0"));
}

START_TEST(a_few_small_values_are_known_one_by_one) {
    ck_assert_uint_eq(pins_given("b0 = 1 : gosub light : b0 = 4 : gosub light : end", 2), 0x12);
    ck_assert_uint_eq(pins_given("b0 = pinC.3 + 1 : gosub light : end", 2), 0x06);
    ck_assert_uint_eq(
        pins_given("b0 = 2 : gosub other : gosub light : end\nother: b1 = 9 : return", 3), 0x04);
}
END_TEST

START_TEST(any_other_source_of_a_value_leaves_it_unknown) {
    static const char *const callers[] = {
        "gosub light : end\n",
        "b0 = 64 : gosub light : end\n",
        "w0 = 1 : gosub light : end\n",
        "serrxd b0 : gosub light : end\n",
        "b0 = 2 : gosub other : gosub light : end\nother: b0 = 1 : return",
        "setint 8, 8 : b0 = 1 : gosub light : end\ninterrupt: return",
    };
    for (size_t index = 0; index < COUNT_OF(callers); index++)
        ck_assert_msg(pins_given(callers[index], 3) == UINT64_MAX, "%s", callers[index]);
}
END_TEST

Suite *flow_suite(void) {
    return test_suite(
        "flow", conditions_narrow_a_range, a_counted_loop_bounds_its_counter_and_its_sums,
        a_call_changes_only_what_it_writes, a_handler_or_task_may_write_at_any_time,
        a_skipped_call_goes_on, liveness_goes_by_the_bit,
        variables_interfere_only_while_both_are_needed, clocks_and_directions_follow_every_path,
        every_operator_on_ranges_covers_its_values, a_few_small_values_are_known_one_by_one,
        any_other_source_of_a_value_leaves_it_unknown, NULL);
}
