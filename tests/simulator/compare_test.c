#include "simulator/compare.h"
#include "tests/support/support.h"

#define PICAXE "picaxe-20m2"
#define STICKOS "stickos-mcf52259"
#define TINY "tinybasro"

static Comparison compare_with(const char *first_device, const char *first,
                               const char *second_device, const char *second,
                               const bool *adapted_lines) {
    const Program *programs[] = {test_read(first_device, first), test_read(second_device, second)};
    ck_assert_msg(!programs[0]->has_gaps, "cannot read:\n%s", first);
    ck_assert_msg(!programs[1]->has_gaps, "cannot read:\n%s", second);
    CompareOptions options = {.guesses_pins = true, .adapted_lines = adapted_lines, .effort = 1};
    return compare_programs(test_arena(), programs[0], programs[1], &options);
}

/* The second program has a %s, which `right` fills so that they agree and `wrong` otherwise. */
typedef struct {
    const char *first_device, *first, *second_device, *second, *right, *wrong;
} Pair;

static const Pair pairs[] = {
    /* Delays, at two clocks and split in two. */
    {PICAXE, "setfreq m8\ndo : toggle B.1 : pause 1000 : loop", TINY,
     "1 DOUT 1,2; DELAY 200; DELAY 300\n2 DOUT 0,2; DELAY %s; GOTO 1", "500", "503"},
    /* A delay that the coarser chip has to round. */
    {PICAXE, "do : pulsout B.1, 140 : pause 20 : loop", TINY,
     "1 DOUT 1,2; DELAY %s\n2 DOUT 0,2; DELAY 20; GOTO 1", "1", "3"},
    /* One chip need not round. */
    {PICAXE, "pulsout B.1, 150", PICAXE, "high B.1\npauseus %s\nlow B.1", "150", "140"},
    /* The edge of a threshold, through converters of two sizes. */
    {PICAXE,
     "do\nreadadc C.1, b0\nif b0 > 173 then : high B.1 : else : low B.1 : endif\n"
     "pause 50\nloop",
     STICKOS,
     "10 dim v as pin an0 for analog input\n20 dim o as pin an1 for digital output\n"
     "30 while 1 do\n40 let o = v*255/3300%s173\n50 sleep 50 ms\n60 endwhile",
     ">", ">="},
    {STICKOS,
     "10 dim v as pin an0 for analog input\n20 while 1 do\n30 print v\n40 sleep 50 ms\n50 endwhile",
     TINY, "1 AINP A; PRINT A*%s/1024,\"\\n\"\n2 DELAY 50; GOTO 1", "3301", "3310"},
    /* Polling with no delay, at very different speeds. */
    {PICAXE,
     "do\ndo : loop until pinC.1 = 1\ninc w0\nsertxd (#w0, cr, lf)\n"
     "do : loop until pinC.1 = 0\nloop",
     TINY,
     "1 DINP A,1\n2 IF A=0 THEN GOTO 1\n3 LET N=N+1; PRINT N,\"\\n\"\n4 DINP A,1\n"
     "5 IF A=1 THEN GOTO %s\n6 GOTO 1",
     "4", "1"},
    /* Busy output with no delay, where the second reads twice as often. */
    {PICAXE, "do : b0 = pinC.1 : sertxd (\"level \", #b0) : loop", PICAXE,
     "do : b0 = pinC.1 : b0 = pinC.1 : sertxd (\"%s \", #b0) : loop", "level", "lever"},
    /* A change at the very time of a poll, after idle passes that the two skip differently. */
    {PICAXE,
     "do\ndo : loop until pinC.1 = 1\ndo : pause 1 : loop until pinC.1 = 0\ntoggle B.1\nloop",
     PICAXE,
     "do\ndo : loop until pinC.1 = 1\ndo : pause %s : b0 = pinC.1 : b1 = 1 : b1 = 2 : b1 = 3 : "
     "loop until b0 = 0\n"
     "toggle B.1\nloop",
     "1", "7"},
    /* A timer against a loop. */
    {STICKOS,
     "10 dim n\n20 configure timer 0 for 250 ms\n30 on timer 0 do gosub t\n40 halt\n"
     "50 sub t\n60 let n = n+1\n70 print n\n80 endsub",
     PICAXE, "do : pause %s : inc w0 : sertxd (#w0, cr, lf) : loop", "250", "260"},
    /* A busy main program under a timer. */
    {STICKOS,
     "10 dim n\n20 configure timer 0 for 250 ms\n30 on timer 0 do print \"t\"\n"
     "40 while 1 do\n50 let n = n+1\n60 endwhile",
     PICAXE, "do : pause 250 : sertxd (\"%s\", lf) : loop", "t", "u"},
    /* Waiting for the clock against a delay. */
    {PICAXE, "do : pause 3000 : toggle B.1 : loop", PICAXE,
     "do\nw0 = time + %s\ndo : loop until time = w0\ntoggle B.1\nloop", "3", "2"},
    /* Typed numbers, one of which is special. */
    {TINY, "1 INPUT A\n2 IF A=77 THEN PRINT \"!\"\n3 PRINT A,\"\\n\"; GOTO 1", STICKOS,
     "10 dim a\n20 while 1 do\n30 input a\n40 if a==%s then\n50 print \"!\";\n60 endif\n"
     "70 print a\n80 endwhile",
     "77", "78"},
    /* Typed words. */
    {STICKOS, "10 dim s$[9]\n20 input s$\n30 if s$==\"on\" then\n40 print 1\n50 endif", STICKOS,
     "10 dim s$[9]\n20 input s$\n30 if s$==\"%s\" then\n40 print 1\n50 endif", "on", "in"},
    /* Keys, bytes behind a qualifier, pulses, a sensor and an i2c register. */
    {TINY, "1 INKEY K; DELAY 20\n2 IF K=65 THEN PRINT \"a\"\n3 GOTO 1", TINY,
     "1 INKEY K; DELAY 20\n2 IF K=%s THEN PRINT \"a\"\n3 GOTO 1", "65", "66"},
    {PICAXE, "do : serin C.1, N2400, (\"id\", 9), b0 : sertxd (#b0) : loop", PICAXE,
     "do : serin C.1, N2400, (\"id\", %s), b0 : sertxd (#b0) : loop", "9", "8"},
    {PICAXE, "do : count C.1, 100, w0 : sertxd (#w0) : loop", PICAXE,
     "do : count C.%s, 100, w0 : sertxd (#w0) : loop", "1", "2"},
    {PICAXE, "do : readtemp C.1, b0 : b0 = b0 max 40 : sertxd (#b0) : loop", PICAXE,
     "do : readtemp C.1, b0 : b0 = b0 max %s : sertxd (#b0) : loop", "40", "41"},
    {PICAXE, "hi2csetup i2cmaster, $d0, i2cslow, i2cbyte\nhi2cin 1, (b0)\nsertxd (#b0)", PICAXE,
     "hi2csetup i2cmaster, $d0, i2cslow, i2cbyte\nhi2cin 1, (b0)\nsertxd (#b%s)", "0", "1"},
    {PICAXE, "do : pulsin C.1, 1, w0 : loop until w0 = 155\nhigh B.1", PICAXE,
     "do : pulsin C.1, 1, w0 : loop until w0 = %s\nhigh B.1", "155", "156"},
    /* A counter that overflows only after many presses. */
    {PICAXE,
     "do : pause 10 : if pinC.1 <> b4 then : b4 = pinC.1 : inc b0 : sertxd (#b0) : endif : loop",
     PICAXE,
     "do : pause 10 : if pinC.1 <> b4 then : b4 = pinC.1 : inc b0 : inc w3 : sertxd (#%s) : endif "
     ": loop",
     "b0", "w3"},
    /* Duty cycles in other steps, where no duty is a low pin. */
    {PICAXE, "pwmout C.2, 249, 0\nfor w0 = 0 to 1000 : pwmduty C.2, w0 : pause 5 : next\nstop",
     STICKOS,
     "10 dim i, p as pin dtin0 for analog output\n20 for i = 0 to 1000\n30 let p = i/%s*3300/500\n"
     "40 sleep 5 ms\n50 next\n60 halt",
     "2", "3"},
    {PICAXE, "servo B.1, 150\nstop", STICKOS,
     "10 dim p as pin dtin0 for servo output\n20 let p = %s\n30 halt", "1500", "1550"},
    {PICAXE, "serout B.1, T2400, (7)", PICAXE, "serout B.1, %s, (7)", "T2400_4", "N2400"},
    {PICAXE, "write 3, 7", PICAXE, "write %s, 7", "3", "4"},
    /* The pins of a port change at once. */
    {PICAXE, "dirsB = 255\noutpinsB = 6", PICAXE, "high B.2\nhigh B.%s", "1", "3"},
    /* A screen against a terminal. */
    {TINY, "1 CURSOR 23; PRINT \"ab\"\n2 CURSOR 0; PRINT \"c\"", PICAXE,
     "sertxd (27, \"[2;2H\", 27, \"7\", 27, \"[3B\", 27, \"8\", 27, \"[%sCab\", 27, \"[Hc\")", "1",
     "2"},
    /* The second ends early, goes on, stops with an error, or never gets there. */
    {PICAXE, "high B.1\nwait 60\nlow B.1", PICAXE, "high B.1\nwait 60\n%s", "low B.1", "end"},
    {PICAXE, "high B.1", PICAXE, "high B.1\nwait 60\n%s", "stop", "low B.1"},
    {STICKOS, "10 print 1", STICKOS, "10 dim a\n20 print 1\n30 let a = 1/%s", "1", "a"},
    {STICKOS, "10 print 1", STICKOS,
     "10 dim a\n20 while a!=%s do\n30 let a = a+2\n40 endwhile\n50 print 1", "8", "7"},
};

