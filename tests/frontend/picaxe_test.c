/* What the PICAXE front end finds, infers, counts and records. */
#include "frontend/frontend.h"
#include "frontend/picaxe/size.h"
#include "tests/support/support.h"

typedef struct {
    const char *part;
    const char *program;
    const char *findings; /* of the front end alone, as "rule:line rule:line" */
} Reading;

typedef struct {
    Program *program;
    Diagnostics diagnostics;
} Result;

/* `part` is "08m2", or NULL to infer it. */
static Result read_on(const char *part, const char *text) {
    Result result = {.diagnostics = {.arena = test_arena()}};
    ReadOptions options = {.rules = test_rules(), .dialect = "picaxe"};
    if (part)
        options.device = rules_device(test_rules(), arena_format(test_arena(), "picaxe-%s", part));
    result.program = frontend_read(test_arena(), source_from_text(test_arena(), "test.bas", text),
                                   &options, &result.diagnostics);
    diagnostics_sort(&result.diagnostics);
    return result;
}

static void check_readings(const Reading *readings, size_t count) {
    for (const Reading *reading = readings; reading < readings + count; reading++) {
        Result result = read_on(reading->part, reading->program);
        Text found = text_start(test_arena());
        array_each (finding, &result.diagnostics.list)
            text_format(&found, "%s%s:%u", found.length ? " " : "", (*finding)->rule,
                        span_line((*finding)->span));
        ck_assert_msg(string_equals(found.bytes, reading->findings),
                      "expected \"%s\", found \"%s\" in\n%s", reading->findings, found.bytes,
                      reading->program);
    }
}

#define READINGS(...)                           \
    do {                                        \
        const Reading table[] = {__VA_ARGS__};  \
        check_readings(table, COUNT_OF(table)); \
    } while (0)

static const Diagnostic *first_finding(const char *part, const char *text) {
    Result result = read_on(part, text);
    ck_assert_msg(result.diagnostics.list.count > 0, "no finding in\n%s", text);
    return result.diagnostics.list.items[0];
}

static const char *after_fix(const char *part, const char *text) {
    const Diagnostic *finding = first_finding(part, text);
    EditList edits = finding->fix;
    return source_apply_edits(test_arena(), finding->span.source, &edits).bytes;
}

START_TEST(programs_are_read_as_people_write_them) {
    READINGS({"08m2", "if b0 = 1 then high 2 else low 2 end if\ndo loop while pinC.3 is on\n", ""},
             {"08m2", "select b0\ncase > 4 : inc b1\ncase 1 to 2, 7\nelse\nend select\n", ""},
             {"08m2", "{ rem fold\nsertxd (1, _\n  2) `note\n}\n", ""},
             {"08m2", "symbol total.lsb = b0\npart.one: total.lsb = 0x1F\ngoto part.one\n", ""},
             {NULL, "#picaxe14m2\n#no_data\n#rem\nwhat?\n#endrem\nhigh B.5\n", ""});
}
END_TEST

START_TEST(a_bad_line_draws_one_finding) {
    READINGS({"08m2", "b0 = (b1 + 1) * 2 : b1 = = 2\nhigh 1\n", "syntax-error:1"},
             {"08m2", "if b0 + 1 = 2 then\nhigh 1\nendif\n", "syntax-error:1"},
             {"08m2", "for b0 = 1 too 4\nnext b0\n", "syntax-error:1"},
             {"08m2", "symbol n = 1 + 2 + 3\nb0 = n\n", "syntax-error:1"},
             {"08m2", "sertxd (\"open)\nhihg 1\n) 4\n",
              "syntax-error:1 undefined-name:2 syntax-error:3"},
             {"08m2", "pulsout 1\npause 1, 2\n", "argument-count:1 argument-count:2"});
}
END_TEST

