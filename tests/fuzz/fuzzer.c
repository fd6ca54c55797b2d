/* libFuzzer's entry. FUZZ_TARGET names one of the targets. */
#include "tests/fuzz/targets.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    const char *target = getenv("FUZZ_TARGET");
    if (!target || !fuzz_run(target, (const char *)bytes, length)) {
        fputs("FUZZ_TARGET names no target\n", stderr);
        abort();
    }
    return 0;
}
