/* Results that no emitter would write, to see that verification catches them. */
#include "tests/support/support.h"
#include "translate/verify.h"

static TranslationResult verify(const char *text, const char *result) {
    Arena *arena = test_arena();
    TranslationResult port = port_start(arena, test_inspect("picaxe-08m2", text),
                                        rules_device(test_rules(), "tinybasro"));
    port.status = STATUS_EXACT;
    port.output = source_from_text(arena, "result.bas", result);
    array_push(arena, &port.wires,
               (Wire){device_pin(port.source.program->device, "C.3"),
                      .target = device_pin(port.target, "D5")});
    port_verify(arena, &port, &(PortOptions){.read.rules = test_rules(), .verifies = true}, NULL);
    return port;
}

#define SOURCE "do\npause 10\nloop until pinC.3 = 1\nsertxd (\"on\")\n"
#define WAIT "1 DELAY 10; DINP A,5\n2 IF A=0 THEN GOTO 1\n"

START_TEST(a_right_result_is_exact) {
    TranslationResult port = verify(SOURCE, WAIT "3 PRINT \"on\"\n");
    ck_assert(port.comparison.verdict.result == VERDICT_SAME);
    ck_assert(port.status == STATUS_EXACT);
}
END_TEST

START_TEST(a_difference_is_an_error_on_its_line_with_its_input) {
    TranslationResult port = verify(SOURCE, WAIT "3 PRINT \"off\"\n");
    const Diagnostic *finding = array_last(&port.source.diagnostics.list);
    ck_assert(port.status == STATUS_INCOMPLETE && port.lines[4].status == STATUS_INCOMPLETE);
    ck_assert_str_eq(finding->rule, "behaves-differently");
    assert_contains(finding->message, "--set C.3=1@");
    assert_contains(finding->message, "prints \"ff\" after \"o\"");
    ck_assert_uint_eq(span_line(finding->related.items[0].span), 3);
}
END_TEST

START_TEST(a_result_on_the_wrong_pin_differs) {
    TranslationResult port =
        verify(SOURCE, "1 DELAY 10; DINP A,4\n2 IF A=0 THEN GOTO 1\n3 PRINT \"on\"\n");
    ck_assert(port.comparison.verdict.result == VERDICT_DIFFERENT);
}
END_TEST

START_TEST(a_result_that_the_target_refuses_is_not_run) {
    TranslationResult port = verify(SOURCE, WAIT "3 LET A=3*-2\n");
    ck_assert(port.status == STATUS_INCOMPLETE);
    ck_assert(port.comparison.verdict.result != VERDICT_SAME);
    ck_assert_str_eq(port.source.diagnostics.list.items[0]->rule, "target-refuses");
}
END_TEST

Suite *verify_suite(void) {
    return test_suite(
        "verify", a_right_result_is_exact, a_difference_is_an_error_on_its_line_with_its_input,
        a_result_on_the_wrong_pin_differs, a_result_that_the_target_refuses_is_not_run, NULL);
}