START_TEST(a_message_gives_the_way_out) {
    static const Reading hints[] = {
        {"08m2", "b0 = (1)\n", "there are no brackets"},
        {"08m2", "if b0 = 1 then b1 = 1\n", "write 'let'"},
        {"08m2", "pause b0 * 2\n", "in a variable first"},
        {"08m2", "hihg 1\n", "'high'"},
        {"08m2", "symbol count1 = b0\ninc cuont1\n", "'count1'"},
        {"08m2", "flash: return\nflash\n", "write 'goto' or 'gosub'"},
        {"08m2", "b0\n", "needs '='"},
        {"08m2", "serout 1\n", "serout pin, baud, (item, ...)"},
        {"08m2", "b0 = b1 << 1\n", "20X2, 28X1, 28X2, 40X1 and 40X2 have it"},
        {"08m2", "b0 = n\nsymbol n = 1\n", "before its symbol line"},
        {NULL, "#picaxe 08m3\n", "did you mean"},
        {NULL, "#no_dat\n", "'no_data'"},
    };
    for (const Reading *hint = hints; hint < hints + COUNT_OF(hints); hint++)
        assert_contains(first_finding(hint->part, hint->program)->message, hint->findings);
}
END_TEST

START_TEST(names_are_defined_once_and_not_reserved) {
    READINGS({"08m2", "symbol n = 1\nsymbol N = 2\n", "duplicate-name:2"},
             {"08m2", "goto nowhere\n", "undefined-name:1"},
             {"08m2", "symbol n = 1\nn = 2\n", "read-only-write:2"},
             {"08m2", "symbol time = b0\n", "reserved-word:1"}, {"18x", "symbol time = b0\n", ""},
             {"08m2", "loop: high 1\n", "reserved-word:1"}, {"08m2", "do\nloop: high 1\n", ""},
             {"08m2", "reset: b0 = 0\nif b0 > 3 then reset\n", "reserved-word:1"});
    ck_assert_str_eq(after_fix("08m2", "loop:\ngoto loop\n"), "loop_:\ngoto loop_\n");
}
END_TEST

START_TEST(blocks_must_balance) {
    READINGS({"08m2", "do\n", "unbalanced-block:1"}, {"08m2", "endif\n", "unbalanced-block:1"},
             {"08m2", "exit\n", "unbalanced-block:1"},
             {"08m2", "for b0 = 1 to 2\nnext b1\n", "unbalanced-block:2"},
             {"08m2", "if b0 = 1 then\nelse\nelse\nendif\n", "unbalanced-block:3"},
             {"08m2", "select b0\nhigh 1\ncase 1\nendselect\n", "syntax-error:2"},
             {"08m2", "if b0 = 1 then\ndo\nendif\nloop\n", ""});
}
END_TEST

START_TEST(each_part_has_its_own_limits) {
    READINGS({"08m2", "b28 = 1\n", "unsupported-on-device:1"}, {"20x2", "b28 = 1\n", ""},
             {"08m2", "wait 66\n", "argument-range:1"}, {"08m2", "wait 65\n", ""},
             {"08m2", "high C.7\n", "no-such-pin:1"}, {"20m2", "high C.7\n", ""},
             {"08m", "serin [9], 1, N2400, b0\n", "unsupported-on-device:1"},
             {"08m2", "#slot 1\n", "argument-range:1"}, {"14m2", "#slot 1\n", ""},
             {"08m2", "start1:\nsetfreq m8\n", "unsupported-on-device:2"},
             {"08m2", "start1:\nstart2:\nstart3:\nstart4:\n", "unsupported-on-device:4"},
             {"08m2", "setint 2, 2\n", "missing-handler:1"},
             {"08m2", "eeprom 255, (1, 2)\n", "storage-range:1"},
             {"14m2", "eeprom 0, (1)\neeprom 0, (2)\n", "storage-overlap:2"});
}
END_TEST

