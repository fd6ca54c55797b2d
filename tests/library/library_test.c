/* Uses nothing of basport but its public header. */
#include "include/basport.h"

#include <check.h>
#include <string.h>

#define OPTIONS(...) ((const char *const[]){__VA_ARGS__, NULL})

Suite *library_suite(void);

static const char *const files[][2] = {
    {"parts/lamp.basinc", "symbol lamp = C.1\n"},
    {"Delay.basinc", "symbol delay = 100\n"},
    {"rules/board.json", "{\"format\": 1, \"device\": \"board\", \"extends\": \"picaxe-08m2\"}"},
    {"school/basport.json", "{\"device\": \"picaxe-20x2\"}"},
    {"press.json", "{\"format\": 1, \"set\": [{\"name\": \"C.3\", \"value\": 1}]}"},
};

static const char blink[] =
    "#picaxe 08m2\n#include \"parts/lamp.basinc\"\n#include \"DELAY.basinc\"\n"
    "high lamp\npause delay\nlow lamp\nsertxd (\"done\")\n";

static const char *read_file(void *context, const char *path, BasportSink content) {
    (void)context;
    for (size_t index = 0; index < sizeof files / sizeof *files; index++)
        if (strcmp(path, files[index][0]) == 0) {
            content.add(content.context, files[index][1], strlen(files[index][1]));
            return NULL;
        }
    return "not in memory";
}

static const char *list_folder(void *context, const char *path, BasportSink names) {
    (void)context;
    const char *name = strcmp(path, "rules") == 0 ? "board.json" : "Delay.basinc";
    names.add(names.context, name, strlen(name));
    return NULL;
}

static const char *decode(void *context, const char *code_page, uint32_t characters[128]) {
    (void)context;
    for (size_t index = 0; index < 128; index++)
        characters[index] = 0x416;
    return strcmp(code_page, "own") == 0 ? NULL : "unknown";
}

static const BasportHost memory = {
    .read_file = read_file, .list_folder = list_folder, .decode = decode};

static BasportFile file(const char *path, const char *text) {
    return (BasportFile){path, text, strlen(text)};
}

/* Frees the result. */
static void expect(BasportResult *result, int status, BasportPart part, const char *wanted) {
    const char *text = basport_text(result, part, NULL);
    ck_assert_msg(basport_status(result) == status && strstr(text, wanted),
                  "status %d, and no \"%s\" in:\n%.1000s\n%.500s", basport_status(result), wanted,
                  text, basport_text(result, BASPORT_MESSAGES, NULL));
    basport_free(result);
}

START_TEST(a_program_is_checked_with_includes_from_memory) {
    expect(basport_check(&memory, file("a.bas", blink), NULL), 0, BASPORT_JSON, "\"errors\": 0");
    expect(basport_check(NULL, file("a.bas", blink), NULL), 1, BASPORT_OUTPUT,
           "[include-not-found]");
}
END_TEST

START_TEST(it_is_translated_and_the_result_compared_and_run) {
    BasportResult *translation =
        basport_translate(&memory, file("a.bas", blink), OPTIONS("--to", "stickos"));
    BasportFile ported = {.path = "b.bas"};
    ported.bytes = basport_text(translation, BASPORT_OUTPUT, &ported.length);
    expect(basport_compare(&memory, file("a.bas", blink), ported, NULL), 0, BASPORT_OUTPUT,
           "The same");
    expect(basport_run(NULL, ported, NULL), 0, BASPORT_OUTPUT, "done");
    expect(translation, 0, BASPORT_JSON, "\"result\": \"same\"");
}
END_TEST

START_TEST(its_trace_matches_it_and_no_other_program) {
    BasportResult *run = basport_run(&memory, file("a.bas", blink), OPTIONS("--trace"));
    BasportFile trace = file("a.jsonl", basport_text(run, BASPORT_JSON, NULL));
    expect(basport_compare(&memory, file("a.bas", blink), trace, NULL), 0, BASPORT_JSON,
           "\"same\"");
    expect(basport_compare(NULL, file("b.bas", "#picaxe 08m2\nhigh C.1\nsertxd (\"x\")\n"), trace,
                           NULL),
           1, BASPORT_JSON, "\"different\"");
    expect(run, 0, BASPORT_OUTPUT, "done");
}
END_TEST

START_TEST(the_host_serves_rules_configurations_stimuli_and_code_pages) {
    BasportFile high = file("a.bas", "high C.1\n");
    expect(basport_check(&memory, high, OPTIONS("--rules", "rules", "--device", "board")), 0,
           BASPORT_JSON, "\"device\": \"board\"");
    high.path = "school/a.bas";
    expect(basport_check(&memory, high, NULL), 0, BASPORT_JSON, "\"device\": \"picaxe-20x2\"");
    expect(basport_run(&memory, file("a.bas", "#picaxe 08m2\nb0 = pinC.3\nsertxd (#b0)\n"),
                       OPTIONS("--stimulus", "press.json")),
           0, BASPORT_OUTPUT, "1");
    expect(basport_check(&memory, file("a.bas", "#picaxe 08m2\ngoto x ' \x80\n"),
                         OPTIONS("--encoding=own")),
           1, BASPORT_OUTPUT, "' Ж");
}
END_TEST

START_TEST(only_the_host_reaches_the_disk) {
    BasportFile sample = {.path = "samples/picaxe/traffic-light.bas"};
    expect(basport_check(&basport_system_host, sample, NULL), 0, BASPORT_JSON, "\"picaxe\"");
    expect(basport_check(&memory, sample, NULL), 2, BASPORT_MESSAGES, ".bas: not in memory");
    expect(basport_run(NULL, sample, NULL), 2, BASPORT_MESSAGES, "the host reads no files");
}
END_TEST

START_TEST(a_bad_call_gives_status_2_and_a_message) {
    BasportFile program = file("a.bas", blink);
    expect(basport_check(NULL, program, OPTIONS("--fix")), 2, BASPORT_MESSAGES, "unknown option");
    expect(basport_check(NULL, program, OPTIONS("b.bas")), 2, BASPORT_MESSAGES, "is not an option");
    expect(basport_translate(NULL, program, NULL), 2, BASPORT_MESSAGES, "--to must name");
    expect(basport_run(&memory, program, OPTIONS("--for", "x")), 2, BASPORT_MESSAGES,
           "--for takes");
}
END_TEST

Suite *library_suite(void) {
    Suite *suite = suite_create("library");
    TCase *tests = tcase_create("library");
    tcase_set_timeout(tests, 300);
    tcase_add_test(tests, a_program_is_checked_with_includes_from_memory);
    tcase_add_test(tests, it_is_translated_and_the_result_compared_and_run);
    tcase_add_test(tests, its_trace_matches_it_and_no_other_program);
    tcase_add_test(tests, the_host_serves_rules_configurations_stimuli_and_code_pages);
    tcase_add_test(tests, only_the_host_reaches_the_disk);
    tcase_add_test(tests, a_bad_call_gives_status_2_and_a_message);
    suite_add_tcase(suite, tests);
    return suite;
}
