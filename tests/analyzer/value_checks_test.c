/* The checks of the values family, each hit beside a near miss. */
#include "tests/analyzer/expect.h"

START_TEST(names_that_share_bytes_must_not_be_live_together) {
    EXPECT({M2, "symbol sum = w1\nsymbol mode = b2\nmode = 1\nsum = 900\nsertxd (#mode)\n",
            "variable-overlap:4", "'sum', which shares its storage with 'mode'"},
           {M2,
            "symbol sum = w1\nsymbol mode = b2\nmode = 1\nsertxd (#mode)\nsum = 900\n"
            "sertxd (#sum)\n",
            "", NULL},
           {M2, "symbol sum = w1\nsymbol mode = b2\nsum = 900\nsertxd (#mode)\n", "", NULL},
           {M2, "symbol sum = w1\nsymbol msb = b3\nsum = 900\nmsb = 0\nsertxd (#sum)\n", "", NULL},
           {M2, "w0 = 900\nfor b1 = 1 to 3 : next\nsertxd (#w0)\n", "variable-overlap:2", NULL},
           {M2, "w0 = 900\nb1 = 3\nsertxd (#w0)\n", "", NULL},
           {M2, "symbol score = b1\nsymbol mode = b1\nscore = 1\nmode = 2\nsertxd (#score)\n",
            "variable-overlap:4", NULL},
           {M2, "symbol armed = bit0\nsymbol sum = w0\narmed = 1\nsum = 900\nsertxd (#armed)\n",
            "variable-overlap:4", NULL},
           {M2,
            "symbol armed = bit0\nsymbol status = b0\narmed = 1\nstatus = 0\n"
            "sertxd (#armed)\n",
            "", NULL});
}
END_TEST

#define TOTAL "symbol total = w2\n"

START_TEST(a_poke_must_not_land_in_a_value) {
    EXPECT(
        {M2, TOTAL "total = 7\npoke 5, 1\nsertxd (#total)\n", "variable-overlap:3",
         "address 5, which holds 'total'"},
        {X2, TOTAL "total = 7\ndo : poke 4, word w0 : sertxd (#total) : loop\n",
         "variable-overlap:3", NULL},
        {M2, TOTAL "total = 7\npoke 6, 1\nsertxd (#total)\n", "", NULL},
        {M2, TOTAL "poke 5, 1\nsertxd (#total)\n", "", NULL},
        {M2, TOTAL "total = 7\npoke 5, 1\ntotal = 8\nsertxd (#total)\n", "", NULL},
        {M2, TOTAL "symbol total_at = 4\ntotal = 7\npoke total_at, 1\nsertxd (#total)\n", "", NULL},
        {M2, "b5 = 7\npoke 5, 1\nsertxd (#b5)\n", "", NULL});
}
END_TEST

START_TEST(bare_variables_overlap_only_where_no_idiom_explains_it) {
    EXPECT(
        {M2, "readadc C.1, b0\nreadadc10 C.2, w0\nsertxd (#b0, #w0)\n", "variable-overlap:2", NULL},
        {M2, "readadc C.1, b0\nsertxd (#b0)\nreadadc10 C.2, w0\nsertxd (#b0, #b1)\n", "", NULL},
        {M2, "readadc C.1, b0\nw0 = b0 * 3\nsertxd (b0, b1)\n", "", NULL},
        {M2, "readadc10 C.1, w0\nreadadc C.2, b1\nsertxd (#w0)\n", "variable-overlap:2", NULL},
        {M2, "w0 = 0\nreadadc C.2, b0\nsertxd (#w0)\n", "", NULL});
}
END_TEST

START_TEST(a_hidden_write_destroys_a_named_value) {
    EXPECT({M2, "symbol score = b7\nscore = 1\nreadowsn C.1\nsertxd (#score)\n",
            "variable-overlap:3", "readowsn writes 'b7'"},
           {M2, "b12 = 1\ncalibfreq -2\nsertxd (#b12)\n", "variable-overlap:2", NULL},
           {M2, "symbol score = b5\nscore = 1\nreadowsn C.1\nsertxd (#score, #b7)\n", "", NULL});
}
END_TEST

