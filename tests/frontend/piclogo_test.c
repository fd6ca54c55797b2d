/* The PIC Logo front end: its findings, its names and its comments. */
#include "tests/frontend/slips.h"

#define TOWER "piclogo-tower"

static const Slip slips[] = {
    {"prnt 1", "undefined-name", "did you mean 'print'", "PRINT 1"},
    {"forever [cr]", "undefined-name", "'loop'", "loop [cr]"},
    {"print 1 <= 2", "undefined-name", "not (a > b)", "print not (1 > 2)"},
    {"print n+1", "undefined-name", "space on each side", "setn 1 print nn + 1"},
    {"to f :x print x end f 1", "undefined-name", "write ':x'", "to f :x print :X end f 1"},
    {"global [g] to f print :g end f", "undefined-name", "set by 'setg'",
     "to f let [g 1] make \"g 2 print :g end f"},
    {"constant [[top 9]] settop 1", "read-only-write", "'global'", "global [top] settop 1"},
    {"setportb 1", "read-only-write", "write-reg", "write-reg portb-ddr 1"},
    {"to wait end", "reserved-word", "primitive", "to mwait :t wait :t end mwait 1"},
    {"global [a] to seta end", "duplicate-name", "seta", "global [a] to set-a seta 1 end set-a"},
    {"to f :x :X end", "duplicate-name", "already", "to f :x :y print :x + :y end f 1 2"},
    {"on-startup [cr] on-startup [cr]", "duplicate-name", "only one",
     "on-startup [cr] on-white-button [cr]"},
    {"to f\nrepeat 2 [cr\nend", "unbalanced-block", "never closed", "repeat 2 [cr\n]"},
    {"to f\ncr]\nend", "unbalanced-block", "closes nothing", "print-string \"|]|"},
    {"to f\ncr", "unbalanced-block", "no 'end'", "to f\ncr END\nf"},
    {"cr end", "unbalanced-block", "no 'to'", "cr ; end"},
    {"lsh 1", "unused-value", "ignore", "ignore lsh 1 random"},
    {"print 5 -1", "unused-value", "space after", "print 5 - 1"},
    {"print (1 2)", "unused-value", "one value", "print (1 + 2)"},
    {"print cr", "missing-value", "outputs nothing", "print 1 cr"},
    {"to f if random > 5 [output 1] end print f", "missing-value", "reach its end",
     "to f ifelse random > 5 [output 1] [output 2] end print f"},
    {"to f if random > 5 [stop] output 1 end print f", "missing-value", "without one",
     "to f loop [if random > 5 [output 1]] end print f"},
    {"print\ncr", "argument-count", "its value", "print\n1"},
    {"if 1 = n cr", "argument-count", "square brackets", "if random = 1\n[cr]"},
    {"on-startup cr", "argument-count", "square brackets", "on-startup [cr]"},
    {"print 2 + 3 * 4", "left-to-right", "add brackets", "print 2 * 3 + 4"},
    {"if $4000 [cr]", "constant-condition", "low byte", "if $4001 [cr]"},
    {"if ad 1 [cr]", "value-truncated", "256 counts as false", "if (ad 1) / 4 [cr]"},
    {"waituntil [random and $180]", "value-truncated", "256", "waituntil [random and $80]"},
    {"print 65536", "argument-range", "16 bits", "print 65535 print -32768"},
    {"mwait 40000", "argument-range", "0 to 32767", "mwait 32767"},
    {"put-serial 256", "argument-range", "255", "put-serial 255"},
    {"print test-bit 8 portb", "argument-range", "bits 0 to 7", "print test-bit 7 portb"},
    {"print test-bit portb 0", "argument-range", "comes first", "print test-bit 6 0"},
    {"print test-bit 6 porta", "no-such-pin", "no pin 6", "print test-bit 5 porta"},
    {"print ad 9", "no-such-pin", "1 to 8", "print ad 8"},
    {"set-bit 0 portb", "pin-direction", "RB0", "bclr 0 portb-ddr bset 0 portb"},
    {"clear-bit 6 portc-ddr", "pin-conflict", "serial port", "clear-bit 5 portc-ddr"},
    {"global [a] print global *a + 1", "storage-range", "two bytes", "global [a] print global *a"},
    {"global [a] setglobal *a + 2 1", "array-bounds", "declare more",
     "global [a b] setglobal *a + 2 1 print b"},
    {"print-string \"|open", "syntax-error", "closing '|'", "print-string \"open"},
    {"output 1", "syntax-error", "in a procedure", "stop"},
    {"let [a 1]", "syntax-error", "in a procedure", "to f let [\"a 1] print :a end f"},
    {"to f global [a] end", "syntax-error", "outside procedures", "global [a] to f seta 1 end f"},
    {"to f include x end", "syntax-error", "file name", "include logochip/include/basic.inc"},
    {"constant [top 9]", "syntax-error", "in brackets", "constants [[a 9] [b (a * 2)]] print b"},
    {"constant [[a random]]", "syntax-error", "earlier constants", "constant [[a $10]] print a"},
    {"global [3]", "syntax-error", "name of a global", "global [a3] seta3 1"},
    {"to 3 end", "syntax-error", "procedure's name", "to 3d end 3d"},
    {"print * 2", "syntax-error", "before '*'", "print 1 * 2"},
    {"[cr]", "syntax-error", "a block", "repeat 1 [cr]"},
    {"include nowhere.inc", "include-not-found", "nowhere.inc", "include BASIC.INC"},
};