static Comparison compare_pair(const Pair *pair, const char *filling) {
    const char *gap = strstr(pair->second, "%s");
    const char *second = arena_format(test_arena(), "%.*s%s%s", (int)(gap - pair->second),
                                      pair->second, filling, gap + 2);
    return compare_with(pair->first_device, pair->first, pair->second_device, second, NULL);
}

START_TEST(a_right_program_is_the_same) {
    for (const Pair *pair = pairs; pair < pairs + COUNT_OF(pairs); pair++) {
        Comparison result = compare_pair(pair, pair->right);
        const Deed *deeds = result.difference.deeds;
        ck_assert_msg(result.verdict == VERDICT_SAME, "%s\n%s, %s: %s", pair->first, deeds[0].text,
                      deeds[1].text, result.doubt);
    }
}
END_TEST

START_TEST(its_near_miss_is_different) {
    for (const Pair *pair = pairs; pair < pairs + COUNT_OF(pairs); pair++) {
        Comparison result = compare_pair(pair, pair->wrong);
        ck_assert_msg(result.verdict == VERDICT_DIFFERENT, "%s\n%s", pair->first, result.doubt);
    }
}
END_TEST

START_TEST(the_input_of_a_difference_is_cut_to_what_matters) {
    Comparison result = compare_with(
        PICAXE, "do : readadc C.1, b0 : pause 10 : loop until b0 > 200\nhigh B.1", PICAXE,
        "do : readadc C.1, b0 : pause 10 : loop until b0 >= 200\nhigh B.1", NULL);
    ck_assert_uint_le(result.difference.settings.count, 2);
    assert_contains(array_last(&result.difference.settings), "C.1=78.3");
    ck_assert_uint_eq(span_line(result.difference.deeds[1].span), 2);
}
END_TEST

