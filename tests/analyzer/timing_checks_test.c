/* The checks of the timing family, each hit beside a near miss. */
#include "tests/analyzer/expect.h"

START_TEST(the_clock_is_followed_through_calls) {
    EXPECT({"picaxe-18x", "setfreq m8\ngosub sense\nend\nsense: readtemp 1, b0\nreturn\n",
            "clock-unsupported:4", "only at 4 MHz"},
           {"picaxe-18x",
            "setfreq m8\ngosub idle\nsetfreq m4\ngosub idle\nreadtemp 1, b0\nend\n"
            "idle: return\n",
            "", NULL},
           {M2, "if pinC.3 = 1 then : setfreq m8 : endif\nservo C.1, 150\nstop\n",
            "clock-unsupported:2", "may be 8 MHz"},
           {M2, "setfreq m16\nservo C.1, 150\nstop\n", "", NULL});
}
END_TEST

START_TEST(a_scaled_delay_is_noted_once) {
    EXPECT({M2, "setfreq m8\npause 100\npause 200\n", "delay-scaled:2", "lasts 50 ms here"},
           {X2, "pause 100\n", "", NULL});
}
END_TEST

START_TEST(a_rate_constant_must_suit_the_clock) {
    EXPECT({M2, "serout C.1, T4800_8, (1)\n", "baud-mismatch:1",
            "2400, not 4800: T4800_8 assumes 8 MHz and the clock here is 4 MHz; use T4800_4"},
           {M2, "serout C.1, T9600_8, (1)\n", "baud-mismatch:1", "set the clock to 8 MHz"},
           {M2, "symbol rate = T4800_8\nserout C.1, rate, (1)\n", "baud-mismatch:2", "use T4800_4"},
           {M2, "setfreq m8\nserout C.1, T9600_8, (1)\n", "", NULL},
           {"picaxe-28x", "serout 1, T4800_8, (1)\n", "", NULL},
           {X2, "#slot 1\nserout B.1, T9600_16, (1)\n", "", NULL});
}
END_TEST

START_TEST(a_port_rate_counts_when_the_port_is_used) {
    EXPECT({X2, "hsersetup B9600_16, 0\nsetfreq m16\nhserout 0, (1)\n", "", NULL},
           {X2, "hsersetup B9600_8, 0\nsetfreq m16\nhserout 0, (1)\n", "baud-mismatch:1",
            "use B9600_16"},
           {M2, "setfreq m32\nhi2csetup i2cmaster, $D0, i2cfast, i2cbyte\n", "baud-mismatch:2",
            "i2c rate is 3200000"},
           {M2, "hi2csetup i2cmaster, $D0, i2cfast_8, i2cbyte\n", "", NULL});
}
END_TEST

START_TEST(the_terminal_must_suit_the_clock) {
    EXPECT({M2, "#terminal 4800\nsetfreq m8\nsertxd (1)\nsertxd (2)\n", "baud-mismatch:3",
            "set it to 9600"},
           {M2, "#terminal 9600\nsetfreq m8\nsertxd (1)\n", "", NULL});
}
END_TEST

START_TEST(a_timer_has_one_user_at_a_time) {
    EXPECT(
        {"picaxe-14m2", "pwmout C.2, 99, 200\nservo B.1, 150\nstop\n", "timer-conflict:2",
         "B.2 or B.4 has a timer of its own"},
        {"picaxe-14m2", "pwmout C.2, 99, 200\npwmout C.2, off\nservo B.1, 150\nstop\n", "", NULL},
        {"picaxe-14m2", "servo B.1, 150\nservo B.2, 150\nstop\n", "", NULL},
        {X2, "settimer t1s_8\nservo B.1, 150\nstop\n", "timer-conflict:2", "timer1"},
        {X2, "settimer t1s_8\nsettimer off\nservo B.1, 150\nstop\n", "", NULL});
}
END_TEST

