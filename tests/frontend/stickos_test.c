/* What the StickOS front end finds, counts and records. */
#include "frontend/frontend.h"
#include "program/walk.h"
#include "tests/support/support.h"

#define PART "stickos-mcf52221"

typedef struct {
    const char *program;
    const char *findings; /* of the front end alone, as "rule:line rule:line" */
} Reading;

static Diagnostics read_on(const char *device, const char *text) {
    Diagnostics diagnostics = {.arena = test_arena()};
    ReadOptions options = {.rules = test_rules(), .device = rules_device(test_rules(), device)};
    frontend_read(test_arena(), source_from_text(test_arena(), "test.bas", text), &options,
                  &diagnostics);
    diagnostics_sort(&diagnostics);
    return diagnostics;
}

static const char *findings_on(const char *device, const char *text) {
    Diagnostics diagnostics = read_on(device, text);
    Text summary = text_start(test_arena());
    array_each (finding, &diagnostics.list)
        text_format(&summary, "%s%s:%u", summary.length ? " " : "", (*finding)->rule,
                    span_line((*finding)->span));
    return summary.bytes;
}

static void check_readings(const Reading *readings, size_t count) {
    for (const Reading *reading = readings; reading < readings + count; reading++) {
        const char *found = findings_on(PART, reading->program);
        ck_assert_msg(string_equals(found, reading->findings),
                      "expected \"%s\", found \"%s\" in\n%s", reading->findings, found,
                      reading->program);
    }
}

#define READINGS(...)                           \
    do {                                        \
        const Reading table[] = {__VA_ARGS__};  \
        check_readings(table, COUNT_OF(table)); \
    } while (0)

static const Diagnostic *first_finding(const char *text) {
    Diagnostics diagnostics = read_on(PART, text);
    ck_assert_uint_gt(diagnostics.list.count, 0);
    return diagnostics.list.items[0];
}

static int64_t used(const char *text, const char *resource) {
    return resources_find(&test_read(PART, text)->resources, resource)->used;
}

START_TEST(a_line_is_refused_as_the_firmware_refuses_it) {
    READINGS({"10 dim done\n20 done = 1\n", "syntax-error:2"},
             {"10 dim done, dose\n20 let done = 1\n", ""}, {"10 print\n", "syntax-error:1"},
             {"10 print 0xFF\n", "syntax-error:1"}, {"10 print \"a//b\"\n", "syntax-error:1"},
             {"10 print \"a/\"+\"/b\"  // joined\n", ""}, {"10 print ( 1+2)*3\n", "syntax-error:1"},
             {"10 print (1 + 2 ) * 3\n", ""}, {"10 dim a[ 2]\n", "syntax-error:1"},
             {"10 dim i, n_step\n20 for i = 1 to n_step\n30 next\n", "syntax-error:2"},
             {"10 dim i, steps, total\n20 for i = total to steps\n30 next\n", ""},
             {"10 dim to_do\n20 on to_do do print 1\n", "syntax-error:2"},
             {"10 dim s$[4] as byte\n", "syntax-error:1"},
             {"10 print 1+(1+(1+(1+(1+(1+(1+(1+(1+(1+(1+1))))))))))\n", "nesting-depth:1"},
             {"10 print 1+(1+(1+(1+(1+(1+(1+(1+(1+1))))))))\n", ""},
             {"10 off timer 4\n", "argument-range:1"}, {"10 off timer 3\n", ""},
             {"10 configure uart 2 for 300 baud 8 data no parity\n", "argument-range:1"},
             {"10 configure uart 1 for 300 baud 9 data no parity\n", "argument-range:1"},
             {"10 configure uart 1 for 300 baud 7 data odd parity\n", ""},
             {"10 while 1 do\n20 break 0\n30 endwhile\n", "argument-range:2"});
}
END_TEST

START_TEST(a_refusal_says_what_to_write) {
    assert_contains(first_finding("10 goto 20\n")->message, "no goto");
    assert_contains(first_finding("10 PRINT 1\n")->message, "write 'print'");
    assert_contains(first_finding("10 pritn 1\n")->message, "'print'");
    assert_contains(first_finding("10 print 1 : print 2\n")->message, "one statement");
    assert_contains(first_finding("10 dim decade\n20 print decade\n")->message, "for a format");
    ck_assert_str_eq(first_finding("10 format = 2\n")->fix.items[0].text, "let ");
    ck_assert_str_eq(first_finding("10 print ( 1)\n")->fix_title, "Remove the space");
}
END_TEST

