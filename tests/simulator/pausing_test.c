#include "program/units.h"
#include "simulator/simulator.h"
#include "simulator/stimulus_reader.h"
#include "tests/support/support.h"

#include <glob.h>
#include <stdio.h>

#define PICAXE "picaxe-20m2"
#define STICKOS "stickos-mcf52259"

typedef struct {
    const Code *code;
    Machine *machine;
    Text console, events;
} Recorded;

static bool record_event(void *context, const Event *event) {
    Recorded *recorded = context;
    if (event->kind == EVENT_CONSOLE)
        text_add_byte(&recorded->console, (char)event->value);
    text_format(&recorded->events, "%lld ns, line %u: %s\n", (long long)event->time,
                span_line(event_span(event)), event_text(test_arena(), event));
    return true;
}

static Recorded *start(const Program *program, const Stimulus *stimulus, Time limit) {
    Arena *arena = test_arena();
    Recorded *recorded = arena_new(arena, Recorded);
    *recorded =
        (Recorded){code_compile(arena, program), NULL, text_start(arena), text_start(arena)};
    RunOptions options = {stimulus, limit, 10000000, .context = recorded, .hear = record_event};
    recorded->machine = machine_new(arena, recorded->code, &options);
    return recorded;
}

static Recorded *start_text(const char *device, const char *text) {
    static const Stimulus none = {0};
    const Program *program = test_read(device, text);
    ck_assert_msg(!program->has_gaps, "cannot read:\n%s", text);
    return start(program, &none, 10 * SECOND);
}

static uint32_t paused_line(const Recorded *recorded) {
    return span_line(machine_report(recorded->machine).span);
}

/* ---- Pausing changes nothing ---- */

typedef struct {
    const char *name;
    const Program *program;
    Stimulus stimulus;
    const char *typed;
    Time limit;
} RunCase;

/* Every event, and then how the run ended. A `period` pauses it at each multiple of that time. */
static const char *trace_of(const RunCase *run_case, RunUntil until, Time period) {
    Recorded *recorded = start(run_case->program, &run_case->stimulus, run_case->limit);
    machine_feed(recorded->machine, run_case->typed, strlen(run_case->typed));
    size_t pauses = 0;
    for (until.time = period; machine_advance(recorded->machine, &until) != PAUSE_END; pauses++)
        until.time = period ? (machine_report(recorded->machine).time / period + 1) * period : 0;
    ck_assert_msg(pauses || !until.statements, "%s never paused", run_case->name);
    Run run = machine_report(recorded->machine);
    text_format(&recorded->events, "outcome %d at %lld ns, line %u, after %lld steps: %s\n",
                run.outcome, (long long)run.time, span_line(run.span), (long long)run.steps,
                run.cause ? run.cause : "");
    return recorded->events.bytes;
}

static void assert_same(const RunCase *run_case, const char *expected, const char *actual) {
    size_t line = 0;
    for (size_t at = 0; expected[at] && expected[at] == actual[at]; at++)
        line = expected[at] == '\n' ? at + 1 : line;
    ck_assert_msg(string_equals(expected, actual), "%s:\n%.200s\nbecomes\n%.200s", run_case->name,
                  expected + line, actual + line);
}

static void assert_pausing_changes_nothing(RunCase *run_case) {
    stimulus_sort(&run_case->stimulus);
    const char *expected = trace_of(run_case, (RunUntil){0}, 0);
    assert_same(run_case, expected, trace_of(run_case, (RunUntil){.statements = 1}, 0));
    assert_same(run_case, expected, trace_of(run_case, (RunUntil){0}, 700 * MICROSECOND));
}

static const char *file_text(const char *path) {
    Text text = text_start(test_arena());
    FILE *file = fopen(path, "r");
    ck_assert_msg(file, "cannot open %s", path);
    for (int byte; (byte = fgetc(file)) != EOF;)
        text_add_byte(&text, (char)byte);
    fclose(file);
    return text.bytes;
}

/* The text from `from` up to the next section or case; tests/cases/README.md has the format. */
static char *section_at(const char *from) {
    const char *end = from;
    while (*end && !string_starts_with(end, "--- ") && !string_starts_with(end, "=== "))
        end += strcspn(end, "\n") + (strchr(end, '\n') != NULL);
    return arena_slice(test_arena(), from, (size_t)(end - from));
}

