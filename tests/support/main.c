/* Runs every suite, or the one that is named. */
#include "tests/support/support.h"

#include <stdio.h>
#include <stdlib.h>

int main(int count, char **words) {
    setenv("BASPORT_VALIDATE", "1", 1);
    SRunner *runner = srunner_create(NULL);
#define ENTRY(name)                                  \
    if (count < 2 || string_equals(words[1], #name)) \
        srunner_add_suite(runner, name##_suite());
#include "suites.inc"
#undef ENTRY
    srunner_run_all(runner, CK_ENV);
    bool has_passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    if (!srunner_ntests_run(runner))
        fputs("No such suite. A suite has the name of its file, without _test.c.\n", stderr);
    srunner_free(runner);
    return has_passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