START_TEST(the_compiler_has_further_restrictions) {
    READINGS({"08m2", "b0 = b1 + 1 nand 2\n", "unsupported-on-device:1"},
             {"08m2", "b0 = b1 nand 2 + 1\n", ""},
             {"18x", "b0 = b1 nand 2 + 1\n", "unsupported-on-device:1"},
             {"20x2", "hintsetup 1\n", "argument-range:1"}, {"20x2", "hintsetup 2\n", ""},
             {"20x2", "uniout 1, $A0, uni_read\n", "argument-range:1"},
             {"20m2", "rfout 1, (1, 2)\n", "argument-count:1"},
             {"20m2", "rfout 1, (\"1234567\", 8)\n", ""},
             {"08m2", "bintoascii b0, b1, b2, b0\n", "variable-overlap:1"},
             {"08m2", "suspend 1\n", "undefined-name:1"}, {"08m2", "suspend 1\nstart1:\n", ""});
}
END_TEST

START_TEST(pins_and_their_levels_are_told_apart) {
    READINGS({"20x2", "symbol light = B.4\nreadadc light, b0\n", "pin-name-misuse:2"},
             {"20x2", "readadc B.4, b0\n", ""},
             {"20m2", "symbol light = B.4\nreadadc light, b0\n", ""});
    ck_assert_str_eq(after_fix("08m2", "high pinC.2\n"), "high C.2\n");
    ck_assert_str_eq(after_fix("08m2", "t: if C.3 = 1 then t\n"), "t: if pinC.3 = 1 then t\n");
}
END_TEST

START_TEST(the_order_of_operations_is_pointed_out) {
    READINGS({"08m2", "b0 = b1 + b2 * 10\n", "left-to-right:1"},
             {"08m2", "b0 = b2 * 10 + b1\n", ""},
             {"08m2", "t: if b0 = 1 or b1 = 1 and b2 = 1 then t\n", "mixed-and-or:1"},
             {"08m2", "t: if b0 = 1 or b1 = 1 or b2 = 1 then t\n", ""});
}
END_TEST

START_TEST(the_preprocessor_chooses_and_substitutes) {
    READINGS(
        {"08m2", "#define V 3\n#if V > 3\n?\n#elseif V = 3\nhigh 1\n#else\n?\n#endif\n", ""},
        {"08m2", "#define 8mhz\n#ifndef 8mhz\n?\n#endif\n#undef 8mhz\n#ifdef 8mhz\n?\n#endif\n",
         ""},
        {"08m2", "#ifdef _08M2\n#error \"no\"\n#endif\n", "syntax-error:2"},
        {"14m2", "#ifdef _08M2\n#error \"no\"\n#endif\n", ""},
        {"08m2", "#define Trace 'off\nTrace(\"a\", cr)\nsertxd (ppp_date, ppp_filename)\n", ""},
        {"08m2", "#macro Two(a1, a2)\nb0 = a1 + a2\n#endmacro\nTwo(1)\nTwo(1, 2\n",
         "argument-count:4 syntax-error:5"},
        {"08m2", "#define Self Self\nb0 = Self\n", "undefined-name:1"},
        {"08m2", "#endif\n#else\n#endm\n#ifdef X\n",
         "unbalanced-block:1 unbalanced-block:2 unbalanced-block:3 unbalanced-block:4"},
        {"08m2", "#define\n#ifdef\n#endif\n#include x\n#macro M(1)\n",
         "syntax-error:1 syntax-error:2 syntax-error:4 syntax-error:5 unbalanced-block:5"});
}
END_TEST

START_TEST(a_finding_in_a_macro_points_at_its_use_too) {
    const Diagnostic *finding =
        first_finding("08m2", "#macro Wink\nhigh C.7\n#endmacro\npause 1\nWink\n");
    ck_assert_uint_eq(span_line(finding->span), 2);
    ck_assert_uint_eq(span_line(span_outermost(finding->span)), 5);
}
END_TEST

static const char *fitting_parts(const char *text) {
    Result result = read_on(NULL, text);
    Text names = text_start(test_arena());
    array_each (device, &result.program->candidates)
        text_format(&names, "%s ", strchr((*device)->name, '-') + 1);
    return names.bytes;
}

