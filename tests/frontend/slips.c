#include "tests/frontend/slips.h"

static void check_slip(const char *device, const Slip *slip) {
    Inspection wrong = test_inspect(device, slip->wrong);
    Text messages = text_start(test_arena());
    array_each (finding, &wrong.diagnostics.list)
        if (string_equals((*finding)->rule, slip->rule))
            text_format(&messages, "%s\n", (*finding)->message);
    ck_assert_msg(strstr(messages.bytes, slip->words), "%s\ndraws %s\n%s", slip->wrong,
                  test_findings(device, slip->wrong), messages.bytes);
    const char *findings = test_findings(device, slip->right);
    ck_assert_msg(!*findings, "%s\ndraws %s", slip->right, findings);
}

void slips_check(const char *device, const Slip *slips, size_t count) {
    for (size_t index = 0; index < count; index++)
        check_slip(device, &slips[index]);
}
