/* The checks of the flow family, each hit beside a near miss. */
#include "tests/analyzer/expect.h"

START_TEST(the_deepest_chain_must_fit_the_stack) {
    EXPECT({"picaxe-08m",
            "gosub p\nend\np: gosub q : return\nq: gosub r : return\nr: gosub s : return\n"
            "s: gosub t : return\nt: return\n",
            "gosub-depth:6", "nest 5 deep, but the PICAXE-08M holds 4"},
           {M2,
            "gosub p\nend\np: gosub q : return\nq: gosub r : return\nr: gosub s : return\n"
            "s: gosub t : return\nt: return\n",
            "", NULL},
           {"picaxe-08m",
            "gosub p\nend\np: gosub q : return\nq: gosub r : return\nr: gosub s : return\n"
            "s: if b0 = 1 then gosub t\nreturn\nt: return\n",
            "", NULL});
}
END_TEST

START_TEST(a_handler_adds_a_level_only_where_it_is_armed) {
    EXPECT({"picaxe-08m",
            "setint 8, 8\ngosub p\nend\np: gosub q : return\nq: gosub r : return\n"
            "r: gosub s : return\ns: return\ninterrupt: setint 8, 8 : return\n",
            "gosub-depth:1", NULL},
           {"picaxe-08m",
            "gosub p\nsetint 8, 8\nstop\np: gosub q : return\nq: gosub r : return\n"
            "r: gosub s : return\ns: return\ninterrupt: setint 8, 8 : return\n",
            "", NULL});
}
END_TEST

START_TEST(recursion_is_a_note_where_the_stack_is_known) {
    EXPECT({TINY,
            "1 INPUT A; GOSUB 10\n2 END\n10 IF A=0 THEN RETURN\n11 LET A=A-1; GOSUB 10\n"
            "13 RETURN\n",
            "gosub-depth:4", "within 8 levels"},
           {LOGO, "to down :n\nif :n > 0 [down :n - 1]\nend\non-startup [down 3]\n", "", NULL});
}
END_TEST

START_TEST(a_cycle_must_pop_what_it_pushes) {
    EXPECT(
        {M2, "top:\ntoggle C.1\ngosub top\n", "gosub-never-returns:3", "'top' comes round"},
        {M2,
         "top: gosub p\ngoto top\np: gosub q\nreturn\nq: if pinC.3 = 1 then top\n"
         "return\n",
         "gosub-never-returns:5", "leaves 'q'"},
        {M2, "top: gosub p\ngosub q\ngoto top\np: toggle C.1\ntail: return\nq: goto tail\n", "",
         NULL},
        {M2, "gosub last\nlast: high C.1\nend\n", "", NULL},
        {TINY, "1 GOSUB 10\n10 PRINT 1; GOTO 1\n", "gosub-never-returns:1", "the subroutine at 10"},
        {M2, "setint 8, 8\ntop: goto top\ninterrupt: setint 8, 8\ngoto top\n",
         "gosub-never-returns:4", NULL});
}
END_TEST

#define BEFORE_A_SUBROUTINE(tests) "m: serrxd b0, b1 : gosub p\n" tests "\np: return\n"

START_TEST(tests_that_leave_no_case_over_lead_nowhere) {
    static const char *const closed[] = {
        BEFORE_A_SUBROUTINE("if b0 = 1 then m : if b0 <> 1 then m"),
        BEFORE_A_SUBROUTINE("if b0 = 5 then m : high C.1 : if b0 < 5 or b0 > 5 then m"),
        BEFORE_A_SUBROUTINE("if b0 > 2 and b0 < 9 then m : if b0 <= 2 then m : if b0 >= 9 then m"),
        BEFORE_A_SUBROUTINE("if b0 < b1 then m : if b0 = b1 then m : if b1 < b0 then m"),
    };
    static const char *const open[] = {
        BEFORE_A_SUBROUTINE("if b0 = 1 then m : if b0 <> 2 then m"),
        BEFORE_A_SUBROUTINE("if b0 = 1 then m : if b1 <> 1 then m"),
        BEFORE_A_SUBROUTINE("if b0 = 1 then m : w0 = w0 + 1 : if b0 <> 1 then m"),
        BEFORE_A_SUBROUTINE("if b0 = 1 and b1 = 1 then m : if b0 <> 1 then m"),
        BEFORE_A_SUBROUTINE("if b0 < b1 then m : if b0 > b1 then m"),
        BEFORE_A_SUBROUTINE("if pinC.3 = 1 then m : if pinC.3 <> 1 then m"),
    };
    for (size_t index = 0; index < COUNT_OF(closed); index++)
        EXPECT({M2, closed[index], "", NULL});
    for (size_t index = 0; index < COUNT_OF(open); index++)
        EXPECT({M2, open[index], "return-without-gosub:3", NULL});
}
END_TEST

