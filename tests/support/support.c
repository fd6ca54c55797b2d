#include "tests/support/support.h"

#include "program/dump.h"

static Arena *arena;
static Rules *rules;

static void set_up(void) {
    arena = arena_create();
    rules = rules_new(arena);
}

static void tear_down(void) {
    arena_destroy(arena);
}

Suite *test_suite(const char *name, ...) {
    Suite *suite = suite_create(name);
    TCase *tests = tcase_create(name);
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_set_timeout(tests, 300);
    va_list arguments;
    va_start(arguments, name);
    for (const TTest *test; (test = va_arg(arguments, const TTest *));)
        tcase_add_test(tests, test);
    va_end(arguments);
    suite_add_tcase(suite, tests);
    return suite;
}

Arena *test_arena(void) {
    return arena;
}

Rules *test_rules(void) {
    return rules;
}

static ReadOptions options_for(const char *device) {
    ReadOptions options = {.rules = rules, .device = device ? rules_device(rules, device) : NULL};
    ck_assert_msg(!device || options.device, "unknown device %s", device);
    return options;
}

Program *test_read(const char *device, const char *text) {
    ReadOptions options = options_for(device);
    Diagnostics diagnostics = {.arena = arena};
    Program *program =
        frontend_read(arena, source_from_text(arena, "test.bas", text), &options, &diagnostics);
    ck_assert_msg(program, "refused: %s", diagnostics.refusal);
    return program;
}

const char *test_dump(const Program *program) {
    Program statements = *program;
    statements.variables.count = 0;
    return dump_program(arena, &statements);
}

Inspection test_inspect(const char *device, const char *text) {
    ReadOptions options = options_for(device);
    return inspect(arena, source_from_text(arena, "test.bas", text), &options, &(Policy){0});
}

static Diagnostics findings_of(const char *device, const char *text) {
    Diagnostics diagnostics = test_inspect(device, text).diagnostics;
    ck_assert_msg(!diagnostics.refusal, "refused: %s", diagnostics.refusal);
    return diagnostics;
}

const char *test_findings(const char *device, const char *text) {
    Diagnostics diagnostics = findings_of(device, text);
    Text summary = text_start(arena);
    array_each (finding, &diagnostics.list)
        text_format(&summary, "%s%s:%u", summary.length ? " " : "", (*finding)->rule,
                    span_line((*finding)->span));
    return summary.bytes;
}

bool test_fires(const char *device, const char *text, const char *rule, uint32_t line) {
    Diagnostics diagnostics = findings_of(device, text);
    array_each (finding, &diagnostics.list)
        if (string_equals((*finding)->rule, rule) && (!line || span_line((*finding)->span) == line))
            return true;
    return false;
}