START_TEST(a_signal_must_outlive_its_start) {
    EXPECT({M2, "servo C.1, 150\nend\n", "background-stopped:1", NULL},
           {M2, "servo C.1, 150\npause 500\nend\n", "", NULL},
           {M2, "b0 = C.1\nservo b0, 150\nservopos C.1, 99\nlow b0\nsleep 1\n", "", NULL},
           {M2, "b0 = C.1\nservo b0, 150\nservopos C.1, off\nsleep 1\n", "", NULL},
           {M2, "b0 = C.1\nservo b0, 150\nservopos C.1, 99\nlow C.2\nsleep 1\nstop\n",
            "background-stopped:5", NULL},
           {M2,
            "for b0 = 1 to 2 : servo b0, 150 : next\nservopos C.1, 99\n"
            "for b0 = 1 to 2 : low b0 : next\nsleep 1\n",
            "", NULL},
           {M2, "pwmout C.2, 99, 200\nsleep 1\nstop\n", "background-stopped:2",
            "sleep stops the timers"},
           {M2, "pwmout C.2, 99, 200\npwmduty C.2, 0\nsleep 1\nstop\n", "", NULL},
           {STICKOS, "10 dim arm as pin dtin0 for servo output\n20 let arm = 1500\n", "", NULL});
}
END_TEST

START_TEST(a_handler_must_end_within_its_period) {
    EXPECT({STICKOS,
            "10 configure timer 0 for 50 ms\n20 on timer 0 do gosub slow\n30 halt\n"
            "40 sub slow\n50 dim i\n60 for i = 1 to 6\n70 sleep 10 ms\n80 next\n90 endsub\n",
            "handler-overrun:2", "every 50 ms"},
           {STICKOS,
            "10 configure timer 0 for 50 ms\n20 on timer 0 do gosub slow\n30 halt\n"
            "40 sub slow\n50 dim i\n60 for i = 1 to 4\n70 sleep 10 ms\n80 next\n90 endsub\n",
            "", NULL});
}
END_TEST

START_TEST(an_eeprom_needs_time_to_write) {
    EXPECT(
        {M2,
         "i2cslave $A0, i2cfast, i2cword\nfor b0 = 0 to 9\ngosub keep\nnext\nend\n"
         "keep: hi2cout b0, (1)\nreturn\n",
         "i2c-write-delay:6", NULL},
        {M2,
         "i2cslave $A0, i2cfast, i2cword\nfor b0 = 0 to 9\nhi2cout b0, (1)\npause 5\n"
         "next\n",
         "", NULL},
        {M2, "i2cslave $A4, i2cfast, i2cbyte\nhi2cout (\"R 0\", 23, lf)\nhi2cin (b0)\n", "", NULL},
        {M2, "i2cslave $D0, i2cfast, i2cbyte\nhi2cout 0, (1)\nhi2cin 0, (b0)\n", "", NULL},
        {STICKOS,
         "10 dim a as short, v as byte\n20 i2c start 0x50\n30 i2c write a, v\n"
         "40 i2c stop\n50 i2c start 0x50\n60 i2c write a\n",
         "i2c-write-delay:3", NULL},
        {STICKOS,
         "10 dim a as short\n20 i2c start 0x50\n30 i2c write a\n40 i2c stop\n"
         "50 i2c start 0x50\n60 i2c read a\n",
         "", NULL});
}
END_TEST

Suite *timing_checks_suite(void) {
    return test_suite("timing_checks", the_clock_is_followed_through_calls,
                      a_scaled_delay_is_noted_once, a_rate_constant_must_suit_the_clock,
                      a_port_rate_counts_when_the_port_is_used, the_terminal_must_suit_the_clock,
                      a_timer_has_one_user_at_a_time, a_signal_must_outlive_its_start,
                      a_handler_must_end_within_its_period, an_eeprom_needs_time_to_write, NULL);
}
