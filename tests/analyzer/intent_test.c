/* Checks that must tell what a program means to do from what its ranges merely allow. */
#include "tests/analyzer/expect.h"

#define EEPROM "hi2csetup i2cmaster, $A0, i2cslow, i2cword\n"
#define BUS "10 dim a as byte\n20 i2c start 0x50\n30 i2c write a, a, a\n"

START_TEST(related_values_do_not_meet_at_their_ends) {
    EXPECT(
        {STICKOS,
         "1 dim a[8], i, j\n2 for i = 0 to 7\n3 for j = 0 to 7-i\n4 let a[i+j] = 1\n5 next\n6 "
         "next\n",
         "", NULL},
        {STICKOS,
         "1 dim a[8], i, j\n2 for i = 0 to 7\n3 for j = 0 to i\n4 let a[i-j] = 1\n5 next\n6 next\n",
         "", NULL},
        {STICKOS,
         "1 dim a[8], i, j\n2 for i = 0 to 7\n3 for j = 0 to 1\n4 let a[i+j] = 1\n5 next\n6 next\n",
         "array-bounds:4", "0 to 8"},
        {STICKOS,
         "1 dim a[4], i, n\n2 for i = 1 to 9\n3 if i%3==0 then\n4 let a[n] = i\n5 let n = n+1\n6 "
         "endif\n7 next\n",
         "", NULL},
        {STICKOS, "1 dim a[4], i, n\n2 for i = 1 to 9\n3 let a[n] = i\n4 let n = n+1\n5 next\n",
         "array-bounds:3", NULL});
}
END_TEST

START_TEST(a_loop_with_an_exit_may_have_a_generous_limit) {
    EXPECT({STICKOS,
            "1 dim a[5], i\n2 for i = 0 to 99\n3 input a[i]\n4 if a[i]<0 then\n5 break\n6 endif\n7 "
            "next\n",
            "", NULL},
           {STICKOS,
            "1 dim a[5], i\n2 for i = 0 to 5\n3 input a[i]\n4 if a[0]<0 then\n5 break\n6 endif\n7 "
            "next\n",
            "array-bounds:3", NULL});
}
END_TEST

START_TEST(a_counter_takes_every_value_on_its_way) {
    EXPECT({"picaxe-20m2", "for b0 = C.0 to C.7 : high b0 : next\n", "pin-capability:1", "C.6"},
           {"picaxe-20m2", "for b0 = B.0 to B.7 : high b0 : next\n", "", NULL},
           {M2, "for b0 = 0 to 9 : b1 = 90 / b0 : next\n", "division-by-zero:1", "first pass"},
           {M2, "for b0 = 1 to 9 : b1 = 90 / b0 : next\n", "", NULL},
           {M2, "do\nfor b0 = 0 to 9 : write b0, b1 : next\npause 999\nloop\n", "storage-wear:2",
            NULL},
           {M2, "do\nwrite b0, b1 : inc b0\npause 999\nloop\n", "", NULL},
           {M2, "do\nplay 1, 0\nwrite 0, b1\nloop\n", "", NULL},
           {M2, "b1 = 9\nfor b0 = b1 to 1 : next\n", "for-direction:2", NULL});
}
END_TEST

START_TEST(two_loops_need_two_counters) {
    EXPECT({M2, "for b0 = 1 to 9\ngosub blink\nnext\nend\nblink: for b0 = 1 to 3 : next : return\n",
            "endless-for:1", "set back"},
           {M2, "for b0 = 1 to 3\nfor b0 = 1 to 9 : next\nnext\n", "variable-overlap:2",
            "loses its count"},
           {M2, "for b0 = 1 to 9\nb1 = b0\nfor b0 = 1 to 3 : next\nb0 = b1\nnext\n", "", NULL},
           {M2,
            "for b0 = 1 to 9\nif pinC.3 = 1 then\ngosub blink\nexit\nendif\nnext\nend\nblink: for "
            "b0 = 1 to 3 : next : return\n",
            "", NULL});
}
END_TEST

START_TEST(a_sum_for_an_average_must_fit) {
    EXPECT(
        {M2, "for b0 = 1 to 65\nreadadc10 C.1, w2\nw1 = w1 + w2\nnext\nw1 = w1 / 65\n",
         "arithmetic-overflow:3", "66495"},
        {M2, "for b0 = 1 to 64\nreadadc10 C.1, w2\nw1 = w1 + w2\nnext\nw1 = w1 / 64\n", "", NULL},
        {M2, "for b0 = 1 to 99\nreadadc10 C.1, w2\nw1 = w1 + w2\nnext\nsertxd (#w1)\n", "", NULL},
        {M2, "for b0 = 1 to 99\nreadadc10 C.1, w2\nw1 = w1 + w2\nw1 = w1 / 2\nnext\nw1 = w1 / 4\n",
         "", NULL});
}
END_TEST

