/* The pass list, the validator, and a target that basport can write but not read. */
#include "program/build.h"
#include "program/dump.h"
#include "program/file.h"
#include "program/validate.h"
#include "reports/html/page.h"
#include "tests/support/support.h"
#include "translate/emit/emit.h"
#include "translate/emit/output.h"
#include "translate/pipeline.h"
#include "translate/port.h"

static void print_model(Translation *translation) {
    output_line(translation, NULL, 0, "%s", dump_program(translation->arena, translation->program));
}

/* StickOS's commands in a language that, like Python, has no goto and no outer break. */
static const Device *plain_device(void) {
    Device *device = arena_new(test_arena(), Device);
    Dialect *dialect = arena_new(test_arena(), Dialect);
    *device = *rules_device(test_rules(), "stickos-mcf52259");
    *dialect = *device->dialect;
    dialect->name = dialect->title = "plain";
    dialect->lacks |= FEATURE(GOTO) | FEATURE(OUTER_BREAK);
    device->dialect = dialect;
    return device;
}

static TranslationResult port_to_plain(const char *path, const char *text, const char *dump_after) {
    static const Emitter emitter = {"plain", print_model};
    Policy policy = {0};
    PortOptions options = {.read = {.rules = test_rules()},
                           .policy = &policy,
                           .translate = {.rules = test_rules(),
                                         .target = plain_device(),
                                         .dump_after = dump_after,
                                         .emitter = &emitter},
                           .output_path = "result",
                           .verifies = true};
    return port_program(test_arena(), source_from_text(test_arena(), path, text), &options);
}

static void assert_ports_to_plain(const char *path, const char *text) {
    TranslationResult port = port_to_plain(path, text, NULL);
    ck_assert_msg(port.status != STATUS_INCOMPLETE &&
                      port.comparison.verdict.result == VERDICT_SAME,
                  "%s", path);
    ck_assert_uint_eq(diagnostics_count(&port.source.diagnostics, SEVERITY_ERROR), 0);
    ck_assert(!(program_features(port.lowered) & (FEATURE(GOTO) | FEATURE(OUTER_BREAK))));
    assert_contains(chapter_of(test_arena(), &port).body, "the printed text was not run");
}

START_TEST(the_samples_port_to_a_dialect_with_no_front_end) {
    static const char *const samples[] = {"reaction-timer", "thermostat", "traffic-light"};
    static const char *const dialects[] = {"picaxe", "stickos", "tinybasic", "piclogo"};
    for (size_t index = 0; index < COUNT_OF(samples) * COUNT_OF(dialects); index++) {
        const char *dialect = dialects[index / COUNT_OF(samples)], *error = NULL;
        const char *path = arena_format(test_arena(), "samples/%s/%s.%s", dialect,
                                        samples[index % COUNT_OF(samples)],
                                        string_equals(dialect, "piclogo") ? "logo" : "bas");
        Text text;
        ck_assert_msg(file_read(test_arena(), &basport_system_host, path, &text, &error), "%s",
                      error);
        assert_ports_to_plain(path, text.bytes);
    }
}
END_TEST

#define NESTED_LOOPS                                                                            \
    "#picaxe 08m2\nfor b3 = 1 to 3\nfor b0 = 1 to 4\nfor b1 = 1 to 4\nfor b2 = 1 to 4\nsertxd " \
    "(#b0, #b1, #b2)\n"                                                                         \
    "if b2 = 3 and b1 = b3 and b0 = 2 then done\nnext\nsertxd (\"c\")\nnext\nsertxd "           \
    "(\"b\")\nnext\nsertxd (\"a\")\ndone: sertxd (\"!\")\nnext\n"

START_TEST(an_outer_break_becomes_a_flag_where_there_is_no_goto) {
    ck_assert(program_features(port_to_plain("a.bas", NESTED_LOOPS, "tidy").lowered) &
              FEATURE(OUTER_BREAK));
    assert_ports_to_plain("a.bas", NESTED_LOOPS);
}
END_TEST

START_TEST(the_model_can_be_dumped_after_every_pass) {
    StringList names = pass_names(test_arena()), seen = {0};
    array_each (name, &names) {
        ck_assert_msg(!string_list_has(&seen, *name), "%s", *name);
        array_push(test_arena(), &seen, *name);
        assert_contains(port_to_plain("a.bas", NESTED_LOOPS, *name).output->text, "console");
    }
}
END_TEST

START_TEST(the_validator_names_what_is_broken) {
    static const char *const faults[] = {"has no value",         "has a stray condition",
                                         "shares an expression", "outside its loop",
                                         "not placed: top",      "stands in two places"};
    for (size_t fault = 0; fault < COUNT_OF(faults); fault++) {
        Program *program =
            test_read("picaxe-08m2", "b0 = 1\nb1 = 2\ntop: do\nexit\nloop\ngoto top");
        Statement **statements = program->body.items;
        ck_assert_ptr_null(model_validate(test_arena(), program));
        if (fault == 0)
            statements[0]->value = NULL;
        else if (fault == 1)
            statements[0]->condition = expression_number(program, 1);
        else if (fault == 2)
            statements[0]->value = statements[1]->value;
        else if (fault == 3)
            statements[0] = statements[3]->body.items[0];
        else
            statements[2] =
                fault == 4 ? statement_new(program, STATEMENT_NOTHING, (Span){0}) : statements[0];
        assert_contains(model_validate(test_arena(), program), faults[fault]);
    }
}
END_TEST

Suite *pipeline_suite(void) {
    return test_suite("pipeline", the_samples_port_to_a_dialect_with_no_front_end,
                      an_outer_break_becomes_a_flag_where_there_is_no_goto,
                      the_model_can_be_dumped_after_every_pass, the_validator_names_what_is_broken,
                      NULL);
}