static RunCase read_case(const char *text) {
    Arena *arena = test_arena();
    size_t header_length = strcspn(text, "\n");
    StringList words = string_split(arena, arena_slice(arena, text, header_length), "| ");
    RunCase run_case = {words.items[1], .typed = "", .limit = 3600 * SECOND};
    run_case.program = test_read(words.items[2], section_at(text + header_length + 1));
    StimulusReader reader = stimulus_reader_start(arena, run_case.program);
    array_each (word, &words) {
        int64_t microseconds;
        if (string_starts_with(*word, "set="))
            ck_assert_msg(stimulus_read_setting(&reader, *word + 4), "%s", reader.error);
        else if (string_starts_with(*word, "for=") && units_parse_time(*word + 4, &microseconds))
            run_case.limit = microseconds * MICROSECOND;
    }
    run_case.stimulus = reader.stimulus;
    const char *input = strstr(text, "\n--- input\n"), *next = strstr(text, "\n=== ");
    if (input && (!next || input < next))
        run_case.typed = section_at(input + strlen("\n--- input\n"));
    return run_case;
}

START_TEST(every_run_case_gives_the_same_trace_when_paused) {
    glob_t paths;
    ck_assert_int_eq(glob("tests/cases/run-*.txt", 0, NULL, &paths), 0);
    size_t count = 0;
    for (size_t index = 0; index < paths.gl_pathc; index++) {
        const char *text = file_text(paths.gl_pathv[index]);
        for (; (text = strstr(text, "\n=== ")); count++) {
            RunCase run_case = read_case(++text);
            assert_pausing_changes_nothing(&run_case);
        }
    }
    globfree(&paths);
    ck_assert_uint_gt(count, 80);
}
END_TEST

/* Every pin changes now and then, and the power is cycled once. */
static Stimulus busy_stimulus(const Device *device, Time limit) {
    Stimulus stimulus = {0};
    uint64_t random = 1;
    for (Time time = 0; time < limit; time += 370 * MILLISECOND)
        array_each (pin, &device->pins)
            stimulus_add(test_arena(), &stimulus,
                         (Change){time, CHANGE_VOLTAGE, pin,
                                  .value = (int64_t)(random_next(&random) % FULL_SCALE)});
    stimulus_add(test_arena(), &stimulus, (Change){.time = limit / 2, .kind = CHANGE_POWER});
    return stimulus;
}

START_TEST(every_sample_gives_the_same_trace_when_paused) {
    static const char *const folders[][2] = {{"samples/picaxe/*", NULL},
                                             {"samples/stickos/*", STICKOS},
                                             {"samples/tinybasic/*", "tinybasro"},
                                             {"samples/piclogo/*", "piclogo-tower"}};
    for (size_t folder = 0; folder < COUNT_OF(folders); folder++) {
        glob_t paths;
        ck_assert_int_eq(glob(folders[folder][0], 0, NULL, &paths), 0);
        for (size_t index = 0; index < paths.gl_pathc; index++) {
            RunCase run_case = {paths.gl_pathv[index], .typed = "", .limit = 20 * SECOND};
            run_case.program = test_read(folders[folder][1], file_text(run_case.name));
            run_case.stimulus = busy_stimulus(run_case.program->device, run_case.limit);
            assert_pausing_changes_nothing(&run_case);
        }
        globfree(&paths);
    }
}
END_TEST

/* ---- Where it pauses ---- */

START_TEST(a_run_pauses_after_a_number_of_statements) {
    Recorded *run =
        start_text(PICAXE, "sertxd (\"a\")\nsertxd (\"b\")\nsertxd (\"c\")\nsertxd (\"d\")");
    ck_assert(machine_advance(run->machine, &(RunUntil){.statements = 2}) == PAUSE_STEP);
    ck_assert_str_eq(run->console.bytes, "ab");
    ck_assert_uint_eq(paused_line(run), 3);
    ck_assert(machine_advance(run->machine, &(RunUntil){.statements = 1}) == PAUSE_STEP);
    ck_assert_str_eq(run->console.bytes, "abc");
    for (int again = 0; again < 2; again++)
        ck_assert(machine_advance(run->machine, &(RunUntil){0}) == PAUSE_END);
    ck_assert_str_eq(run->console.bytes, "abcd");
    ck_assert(machine_report(run->machine).outcome == OUTCOME_ENDED);
}
END_TEST