START_TEST(only_kindred_names_may_share_bytes) {
    EXPECT({M2, "symbol heat = w1\nsymbol level = b2\nheat = 900\nlevel = 1\nsertxd (#heat)\n",
            "variable-overlap:4", NULL},
           {M2, "symbol meter = w1\nsymbol slower = b2\nmeter = 900\nslower = 1\nsertxd (#meter)\n",
            "variable-overlap:4", NULL},
           {M2, "symbol heat = w1\nsymbol rawHeat = b2\nheat = 900\nrawHeat = 1\nsertxd (#heat)\n",
            "", NULL},
           {M2, "symbol heat = w1\nsymbol adcL = b2\nheat = 900\nadcL = 1\nsertxd (#heat)\n", "",
            NULL},
           {M2,
            "symbol laps = w1\nsymbol mode = b3\ndo\nif pinC.3 = 1 then : inc laps : endif\nmode = "
            "pinC.4\nsertxd (#mode, #laps)\nloop\n",
            "variable-overlap:5", NULL},
           {M2,
            "symbol sum = w1\nsymbol mode = b3\nstart0: do : readadc10 C.1, sum : sertxd (#sum) : "
            "loop\nstart1: do : mode = pinC.3 : sertxd (#mode) : loop\n",
            "variable-overlap:3 variable-overlap:4", NULL},
           {M2,
            "symbol sum = w1\nsymbol mode = b3\nsetint 8, 8\ndo : sum = 900 : sertxd (#sum) : "
            "loop\ninterrupt: mode = 1 : sertxd (#mode) : setint 8, 8 : return\n",
            "variable-overlap:5", NULL},
           {M2, "symbol lamp = C.1\nsymbol key = pinC.1\nhigh lamp\nb0 = key\n", "pin-conflict:4",
            "an input"},
           {M2, "symbol lamp = C.1\nsymbol lamp_on = pinC.1\nhigh lamp\nb0 = lamp_on\n", "", NULL});
}
END_TEST

START_TEST(two_tests_of_one_variable_must_leave_a_choice) {
    EXPECT({M2, "serrxd b0\nif b0 > 9 and b0 < 5 then : high C.1 : endif\n", "constant-condition:2",
            "'or'"},
           {M2, "serrxd b0\nif b0 <> 9 or b0 <> 5 then : high C.1 : endif\n",
            "constant-condition:2", "'and'"},
           {M2, "serrxd b0\nif b0 > 3 and b0 < 5 then : high C.1 : endif\n", "", NULL},
           {M2, "top: dec b0\nif b0 >= 0 then top\n", "constant-condition:2", "always true"},
           {M2, "symbol most = 255\nserrxd b0\nif b0 > most then : high C.1 : endif\n", "", NULL},
           {STICKOS, "1 dim a\n2 input a\n3 print 1<a<5\n", "constant-condition:3", NULL});
}
END_TEST

START_TEST(a_condition_must_not_miss_the_high_byte) {
    EXPECT(
        {LOGO, "to main\nif (timer and $180) [print 1]\nend\non-startup [main]\n",
         "value-truncated:2", "256 counts as false"},
        {LOGO, "to main\nif (timer and $80) [print 1]\nend\non-startup [main]\n", "", NULL},
        {LOGO, "to main\nif (timer and $180) > 0 [print 1]\nend\non-startup [main]\n", "", NULL},
        {LOGO, "to main\nif timer [print 1]\nend\non-startup [main]\n", "value-truncated:2", NULL});
}
END_TEST

