/* Faults that PICAXE users have asked about on forums, each in a program of our own. */
#include "tests/analyzer/expect.h"

START_TEST(variables_and_memory) {
    EXPECT(
        {"picaxe-18x",
         "symbol light = w2\nsymbol door = b5\nreadadc10 0, light\ndoor = pin1\n"
         "sertxd (#light, #door)\n",
         "variable-overlap:4", NULL},
        {X2, "poke 100, word w3\npoke 101, word w4\npeek 100, word w5\n", "storage-overlap:2",
         NULL},
        {"picaxe-18m2", "top: readtemp B.1, b0\nwrite 0, b0\ngoto top\n", "storage-wear:2", NULL},
        {X2, "s_w1 = 430\nwrite 0, word s_w1\n", "value-truncated:2", NULL},
        {X2, "do\nrandom b0\nsertxd (#b0)\nloop\n", "weak-random:2", NULL});
}
END_TEST

START_TEST(arithmetic) {
    EXPECT({M2, "b1 = pinC.3 + pinC.4 * 2\n", "left-to-right:1", NULL},
           {M2, "serrxd b0, b1\nif b0 = 29 or b0 = 59 and b1 = 0 then : high C.1 : endif\n",
            "mixed-and-or:2", NULL},
           {M2, "w0 = 200\ndo\nw0 = w0 - 15 min 5\nloop\n", "arithmetic-overflow:3", NULL},
           {M2, "readadc10 C.4, w0\nw1 = w0 * 500 / 1023\n", "arithmetic-overflow:2", NULL},
           {M2, "b0 = 90\nb1 = b0 * 7\n", "value-truncated:2", NULL},
           {"picaxe-08m", "readadc 1, b0\nif b0 >= 700 then : high 2 : endif\n",
            "constant-condition:2", NULL});
}
END_TEST

START_TEST(control_flow) {
    EXPECT({"picaxe-14m", "drive: high 1\npause 50\ngosub drive\n", "gosub-never-returns:3", NULL},
           {"picaxe-28x1", "for w1 = 0 to 65535 : next\nhigh 0\n", "endless-for:1", NULL},
           {M2, "for b0 = 500 to 100 : next\n", "for-direction:1", NULL},
           {"picaxe-14m",
            "gosub t : gosub t : gosub t : gosub t : gosub t : gosub t : gosub t : gosub t\n"
            "gosub t : gosub t : gosub t : gosub t : gosub t : gosub t : gosub t\ngosub t\n"
            "end\nt: return\n",
            "gosub-count:3", NULL});
}
END_TEST

START_TEST(pins) {
    EXPECT({"picaxe-18x", "readadc10 input1, w0\n", "pin-name-misuse:1", NULL},
           {"picaxe-20x2", "symbol probe = B.3\nreadadc probe, b0\n", "pin-name-misuse:2", NULL},
           {"picaxe-20m2", "pinsB = %10101010\nstop\n", "pin-direction:1", NULL},
           {"picaxe-18m2", "do : loop until pinC.4 = 1\n", "download-pin:1", NULL},
           {M2, "debug b0\nsertxd (\"ready\")\n", "debug-on-console:1", NULL});
}
END_TEST

START_TEST(clocks_and_timers) {
    EXPECT({"picaxe-14m2", "serout B.1, N2400_8, (254, 1)\n", "baud-mismatch:1", NULL},
           {"picaxe-28x1", "pwmout 2, 249, 500\nservo 0, 150\nstop\n", "timer-conflict:2", NULL},
           {"picaxe-20m2", "pwmout C.5, 124, 250\n", "background-stopped:1", NULL},
           {"picaxe-28x1",
            "settimer t1s_4\nsetintflags %10000000, %10000000\nstop\n"
            "interrupt: toflag = 0\nsetintflags %10000000, %10000000\nreturn\n",
            "timer-not-preloaded:2", NULL},
           {"picaxe-20x2", "setfreq m16\npause 1000\n", "delay-scaled:2", NULL});
}
END_TEST

Suite *user_faults_suite(void) {
    return test_suite("user_faults", variables_and_memory, arithmetic, control_flow, pins,
                      clocks_and_timers, NULL);
}
