/* What has no neutral meaning keeps every operand, so that a comparison can see it. */
#include "tests/support/support.h"

typedef struct {
    const char *device, *program;
    const char *statement; /* a part of the model's dump */
} Lowered;

static void check_lowered(const Lowered *rows, size_t count) {
    for (const Lowered *row = rows; row < rows + count; row++) {
        const char *dump = test_dump(test_read(row->device, row->program));
        assert_contains(dump, row->statement);
    }
}

START_TEST(a_transfer_keeps_the_bits_of_its_mode_that_count) {
    static const Lowered rows[] = {
        {"picaxe-20x2", "owout C.1, 1, (7)", "one-wire mode=1 byte:7"},
        {"picaxe-20x2", "owout C.1, owresetfirst, (7)", "one-wire mode=1 byte:7"},
        {"picaxe-20x2", "owout C.1, 17, (7)", "one-wire mode=1 byte:7"},
        {"picaxe-20x2", "owout C.1, 0, (7)", "one-wire byte:7"},
        {"picaxe-20x2", "owin C.1, b1, (b0)", "b1 15) byte:b0"},
        {"picaxe-20x2", "hserout 1, (7)", "serial mode=1 byte:7"},
        {"picaxe-20x2", "hserout 0, (7)", "serial byte:7"},
    };
    check_lowered(rows, COUNT_OF(rows));
}
END_TEST

Suite *operands_suite(void) {
    return test_suite("operands", a_transfer_keeps_the_bits_of_its_mode_that_count, NULL);
}