START_TEST(a_pin_must_exist_and_be_able) {
    READINGS({"10 dim p as pin an8 for digital input\n", "no-such-pin:1"},
             {"10 dim p as pin dtin0 for analog input\n", "pin-capability:1"},
             {"10 dim p as pin dtin0 for analog output inverted\n", ""},
             {"10 dim p as pin dtin0 for servo input\n", "syntax-error:1"},
             {"10 dim p as pin an0 for digital output debounced\n", "syntax-error:1"},
             {"10 dim p as pin an0 for digital input\n20 let p = 1\n", "read-only-write:2"},
             {"10 dim p as pin an0 for analog input\n20 dim q as pin an0 for digital output\n",
              "pin-conflict:2"},
             {"10 dim p[1] as pin an0 for digital output\n20 let p[2] = 1\n", "array-bounds:2"});
    ck_assert_str_eq(findings_on("stickos-pic32", "10 dim p as pin rd0 for servo output\n"), "");
    ck_assert_str_eq(findings_on("stickos-mcf51jm128", "10 dim p as pin ptb0 for analog input\n"),
                     "");
    ck_assert_str_eq(findings_on("stickos-mcf52259", "10 dim p as pin utxd2 for uart output\n"),
                     "");
}
END_TEST

START_TEST(its_pins_choose_the_part_of_a_listing) {
    const Program *program = test_inspect(NULL, "10 dim p as pin rd0 for servo output\n").program;
    ck_assert_str_eq(program->device->name, "stickos-pic32");
    ck_assert(program->is_device_inferred);
    program = test_inspect(NULL, "10 dim p as pin an0 for analog input\n").program;
    ck_assert_str_eq(program->device->name, "stickos-mcf52259");
}
END_TEST

START_TEST(a_name_is_declared_once_and_before_its_use) {
    READINGS(
        {"10 print a\n20 dim a\n", "undefined-name:1"},
        {"10 dim a\n20 dim a\n", "duplicate-name:2"}, {"10 dim a, A\n", ""},
        {"10 if ticks then\n20 dim a\n30 else\n40 dim a\n50 endif\n60 print a\n", ""},
        {"10 dim a\n20 if ticks then\n30 dim a\n40 endif\n", "duplicate-name:3"},
        {"10 if 0 then\n20 print gone\n30 on timer 0 do gosub lost\n40 endif\n", ""},
        {"10 dim temperature_in1, temperature_in2\n", "name-truncated:1"},
        {"10 dim temperature_1, temperature_2\n", ""}, {"10 let ticks = 0\n", "read-only-write:1"},
        {"10 dim ticks\n20 let ticks = 0\n", ""}, {"10 dim s$[80]\n", "argument-range:1"},
        {"10 restore there\n20 label here\n30 label here\n", "undefined-name:1 duplicate-name:3"},
        {"10 gosub a\n20 end\n30 sub a\n40 endsub\n50 sub a\n60 endsub\n", "duplicate-name:5"},
        {"10 gosub a 1\n20 end\n30 sub a\n40 endsub\n", "argument-count:1"},
        {"10 gosub b\n20 end\n30 sub a\n40 endsub\n", "undefined-name:1"},
        {"10 dim a b\n20 print a\n", "syntax-error:1"});
}
END_TEST

START_TEST(some_statements_must_run_only_once) {
    READINGS(
        {"10 while 1 do\n20 dim a\n30 endwhile\n", "misplaced-declaration:2"},
        {"10 while 1 do\n20 gosub s\n30 endwhile\n40 sub s\n50 dim a\n60 endsub\n", ""},
        {"10 gosub s\n20 end\n30 sub s\n40 dim f as flash\n50 endsub\n", "misplaced-declaration:4"},
        {"10 dim a\n20 do\n30 on a do print 1\n40 until 0\n", "misplaced-declaration:3"},
        {"10 do\n20 on timer 0 do print 1\n30 until 0\n", ""},
        {"10 dim a\n20 on a do end\n30 off a\n40 on a do end\n", "duplicate-name:4"},
        {"1 dim a\n2 on a>1 do end\n3 on a>2 do end\n4 on a>3 do end\n5 on a>4 do end\n"
         "6 on a>5 do end\n",
         "handler-count:6"});
}
END_TEST

START_TEST(blocks_must_balance) {
    READINGS({"10 if 1 then\n", "unbalanced-block:1"}, {"10 next\n", "unbalanced-block:1"},
             {"10 if 1 then\n20 else\n30 else\n40 endif\n", "unbalanced-block:3"},
             {"10 do\n20 break 2\n30 until 1\n", "unbalanced-block:2"},
             {"10 gosub s\n20 end\n30 sub s\n40 print 1\n", "unbalanced-block:3"},
             {"10 gosub s\n20 end\n30 sub s\n40 return\n", ""},
             {"10 if 1\n20 endif\n", "syntax-error:1"},
             {"10 do\n20 continue\n30 break\n40 until 1\n", "break-after-continue:3"},
             {"10 while 1 do\n20 continue\n30 break\n40 endwhile\n", ""});
}
END_TEST