START_TEST(a_program_that_names_no_part_gets_those_that_fit) {
    ck_assert_str_eq(fitting_parts("#picaxe 08m2\nhigh 1\n"), "");
    ck_assert_str_eq(fitting_parts("high D.1\n"), "40x2 ");
    ck_assert_str_eq(fitting_parts("w0 = time\nhigh C.7\n"), "18m2 20m2 ");
    ck_assert_str_eq(fitting_parts("readowclk 1\n"), "18a ");
    ck_assert_str_eq(fitting_parts("#ifndef _14M2\n#error \"wrong part\"\n#endif\n"), "14m2 ");
}
END_TEST

START_TEST(every_name_has_all_its_uses) {
    Result result =
        read_on("08m2", "#define FAST 5\nsymbol lamp = C.1\nsymbol n = b0\nsymbol TOP = 3\n"
                        "again: for n = 1 to TOP : toggle lamp : next n\n"
                        "pause FAST : goto again\n");
    Text summary = text_start(test_arena());
    array_each (name, &result.program->names)
        text_format(&summary, "%s:%u*%zu ", (*name)->name, span_line((*name)->definition),
                    (*name)->uses.count);
    ck_assert_str_eq(summary.bytes, "again:5*1 lamp:2*1 n:3*2 TOP:4*1 FAST:1*1 ");
}
END_TEST

/* The vendor's compiler gave these sizes. */
START_TEST(a_program_is_measured_to_the_bit) {
    static const struct {
        const char *part, *program;
        int64_t bits;
    } sizes[] = {
        {"08m2", "if b0=1 or b1=1 then\nelseif b0=2 and b1=2 then\nendif\n", 176},
        {"28x2", "select b0\nsymbol n=9\ncase 1 to n\ncase > 20\ncase 10, 11\nendselect\n", 278},
        {"18x", "gosub t\nsetint 2,2\nsetint off\ninterrupt:\nt: return\n", 137},
        {"08m2", "sertxd (\"a\\xe4\", \"\\xe4\", \"\\101\")\n", 106},
        {"28x1", "high portc 1, 2\nsetfreq k31\n", 77},
        {"20m2", "pullup %100100001\npeeksfr 12, b0, b1\n", 143},
        {"20x2", "write b0, word w1, 300\nb2 = neg b2\n", 216},
    };
    for (size_t index = 0; index < COUNT_OF(sizes); index++) {
        int64_t bits =
            picaxe_size(read_on(sizes[index].part, sizes[index].program).program->syntax).bits;
        ck_assert_msg(bits == sizes[index].bits, "%lld bits in\n%s", (long long)bits,
                      sizes[index].program);
    }
}
END_TEST

static bool fits_with_calls(const char *part, size_t pauses) {
    Text text = text_start(test_arena());
    text_add(&text, "t:\n");
    text_repeat(&text, "gosub t\n", 100);
    text_repeat(&text, "pause 1000\n", pauses);
    const Resource *size = read_on(part, text.bytes).program->resources.items;
    return size->used <= size->limit;
}

/* As the vendor's compiler has it. */
START_TEST(return_addresses_may_pass_the_memory_of_a_large_m2) {
    ck_assert(fits_with_calls("18m2", 568));
    ck_assert(!fits_with_calls("18m2", 569));
    ck_assert(!fits_with_calls("08m2", 568));
}
END_TEST

Suite *picaxe_suite(void) {
    return test_suite(
        "picaxe", programs_are_read_as_people_write_them, a_bad_line_draws_one_finding,
        a_message_gives_the_way_out, names_are_defined_once_and_not_reserved, blocks_must_balance,
        each_part_has_its_own_limits, the_compiler_has_further_restrictions,
        pins_and_their_levels_are_told_apart, the_order_of_operations_is_pointed_out,
        the_preprocessor_chooses_and_substitutes, a_finding_in_a_macro_points_at_its_use_too,
        a_program_that_names_no_part_gets_those_that_fit, every_name_has_all_its_uses,
        a_program_is_measured_to_the_bit, return_addresses_may_pass_the_memory_of_a_large_m2, NULL);
}