START_TEST(the_main_program_must_not_return) {
    EXPECT(
        {M2, "gosub p\np: high C.1\nreturn\n", "return-without-gosub:3", "runs into 'p'"},
        {M2, "goto p\np: high C.1\nreturn\n", "return-without-gosub:3",
         "call this code with gosub"},
        {M2, "gosub p\nif b0 = 0 then done\np: return\ndone: end\n", "", NULL},
        {STICKOS, "10 gosub p\n20 sub p\n30 print 1\n40 endsub\n", "return-without-gosub:4", NULL},
        {STICKOS, "10 gosub p\n15 end\n20 sub p\n30 print 1\n40 endsub\n", "", NULL},
        {TINY, "1 GOSUB 5\n5 RETURN\n", "return-without-gosub:2", NULL});
}
END_TEST

START_TEST(code_after_a_dead_end_is_reported_once) {
    EXPECT({M2, "do : loop\nhigh C.1\nhigh C.2\n", "unreachable-code:2", NULL},
           {M2, "do : loop\nend\n", "", NULL},
           {M2, "end\nspare: high C.1\nreturn\n", "unused-name:2", "never called"},
           {STICKOS, "10 end\n20 print 1\n", "unreachable-code:2", NULL},
           {TINY, "1 GOTO 3\n2 PRINT 1\n3 PRINT 2\n", "unreachable-code:2", NULL},
           {LOGO, "to main\nloop [wait 1]\nprint 1\nend\non-startup [main]\n", "unreachable-code:3",
            NULL});
}
END_TEST

START_TEST(a_counted_loop_must_reach_its_limit) {
    EXPECT({M2, "for b0 = 0 to 256 : next\n", "endless-for:1", "holds 0 to 255"},
           {M2, "for b0 = 0 to 255 : next\n", "", NULL},
           {M2, "for w0 = 65535 to 0 step -1 : next\n", "endless-for:1", "wraps to 65535"},
           {M2, "for w0 = 1 to 65535 : next\n", "", NULL},
           {M2, "for b0 = 1 to 9 step 0 : next\n", "endless-for:1", "the step is 0"},
           {M2, "for b0 = 300 to 0 step -1 : next\n", "value-truncated:1", "cannot start at 300"},
           {M2, "readadc10 C.1, w1\nfor b0 = 0 to w1 : next\n", "endless-for:2", NULL},
           {M2, "serrxd #w1\nfor b0 = 0 to w1 : next\n", "", NULL},
           {STICKOS, "10 dim i as byte\n20 for i = 0 to 300\n30 next\n", "endless-for:2", NULL});
}
END_TEST

START_TEST(a_counted_loop_must_step_toward_its_limit) {
    EXPECT({M2, "for b0 = 1 to 9 step -1 : next\n", "for-direction:1", "use step 1"},
           {M2, "for b0 = 9 to 9 : next\n", "", NULL},
           {STICKOS, "10 dim i\n20 for i = 9 to 1\n30 next\n", "for-direction:2", "never runs"},
           {STICKOS, "10 dim i\n20 for i = 9 to 1 step -1\n30 next\n", "", NULL});
}
END_TEST

START_TEST(an_interrupt_must_be_armed_again) {
    EXPECT({M2, "gosub arm\nstop\narm: setint 8, 8 : return\ninterrupt: return\n",
            "interrupt-not-rearmed:4", NULL},
           {M2, "gosub arm\nstop\narm: setint 8, 8 : return\ninterrupt: gosub arm : return\n", "",
            NULL},
           {M2, "do : gosub arm : loop\narm: setint 8, 8 : return\ninterrupt: return\n", "", NULL},
           {M2, "setint 8, 8\nstop\ninterrupt: high C.1 : end\n", "", NULL});
}
END_TEST

START_TEST(a_missing_line_is_not_blamed_twice) {
    EXPECT({M2, "gosub p\nedn\np: return\n", "syntax-error:2", NULL},
           {M2, "b1 = (2)\nb2 = 9 / b1\n", "syntax-error:1", NULL},
           {M2, "b1 = (2)\nhigh C.3\n", "syntax-error:1 pin-capability:2", NULL});
}
END_TEST

Suite *flow_checks_suite(void) {
    return test_suite("flow_checks", the_deepest_chain_must_fit_the_stack,
                      a_handler_adds_a_level_only_where_it_is_armed,
                      recursion_is_a_note_where_the_stack_is_known, a_cycle_must_pop_what_it_pushes,
                      tests_that_leave_no_case_over_lead_nowhere, the_main_program_must_not_return,
                      code_after_a_dead_end_is_reported_once, a_counted_loop_must_reach_its_limit,
                      a_counted_loop_must_step_toward_its_limit, an_interrupt_must_be_armed_again,
                      a_missing_line_is_not_blamed_twice, NULL);
}
