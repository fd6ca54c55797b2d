#include "tests/analyzer/expect.h"

void expect_all(const Expectation *table, size_t count) {
    Text failures = text_start(test_arena());
    for (const Expectation *row = table; row < table + count; row++) {
        const char *found = test_findings(row->device, row->program);
        Diagnostics diagnostics = test_inspect(row->device, row->program).diagnostics;
        const char *message = diagnostics.list.count ? diagnostics.list.items[0]->message : "";
        if (!string_equals(found, row->findings) ||
            (row->message && !strstr(message, row->message)))
            text_format(&failures, "\n%s\nwanted \"%s\", found \"%s\": %s\n", row->program,
                        row->findings, found, message);
    }
    ck_assert_msg(!failures.length, "%.3000s", failures.bytes);
}