START_TEST(a_result_must_fit_its_variable) {
    EXPECT({M2, "b0 = 256\n", "value-truncated:1", "is 256"},
           {M2, "readtemp12 C.1, b0\n", "value-truncated:1", NULL},
           {M2, "readadc10 C.1, w1\nb0 = w1 / 2\n", "value-truncated:2", "0 to 511"},
           {M2, "readadc10 C.1, w1\nb0 = w1 / 4\nb1 = w1 & 255\nb1 = w1\n", "", NULL},
           {M2, "readadc10 C.1, w1\nwrite 0, w1\n", "value-truncated:2", "two cells"},
           {M2, "readadc10 C.1, w1\nwrite 0, w1\nwrite 1, b3\n", "", NULL},
           {M2, "b0 = -1\nb1 = not b0\nb2 = 3 - 5\n", "", NULL},
           {M2, "do : inc b0 : loop\n", "", NULL},
           {STICKOS, "10 dim knob as pin an0 for analog input\n20 dim v as byte\n30 let v = knob\n",
            "value-truncated:3", NULL},
           {STICKOS,
            "10 dim knob as pin an0 for analog input\n20 dim v as byte\n"
            "30 let v = knob/13\n",
            "", NULL});
}
END_TEST

START_TEST(a_step_must_not_wrap_before_a_division_or_limit) {
    EXPECT({M2, "readadc10 C.1, w1\nw1 = w1 * 65 / 3\n", "arithmetic-overflow:2", "may be 66495"},
           {M2, "readadc10 C.1, w1\nw1 = w1 * 64 / 3\n", "", NULL},
           {M2, "readadc C.1, b0\nw1 = b0 - 9 + 9 max 99\n", "", NULL},
           {M2, "readadc C.1, b0\nif b0 > 50 then : b0 = b0 - 50 min 10 : endif\n", "", NULL},
           {M2, "serrxd b0\nb0 = b0 - 1 min 0\n", "arithmetic-overflow:2", NULL},
           {M2,
            "readadc C.1, b0\nreadadc C.2, b1\n"
            "if b0 > b1 then : b2 = b0 - b1 max 99 : endif\n",
            "", NULL},
           {STICKOS, "10 dim knob as pin an0 for analog input\n20 print knob*1000000/3300\n",
            "arithmetic-overflow:2", NULL});
}
END_TEST

START_TEST(a_comparison_must_be_able_to_go_both_ways) {
    EXPECT({M2, "serrxd b0\nif b0 < 0 then : high C.1 : endif\n", "constant-condition:2", NULL},
           {M2, "serrxd b0\nif b0 >= 0 and b0 <= 255 then : high C.1 : endif\n", "", NULL},
           {M2, "do while b0 >= 0 : dec b0 : loop\n", "constant-condition:1", NULL},
           {M2, "readadc C.1, w0\nif w0 > 512 then : high C.2 : endif\n", "constant-condition:2",
            "0 to 255"},
           {M2, "if pinC.3 = 8 then : high C.2 : endif\n", "constant-condition:1", "0 to 1"},
           {M2, "b0 = 1\nif b0 = 2 then : high C.1 : endif\n", "", NULL},
           {TINY, "1 AINP A\n2 IF 2000<A THEN PRINT 1\n", "constant-condition:2", NULL},
           {TINY, "1 AINP A\n2 IF 1000<A THEN PRINT 1\n", "", NULL});
}
END_TEST

START_TEST(a_divisor_must_not_be_zero) {
    EXPECT({M2, "b0 = 9 / b1\n", "division-by-zero:1", "'b1' is always 0"},
           {X2, "#slot 1\nb0 = 9 / b1\n", "", NULL},
           {STICKOS, "10 print 7%0\n", "division-by-zero:1", "the program stops"},
           {STICKOS, "10 dim n\n20 if n then\n30 print 7/n\n40 endif\n", "", NULL});
}
END_TEST

START_TEST(an_unused_name_is_noted) {
    EXPECT({M2, "symbol spare = b0\ntop: high C.1\n", "unused-name:1", NULL},
           {STICKOS, "10 dim a, b\n20 print a\n", "unused-name:1", "'b' is never used"});
}
END_TEST

Suite *value_checks_suite(void) {
    return test_suite(
        "value_checks", names_that_share_bytes_must_not_be_live_together,
        a_poke_must_not_land_in_a_value, bare_variables_overlap_only_where_no_idiom_explains_it,
        a_hidden_write_destroys_a_named_value, a_result_must_fit_its_variable,
        a_step_must_not_wrap_before_a_division_or_limit, a_comparison_must_be_able_to_go_both_ways,
        a_divisor_must_not_be_zero, an_unused_name_is_noted, NULL);
}
