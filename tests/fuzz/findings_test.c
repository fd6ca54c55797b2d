/* Inputs that once broke a target. A crash, a broken invariant or a sanitizer fails the test. */
#include "program/file.h"
#include "tests/fuzz/targets.h"
#include "tests/support/support.h"

#include <glob.h>

START_TEST(every_kept_input_is_survived) {
    glob_t found;
    ck_assert_int_eq(glob("tests/fuzz/findings/*/*", 0, NULL, &found), 0);
    for (size_t index = 0; index < found.gl_pathc; index++) {
        const char *path = found.gl_pathv[index];
        const char *error = NULL;
        Text input;
        ck_assert_msg(file_read(test_arena(), &basport_system_host, path, &input, &error), "%s",
                      error);
        ck_assert(fuzz_run(test_rules(), path_name(path_folder(test_arena(), path)), input.bytes,
                           input.length));
    }
    globfree(&found);
}
END_TEST

Suite *findings_suite(void) {
    return test_suite("findings", every_kept_input_is_survived, NULL);
}