START_TEST(a_file_is_read_as_if_typed) {
    READINGS({"0 print 1\n", "line-number:1"}, {"10 print 1\n10 print 2\n", "line-number:2"},
             {"10 print 1\n20 print 2\nprint 3\n", "line-number:3"},
             {"rem not stored\nrem nor this\n10 print 1\nend\n", ""},
             {"20 print a\n10 dim a\n", ""}, {"dim a\nprint a\n", ""},
             {"10 print a\n10\n20 print b\ndelete 20-\n", ""},
             {"10 print a\nnew\n10 print 1\nrun\n1\n", ""},
             {"> 10 print a\n> run\nvar 'a' undefined\n> 10 print 1\n> _\n", ""},
             {"> list\n  10 print a\nend\n> run\n10 apples\n", "undefined-name:2"},
             {"> print 1\n1\n", ""},
             {"> 10 dim a\n> connect 2\n> 10 next\n...disconnected\n> 20 print a\n", ""},
             {"10 print \"123456789012345678901234567890123456789012345678901234567890\"\n", ""},
             {"10 print \"1234567890123456789012345678901234567890123456789012345678901\"\n",
              "line-too-long:1"},
             {"sub twice n\n  let n = n*factor\nendsub\n", ""});
}
END_TEST

/* Each size is the firmware's own. */
START_TEST(code_is_measured_to_the_byte) {
    static const struct {
        const char *line;
        int64_t bytes;
    } sizes[] = {
        {"10 end\n", 16},
        {"10 rem hello there\n", 28},
        {"10 dim count, cells[4] as byte  // both\n", 52},
        {"10 dim led as pin dtin0 for digital output\n", 24},
        {"10 print \"sum\", hex a+b[2];\n", 36},
        {"10 for i = 1 to 10 step 2\n", 36},
        {"10 on a>1 do gosub tick 1, b\n", 48},
        {"10 if s$[1:2] == \"ab\" then\n", 44},
        {"10 configure uart 0 for 9600 baud 8 data no parity\n", 28},
    };
    for (size_t index = 0; index < COUNT_OF(sizes); index++)
        ck_assert_msg(used(sizes[index].line, "program_bytes") == sizes[index].bytes, "%s",
                      sizes[index].line);
}
END_TEST

START_TEST(variables_and_blocks_add_up_along_calls) {
    const char *text = "10 dim a[10], f[3] as flash\n20 while 1 do\n30 gosub s 1\n40 endwhile\n"
                       "50 sub s n\n60 dim b as short\n70 if n then\n80 endif\n90 endsub\n";
    ck_assert_int_eq(used(text, "variable_bytes"), 40 + 4 + 2);
    ck_assert_int_eq(used(text, "variable_count"), 4);
    ck_assert_int_eq(used(text, "nesting_depth"), 2);
    ck_assert_int_eq(used(text, "flash_bytes"), 12);
}
END_TEST

START_TEST(a_program_that_expands_too_far_is_refused) {
    Text text = text_start(test_arena());
    text_add(&text, "dim a[500] as byte\n");
    text_repeat(&text, "qspi a\n", 10);
    ck_assert_ptr_null(read_on(PART, text.bytes).refusal);
    text_add(&text, "dim b[60000]\nqspi b\n");
    assert_contains(read_on(PART, text.bytes).refusal, "limit of 100000 parts");
    text_truncate(&text, 0);
    text_repeat(&text, "delete 10\n", 1001);
    assert_contains(read_on(PART, text.bytes).refusal, "limit of 1000 `delete`");
}
END_TEST

START_TEST(every_name_has_all_its_uses) {
    const Program *program = test_read(PART, "10 dim n, s$[4]\n"
                                             "20 dim led as pin an0 for digital output\n"
                                             "30 gosub show n\n"
                                             "40 gosub show s\n"
                                             "50 let s$ = s$[0:s#], led = n\n"
                                             "60 restore top\n"
                                             "70 label top\n"
                                             "80 end\n"
                                             "90 sub show what\n"
                                             "100 print what, n\n"
                                             "110 endsub\n");
    Text summary = text_start(test_arena());
    array_each (name, &program->names)
        text_format(&summary, "%s:%u*%zu ", (*name)->name, span_line((*name)->definition),
                    (*name)->uses.count);
    ck_assert_str_eq(summary.bytes, "top:7*1 n:1*3 s:1*4 led:2*1 show:9*2 what:9*1 ");
}
END_TEST

Suite *stickos_suite(void) {
    return test_suite(
        "stickos", a_line_is_refused_as_the_firmware_refuses_it, a_refusal_says_what_to_write,
        a_pin_must_exist_and_be_able, its_pins_choose_the_part_of_a_listing,
        a_name_is_declared_once_and_before_its_use, some_statements_must_run_only_once,
        blocks_must_balance, a_file_is_read_as_if_typed, code_is_measured_to_the_byte,
        variables_and_blocks_add_up_along_calls, a_program_that_expands_too_far_is_refused,
        every_name_has_all_its_uses, NULL);
}