START_TEST(a_run_pauses_at_a_time) {
    Recorded *busy = start_text(PICAXE, "do : inc w0 : loop");
    ck_assert(machine_advance(busy->machine, &(RunUntil){.time = SECOND}) == PAUSE_TIME);
    ck_assert_int_eq(machine_report(busy->machine).time / (10 * MILLISECOND), 100);

    Recorded *run = start_text(PICAXE, "sertxd (\"a\")\npause 500\nsertxd (\"b\")");
    for (Time time = 100 * MILLISECOND; time <= 500 * MILLISECOND; time += 100 * MILLISECOND)
        ck_assert(machine_advance(run->machine, &(RunUntil){.time = time}) == PAUSE_TIME);
    ck_assert_str_eq(run->console.bytes, "a");
    ck_assert(machine_advance(run->machine, &(RunUntil){.time = SECOND}) == PAUSE_END);
    ck_assert_str_eq(run->console.bytes, "ab");
}
END_TEST

START_TEST(a_breakpoint_pauses_each_pass) {
    Recorded *run = start_text(PICAXE, "for b0 = 1 to 3\nb1 = b1 + b0\nnext\nsertxd (#b1)");
    bool *breakpoints = arena_new_many(test_arena(), bool, run->code->instructions.count);
    for (size_t address = 0; address < run->code->instructions.count; address++)
        breakpoints[address] =
            span_line(instruction_span(&run->code->instructions.items[address])) == 2;
    RunUntil until = {.breakpoints = breakpoints};
    for (int pass = 0; pass < 3; pass++) {
        ck_assert(machine_advance(run->machine, &until) == PAUSE_BREAKPOINT);
        ck_assert_uint_eq(paused_line(run), 2);
    }
    ck_assert(machine_advance(run->machine, &until) == PAUSE_END);
    ck_assert_str_eq(run->console.bytes, "6");
}
END_TEST

/* Types a byte at each pause for input, and gives what the program prints. */
static const char *typed_slowly(const char *device, const char *text, const char *typed) {
    Recorded *run = start_text(device, text);
    RunUntil until = {.needs_input = true};
    for (; *typed; typed++) {
        for (int again = 0; again < 2; again++)
            ck_assert_msg(machine_advance(run->machine, &until) == PAUSE_INPUT, "%s", text);
        machine_feed(run->machine, typed, 1);
    }
    ck_assert(machine_advance(run->machine, &until) == PAUSE_END);
    return run->console.bytes;
}

START_TEST(a_receive_pauses_within_a_number_or_a_line) {
    ck_assert_str_eq(typed_slowly(PICAXE, "serrxd (\"go\"), #w0, b2, #b3\nsertxd (#w0, b2, #b3)",
                                  "7gxgo 1234,k56;"),
                     "1234k56");
    ck_assert_str_eq(
        typed_slowly(PICAXE, "serrxd @bptrinc, @bptrinc\nsertxd (b0, b1, #bptr)", "xy"), "xy2");
    ck_assert_str_eq(typed_slowly(STICKOS, "10 dim a, b\n20 input a, b\n30 print a+b", "12 0x10\n"),
                     "28\n");
    ck_assert_str_eq(typed_slowly("tinybasro", "1 INPUT A\n2 PRINT A*2", "-21\n"), "-42");
}
END_TEST

START_TEST(a_loop_that_polls_the_keys_pauses_for_input) {
    ck_assert_str_eq(
        typed_slowly(STICKOS, "10 dim k\n20 do\n30 let k = getchar\n40 until k\n50 print k", "A"),
        "65\n");
}
END_TEST

START_TEST(a_paused_receive_can_go_on_without_input) {
    Recorded *timed = start_text(PICAXE, "serrxd [500, late], b0\nend\nlate: sertxd (\"late\")");
    ck_assert(machine_advance(timed->machine, &(RunUntil){.needs_input = true}) == PAUSE_INPUT);
    ck_assert(machine_advance(timed->machine, &(RunUntil){.statements = 1}) == PAUSE_STEP);
    ck_assert_uint_eq(paused_line(timed), 3);

    Recorded *endless = start_text(PICAXE, "serrxd b0");
    ck_assert(machine_advance(endless->machine, &(RunUntil){.needs_input = true}) == PAUSE_INPUT);
    ck_assert(machine_advance(endless->machine, &(RunUntil){0}) == PAUSE_END);
    ck_assert(machine_report(endless->machine).outcome == OUTCOME_WAITING);
}
END_TEST

Suite *pausing_suite(void) {
    return test_suite("pausing", every_run_case_gives_the_same_trace_when_paused,
                      every_sample_gives_the_same_trace_when_paused,
                      a_run_pauses_after_a_number_of_statements, a_run_pauses_at_a_time,
                      a_breakpoint_pauses_each_pass, a_receive_pauses_within_a_number_or_a_line,
                      a_loop_that_polls_the_keys_pauses_for_input,
                      a_paused_receive_can_go_on_without_input, NULL);
}