START_TEST(handlers_are_followed_along_each_path) {
    EXPECT(
        {"picaxe-08m",
         "gosub one\nsetint 8, 8\ndo : loop\none: gosub two : return\ntwo: gosub leaf : "
         "return\nleaf: return\ninterrupt: gosub leaf : setint 8, 8 : return\n",
         "", NULL},
        {"picaxe-08m",
         "setint 8, 8\ngosub one\ndo : loop\none: gosub two : return\ntwo: gosub leaf : "
         "return\nleaf: return\ninterrupt: gosub leaf : setint 8, 8 : return\n",
         "gosub-depth:7", "take 1 call out"},
        {M2,
         "setint 8, 8\ndo : loop\ninterrupt: if pinC.4 = 1 then : return : endif\nsetint 8, 8 : "
         "return\n",
         "interrupt-not-rearmed:3", "some way"},
        {M2,
         "if pinC.4 = 1 then\nsetint 8, 8\nelse\nsetint 0, 8\nendif\ndo : loop\ninterrupt: "
         "return\n",
         "interrupt-not-rearmed:7", NULL},
        {STICKOS, "1 configure timer 0 for 1 s\n2 on timer 0 do print 1\n", "background-stopped:2",
         "timer 0"},
        {STICKOS, "1 configure timer 0 for 1 s\n2 on timer 0 do print 1\n3 sleep 5 s\n", "", NULL},
        {STICKOS,
         "1 configure timer 0 for 1 ms\n2 on timer 0 do gosub once\n3 halt\n4 sub once\n5 off "
         "timer 0\n6 sleep 1 s\n7 endsub\n",
         "", NULL});
}
END_TEST

START_TEST(clocks_and_buses_are_followed_through_calls) {
    EXPECT({M2, "servo C.1, 99\nsetfreq m32\nstop\n", "clock-unsupported:2", "still running"},
           {M2, "servo C.1, 99\nsetfreq m16\nstop\n", "", NULL},
           {M2, "gosub say\nsetfreq m8\ngosub say\nend\nsay: serout C.1, N2400_4, (1) : return\n",
            "baud-mismatch:5", "may also be 8 MHz"},
           {M2, EEPROM "gosub keep\ngosub keep\nend\nkeep: hi2cout w0, (b4) : return\n",
            "i2c-write-delay:5", NULL},
           {M2, EEPROM "gosub keep\npause 9\ngosub keep\nend\nkeep: hi2cout w0, (b4) : return\n",
            "", NULL},
           {M2, EEPROM "hi2cout 0, (1)\ndo : hi2cin 0, (b0) : loop while b0 = 255\n", "", NULL},

           {STICKOS, BUS "40 i2c write a\n50 i2c stop\n", "", NULL},
           {STICKOS, BUS "40 i2c stop\n50 i2c start 0x50\n", "i2c-write-delay:3", NULL},
           {"picaxe-20m2", "dirsB = $0F\noutpinsB = $F0\n", "pin-direction:2", NULL},
           {"picaxe-20m2", "dirsB = $0F\noutpinsB = $FF\n", "", NULL});
}
END_TEST

START_TEST(one_cause_costs_one_finding) {
    EXPECT({M2, "high lamp\nlow lamp\nlow other\n", "undefined-name:1 undefined-name:3", NULL},
           {M2, "high C.1\nelseif b0 = 1 then\nelse\nendif\nendif\n",
            "unbalanced-block:2 unbalanced-block:5", NULL},
           {M2, "symbel lamp = C.1\nhigh lamp\n", "undefined-name:1", "'symbol'"},
           {STICKOS, "1 print 1\n2 else\n3 endif\n4 endif\n",
            "unbalanced-block:2 unbalanced-block:4", NULL},
           {STICKOS, "1 gosub f\n2 endwhile\n3 sub f\n4 endsub\n", "unbalanced-block:2", NULL},
           {STICKOS, "1 dim a, b, c, d, e, f, g, h, i, j, k\n", "unused-name:1", "10 more names"},
           {M2, "top: if pinC.3 = 1 then beep\ngosub beep : goto top\nbeep: return\n",
            "return-without-gosub:3", "jumps into 'beep'"},
           {TINY, "1 INPUT A\n2 GOSUB A*10\n3 END\n10 INPUT A\n11 IF A>1 THEN GOSUB 10\n20 END\n",
            "gosub-depth:5", "computed jumps"},
           {TINY, "1 LET A=A+1; LET B=A/99+1\n2 IF A<20 THEN GOSUB B\n3 END\n", "gosub-depth:2",
            "computed jumps"},
           {TINY, "1 DINP A,1\n2 GOSUB 10+A\n3 END\n10 PRINT 1\n11 RETURN\n", "", NULL});
}
END_TEST

Suite *intent_suite(void) {
    return test_suite(
        "intent", related_values_do_not_meet_at_their_ends,
        a_loop_with_an_exit_may_have_a_generous_limit, a_counter_takes_every_value_on_its_way,
        two_loops_need_two_counters, a_sum_for_an_average_must_fit,
        only_kindred_names_may_share_bytes, two_tests_of_one_variable_must_leave_a_choice,
        a_condition_must_not_miss_the_high_byte, handlers_are_followed_along_each_path,
        clocks_and_buses_are_followed_through_calls, one_cause_costs_one_finding, NULL);
}
