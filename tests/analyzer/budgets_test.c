#include "analyzer/budgets.h"
#include "tests/analyzer/expect.h"

#include <math.h>

static int64_t used(const Analysis *analysis, const char *name) {
    const Resource *resource = resources_find(&analysis->resources, name);
    ck_assert_msg(resource, "no resource %s", name);
    return resource->used;
}

/* "line:shortest-longest" of each loop, in whole tenths of a second. */
static const char *periods(const char *device, const char *program) {
    Text text = text_start(test_arena());
    LoopBudgetList loops = budgets_loops(test_inspect(device, program).analysis);
    array_each (loop, &loops)
        text_format(&text, "%s%u:%.0f-%.0f", text.length ? " " : "", span_line(loop->span),
                    floor(loop->shortest_us / 1e5), floor(loop->longest_us / 1e5));
    return text.bytes;
}

START_TEST(resources_are_counted) {
    const Analysis *analysis =
        test_inspect(M2, "w0 = 1 : b1 = 2 : b9 = 3\nwrite 9, word w0\ngosub p : gosub q\nend\n"
                         "p: gosub q : return\nq: return\n")
            .analysis;
    ck_assert_int_eq(used(analysis, "variable_bytes"), 3);
    ck_assert_int_eq(used(analysis, "eeprom_bytes"), 11);
    ck_assert_int_eq(used(analysis, "gosub_count"), 3);
    ck_assert_int_eq(used(analysis, "gosub_depth"), 2);
    ck_assert_uint_eq(analysis->deepest_chain.count, 2);
    ck_assert_uint_eq(span_line(analysis->deepest_chain.items[1]), 5);
}
END_TEST

START_TEST(the_pin_map_has_names_and_uses) {
    PinBudgetList pins =
        budgets_pins(test_inspect(M2, "symbol lamp = C.2\nhigh lamp\nreadadc C.4, b0\n").analysis);
    ck_assert_uint_eq(pins.count, 2);
    ck_assert_int_eq(pins.items[0].pin->leg, 5);
    ck_assert_str_eq(pins.items[0].name, "lamp");
    ck_assert_str_eq(pins.items[0].uses.items[0], "output");
    ck_assert_str_eq(pins.items[1].uses.items[0], "analog");
}
END_TEST

START_TEST(a_period_spans_its_branches_calls_and_inner_loops) {
    ck_assert_str_eq(periods(M2, "do\nif pinC.3 = 1 then gosub p\npause 100\nloop\n"
                                 "p: pause 200 : return\n"),
                     "1:1-3");
    ck_assert_str_eq(periods(M2, "top:\nfor b0 = 1 to 5\npause 100\nnext\ngoto top\n"),
                     "1:5-5 2:1-1");
    ck_assert_str_eq(
        periods(M2, "do : gosub p : gosub q : loop\np: pause 100\nq: pause 200 : return\n"),
        "1:5-5");
    ck_assert_str_eq(
        periods(M2, "do : gosub q : gosub p : loop\np: pause 100\nq: pause 200 : return\n"),
        "1:5-5");
    ck_assert_str_eq(periods(TINY, "1 DELAY 300\n2 GOTO 1\n"), "1:3-3");
}
END_TEST

START_TEST(a_period_follows_the_clock_the_values_and_the_baud_rate) {
    ck_assert_str_eq(periods(M2, "setfreq m8\ndo : pause 1000 : loop\n"), "2:5-5");
    ck_assert_str_eq(periods(M2, "do : readadc C.1, b0 : pause b0 : loop\n"), "1:0-2");
    ck_assert_str_eq(periods(M2, "do : serout C.1, N600, (\"123456\", #w0) : loop\n"), "1:1-1");
    ck_assert_str_eq(periods(M2, "do : pulsin C.3, 1, w0 : loop\n"), "1:0-6");
}
END_TEST

START_TEST(waiting_makes_a_period_open_ended) {
    ck_assert_str_eq(periods(M2, "do : serrxd b0 : loop\n"), "1:0-inf");
    ck_assert_str_eq(periods(M2, "do : serrxd [400], b0 : loop\n"), "1:0-4");
    ck_assert_str_eq(periods(M2, "do\ndo : pause 100 : loop until pinC.3 = 1\nloop\n"),
                     "1:1-inf 2:1-1");
}
END_TEST

START_TEST(a_counted_loop_with_an_exit_still_has_a_longest_period) {
    ck_assert_str_eq(
        periods(M2, "do\nfor b0 = 1 to 5\npause 100\nif pinC.3 = 1 then exit\nnext\nloop\n"),
        "1:1-5 2:1-1");
    ck_assert_str_eq(
        periods(M2, "do : gosub scan : loop\nscan: for b0 = 1 to 3\nfor b1 = 1 to 2\npause 100\nif "
                    "pinC.3 = 1 then : return : endif\nnext\nnext\nreturn\n"),
        "1:1-6 2:2-2 3:1-1");
}
END_TEST

Suite *budgets_suite(void) {
    return test_suite("budgets", resources_are_counted, the_pin_map_has_names_and_uses,
                      a_period_spans_its_branches_calls_and_inner_loops,
                      a_period_follows_the_clock_the_values_and_the_baud_rate,
                      waiting_makes_a_period_open_ended,
                      a_counted_loop_with_an_exit_still_has_a_longest_period, NULL);
}
