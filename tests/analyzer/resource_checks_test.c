/* The checks of the resources family, each hit beside a near miss. */
#include "tests/analyzer/expect.h"

START_TEST(budgets_must_not_be_overdrawn) {
    EXPECT({STICKOS, "10 dim a[513]\n20 print a\n", "variable-memory:1", "2052 bytes of variables"},
           {STICKOS, "10 dim a[512]\n20 print a\n", "", NULL},
           {M2,
            "for b0 = 0 to 1 : for b1 = 0 to 1 : for b2 = 0 to 1 : for b3 = 0 to 1\n"
            "for b4 = 0 to 1 : for b5 = 0 to 1 : for b6 = 0 to 1 : for b7 = 0 to 1\n"
            "for b8 = 0 to 1 : next\n"
            "next : next : next : next : next : next : next : next\n",
            "nesting-depth:3", NULL},
           {M2,
            "for b0 = 0 to 1 : for b1 = 0 to 1 : for b2 = 0 to 1 : for b3 = 0 to 1\n"
            "for b4 = 0 to 1 : for b5 = 0 to 1 : for b6 = 0 to 1 : for b7 = 0 to 1\n"
            "next : next : next : next : next : next : next : next\n",
            "", NULL});
}
END_TEST

START_TEST(an_address_must_exist_and_be_free) {
    EXPECT({M2, "for b0 = 100 to 128\npoke b0, 0\nnext\n", "storage-range:2", "is 100 to 128"},
           {M2, "for b0 = 100 to 127\npoke b0, 0\nnext\n", "", NULL},
           {M2, "serrxd b0\npoke b0, 0\n", "", NULL},
           {"picaxe-28x", "write 127, word w0\n", "storage-range:1", NULL},
           {"picaxe-18x", "poke $A0, 1\n", "storage-range:1", "belong to the interpreter"},
           {"picaxe-18x", "peek $A0, b0\npoke $C0, 1\n", "", NULL},
           {"picaxe-08m", "write 254, 1\n", "storage-range:1", "overwrite itself"},
           {"picaxe-08m", "write 200, 1\n", "", NULL});
}
END_TEST

START_TEST(words_in_memory_must_not_overlap) {
    EXPECT({M2, "write 0, word w0\nwrite 1, word w1\nread 0, word w2\n", "storage-overlap:2",
            "share byte 1"},
           {M2, "write 0, word w0\nwrite 2, word w1\nread 0, word w2\n", "", NULL},
           {M2, "write 0, word w0\npoke 1, word w1\nread 0, word w2\n", "", NULL},
           {M2, "write 0, b0, b1\nwrite 1, b2\nread 0, word w2\n", "", NULL});
}
END_TEST

START_TEST(an_endless_loop_must_not_wear_a_cell) {
    EXPECT({M2, "do\ngosub keep\npause 60000\nloop\nkeep: write 0, b0\nreturn\n", "storage-wear:5",
            "69 days"},
           {M2, "do\nwrite 0, b0\nfor b1 = 1 to 10 : pause 60000 : next\nloop\n", "", NULL},
           {M2, "do\nwrite b0, 1\ninc b0\nloop\n", "", NULL},
           {M2, "do\nserrxd b0\nwrite 0, b0\nloop\n", "", NULL},
           {M2, "do\ndo : loop until pinC.3 = 1\nwrite 0, b0\nloop\n", "", NULL},
           {M2, "do\nwrite 0, b0\nloop until pinC.3 = 1\n", "", NULL},
           {STICKOS,
            "10 dim n as flash\n20 configure timer 0 for 1 s\n"
            "30 on timer 0 do let n = n+1\n40 halt\n",
            "storage-wear:3", NULL},
           {STICKOS,
            "10 dim n\n20 configure timer 0 for 1 s\n30 on timer 0 do let n = n+1\n"
            "40 halt\n",
            "", NULL});
}
END_TEST

START_TEST(an_index_must_stay_in_its_array) {
    EXPECT({STICKOS,
            "10 dim a[3]\n20 gosub show 3\n30 end\n40 sub show i\n50 print a[i]\n"
            "60 endsub\n",
            "array-bounds:5", "only elements 0 to 2"},
           {STICKOS,
            "10 dim a[3], i\n20 for i = 0 to 5\n30 if i<3 then\n40 print a[i]\n50 endif\n"
            "60 next\n",
            "", NULL},
           {STICKOS, "10 dim a[3], i\n20 input i\n30 print a[i]\n", "", NULL},
           {TINY, "1 LET I=100\n2 PRINT @I\n", "array-bounds:2", NULL},
           {TINY, "1 LET I=99\n2 PRINT @I\n", "", NULL});
}
END_TEST

START_TEST(an_inferred_part_is_blamed_only_for_what_holds_on_all) {
    EXPECT({NULL, "b0 = 1\npoke 200, b0\n", "", NULL},
           {NULL, "b0 = 1\nwrite 300, b0\n", "storage-range:2", NULL},
           {NULL, "serout B.1, N4800_8, (1)\n", "", NULL});
}
END_TEST

Suite *resource_checks_suite(void) {
    return test_suite("resource_checks", budgets_must_not_be_overdrawn,
                      an_address_must_exist_and_be_free, words_in_memory_must_not_overlap,
                      an_endless_loop_must_not_wear_a_cell, an_index_must_stay_in_its_array,
                      an_inferred_part_is_blamed_only_for_what_holds_on_all, NULL);
}