START_TEST(a_slip_is_named_and_its_mend_is_clean) {
    slips_check(TOWER, slips, COUNT_OF(slips));
}
END_TEST

START_TEST(a_bad_line_costs_one_finding) {
    ck_assert_str_eq(test_findings(TOWER, "to f\nflash 1 2 [cr]\nprint 1\nwait -1\nend\nf"),
                     "undefined-name:2 argument-range:4");
}
END_TEST

static const char *names_of(const Program *program) {
    Text text = text_start(test_arena());
    array_each (name, &program->names) {
        text_format(&text, "%s@%u", (*name)->name, span_line((*name)->definition));
        array_each (use, &(*name)->uses)
            text_format(&text, " %s", span_text(test_arena(), *use));
        text_add(&text, "; ");
    }
    return text.bytes;
}

START_TEST(every_use_of_a_name_is_recorded_once_without_its_prefix) {
    const Program *program = test_read(TOWER, "global [sum]\n"
                                              "constant [[top 9]]\n"
                                              "to full? output SUM > top end\n"
                                              "to add :x setsum :x + global *sum end\n"
                                              "when [full?] [cr] add 1");
    ck_assert_str_eq(names_of(program),
                     "sum@1 SUM sum sum; top@2 top; full?@3 full?; add@4 add; x@4 x; ");
}
END_TEST

START_TEST(a_declaration_keeps_its_comment) {
    const Program *program = test_read(TOWER, "constant [[a 1] ; first\n[b 2]] ; second\n"
                                              "global [c] ; third\n; above\nto f end");
    ck_assert_str_eq(program->constants.items[0]->comment, "first");
    ck_assert_str_eq(program->constants.items[1]->comment, "second");
    ck_assert_str_eq(program->variables.items[0]->comment, "third");
    ck_assert_uint_eq(array_last(&program->body)->comments_before.count, 1);
}
END_TEST

START_TEST(deep_nesting_is_refused) {
    Text brackets = text_start(test_arena()), words = text_start(test_arena());
    text_repeat(&brackets, "loop [\n", 300);
    text_add(&words, "print ");
    text_repeat(&words, "not\n", 2000);
    assert_contains(test_inspect(TOWER, brackets.bytes).diagnostics.refusal, "limit of 200");
    assert_contains(test_inspect(TOWER, words.bytes).diagnostics.refusal, "nests too deep");
}
END_TEST

Suite *piclogo_suite(void) {
    return test_suite("piclogo", a_slip_is_named_and_its_mend_is_clean,
                      a_bad_line_costs_one_finding,
                      every_use_of_a_name_is_recorded_once_without_its_prefix,
                      a_declaration_keeps_its_comment, deep_nesting_is_refused, NULL);
}
