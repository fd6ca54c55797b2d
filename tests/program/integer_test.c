#include "tests/support/support.h"

static int64_t word(Operator operation, int64_t left, int64_t right) {
    return operator_apply(operation, TYPE_WORD, left, right);
}

static int64_t wide(Operator operation, int64_t left, int64_t right) {
    return operator_apply(operation, TYPE_INT32, left, right);
}

START_TEST(results_wrap_to_their_type) {
    ck_assert_int_eq(word(OPERATOR_ADD, 65535, 2), 1);
    ck_assert_int_eq(word(OPERATOR_SUBTRACT, 2, 3), 65535);
    ck_assert_int_eq(word(OPERATOR_MULTIPLY_HIGH, 50000, 50000), 38146);
    ck_assert_int_eq(wide(OPERATOR_ADD, INT32_MAX, 1), INT32_MIN);
    ck_assert_int_eq(wide(OPERATOR_MULTIPLY, UINT32_MAX, UINT32_MAX), 1);
    ck_assert_int_eq(type_wrap(TYPE_INT16, 40000), -25536);
    ck_assert_int_eq(type_wrap(TYPE_BIT, 2), 0);
    ck_assert(type_contains(TYPE_INT16, TYPE_BYTE) && !type_contains(TYPE_INT16, TYPE_WORD));
}
END_TEST

START_TEST(division_rounds_toward_zero_and_shifts_round_down) {
    ck_assert_int_eq(wide(OPERATOR_DIVIDE, -7, 2), -3);
    ck_assert_int_eq(wide(OPERATOR_REMAINDER, -7, 2), -1);
    ck_assert_int_eq(wide(OPERATOR_DIVIDE, INT32_MIN, -1), INT32_MIN);
    ck_assert_int_eq(word(OPERATOR_DIVIDE, 9, 0), 65535);
    ck_assert_int_eq(word(OPERATOR_REMAINDER, 9, 0), 9);
    ck_assert_int_eq(wide(OPERATOR_SHIFT_RIGHT, -7, 1), -4);
    ck_assert_int_eq(wide(OPERATOR_SHIFT_RIGHT, -7, 99), -1);
    ck_assert_int_eq(wide(OPERATOR_SHIFT_LEFT, 7, 32), 0);
}
END_TEST

START_TEST(functions_give_the_values_of_the_manuals) {
    ck_assert_int_eq(word(OPERATOR_DIGIT, 1234, 2), 2);
    ck_assert_int_eq(word(OPERATOR_REVERSE_BITS, 0x0B, 4), 0x0D);
    ck_assert_int_eq(word(OPERATOR_SQUARE_ROOT, 1234, 0), 35);
    ck_assert_int_eq(word(OPERATOR_BIT_LENGTH, 1234, 0), 11);
    ck_assert_int_eq(word(OPERATOR_BIT_COUNT, 0xF1, 0), 5);
    ck_assert_int_eq(word(OPERATOR_TO_BCD, 9876, 0), 0x9876);
    ck_assert_int_eq(word(OPERATOR_FROM_BCD, 0x99, 0), 99);
    ck_assert_int_eq(word(OPERATOR_SINE, 210, 0), 178);
    ck_assert_int_eq(word(OPERATOR_COSINE, 0, 0), 100);
    ck_assert_int_eq(word(OPERATOR_ARCTANGENT, 100, 0), 45);
}
END_TEST

START_TEST(the_shuffle_comes_back_to_zero_after_65535_steps) {
    int steps = 1;
    for (int64_t value = word(OPERATOR_SHUFFLE, 0, 0); value && steps < 70000; steps++)
        value = word(OPERATOR_SHUFFLE, value, 0);
    ck_assert_int_eq(steps, 65535);
}
END_TEST

START_TEST(comparisons_negate_and_mirror) {
    for (Operator test = OPERATOR_EQUAL; operator_is_comparison(test); test++)
        for (int64_t left = 0; left < 3; left++) {
            ck_assert_int_ne(word(test, left, 1), word(operator_negated(test), left, 1));
            ck_assert_int_eq(word(test, left, 1), word(operator_mirrored(test), 1, left));
        }
}
END_TEST

START_TEST(every_operator_has_a_name) {
    for (Operator operation = 0; operation < OPERATOR_COUNT; operation++)
        ck_assert_int_eq(operator_from_name(operator_name(operation)), operation);
    ck_assert_int_eq(operator_from_name("power"), OPERATOR_COUNT);
}
END_TEST

Suite *integer_suite(void) {
    return test_suite(
        "integer", results_wrap_to_their_type, division_rounds_toward_zero_and_shifts_round_down,
        functions_give_the_values_of_the_manuals, the_shuffle_comes_back_to_zero_after_65535_steps,
        comparisons_negate_and_mirror, every_operator_has_a_name, NULL);
}
