/* libFuzzer's entry. FUZZ_TARGET names one of the targets. */
#include "tests/fuzz/targets.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    enum { RUNS_ON_ONE_LOAD = 1000 }; /* loading the rules costs more than most inputs do */
    static Arena *arena;
    static Rules *rules;
    static unsigned runs;
    if (runs++ % RUNS_ON_ONE_LOAD == 0) {
        arena_destroy(arena);
        arena = arena_create();
        rules = rules_new(arena);
    }
    const char *target = getenv("FUZZ_TARGET");
    if (!target || !fuzz_run(rules, target, (const char *)bytes, length)) {
        fputs("FUZZ_TARGET names no target\n", stderr);
        abort();
    }
    return 0;
}