START_TEST(what_no_input_reaches_is_counted) {
    const char *text =
        "b0 = pinC.1\nif b0 = 1 then\nhigh B.1\nendif\nif b0 = 2 then\nlow B.2\nendif";
    Coverage coverage = compare_with(PICAXE, text, PICAXE, text, NULL).coverage[0];
    ck_assert_uint_eq(coverage.statements - coverage.statements_reached, 1);
    ck_assert_uint_eq(coverage.branches, 4);
    ck_assert_uint_eq(coverage.branches_reached, 3);
}
END_TEST

START_TEST(a_count_of_passes_gives_no_verdict) {
    Comparison result =
        compare_with(PICAXE, "do : inc w0 : loop until pinC.1 = 1\nsertxd (#w0)", PICAXE,
                     "do : inc w0 : b4 = pinC.1 : loop until pinC.1 = 1\nsertxd (#w0)", NULL);
    ck_assert(result.verdict == VERDICT_NOT_RUN);
    assert_contains(result.doubt, "speed");
}
END_TEST

START_TEST(seeing_nothing_is_not_seeing_the_same) {
    const char *text = "10 dim a\n20 while a>=0 do\n30 let a = a+1\n40 endwhile\n50 print a";
    ck_assert(compare_with(STICKOS, text, STICKOS, text, NULL).verdict == VERDICT_NOT_RUN);
}
END_TEST

START_TEST(only_a_stated_difference_is_let_pass) {
    const bool first_line[] = {false, true, false}, second_line[] = {false, false, true};
    const char *slow = "serout B.1, N2400, (7)\nhigh B.2",
               *fast = "serout B.1, N4800, (7)\nhigh B.2";
    ck_assert(compare_with(PICAXE, slow, PICAXE, fast, first_line).verdict == VERDICT_SAME);
    ck_assert(compare_with(PICAXE, slow, PICAXE, fast, second_line).verdict == VERDICT_DIFFERENT);
    ck_assert(compare_with(PICAXE, slow, PICAXE, "serout B.1, N2400, (8)", first_line).verdict ==
              VERDICT_DIFFERENT);

    const char *timed = "pulsin C.1, 1, w0\nsertxd (#w0)", *untimed = "sertxd (\"0\")";
    ck_assert(compare_with(PICAXE, timed, PICAXE, untimed, first_line).verdict == VERDICT_NOT_RUN);
    ck_assert(compare_with(PICAXE, timed, PICAXE, untimed, second_line).verdict ==
              VERDICT_DIFFERENT);
}
END_TEST

Suite *compare_suite(void) {
    return test_suite("compare", a_right_program_is_the_same, its_near_miss_is_different,
                      the_input_of_a_difference_is_cut_to_what_matters,
                      what_no_input_reaches_is_counted, a_count_of_passes_gives_no_verdict,
                      seeing_nothing_is_not_seeing_the_same, only_a_stated_difference_is_let_pass,
                      NULL);
}
