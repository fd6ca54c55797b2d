#include "library/compare.h"

#include "analyzer/flow/flow.h"
#include "compare/trace_file.h"
#include "frontend/detect.h"
#include "program/file.h"
#include "program/limits.h"
#include "reports/comparison.h"
#include "reports/port_json.h"
#include "reports/text.h"

#include <stdlib.h>
#include <string.h>

enum { EFFORT = 12 };

typedef struct {
    Session *session;
    const BasportFile *files;
    Program *programs[2]; /* NULL for a trace */
    Subject subjects[2];
    Stimulus stimulus;
    CompareOptions options;
} Comparing;

/* --device and its like describe the second program too, unless --to or its text says otherwise. */
static ExitStatus load_second(Comparing *comparing) {
    Session *session = comparing->session;
    Settings settings;
    const char *error = NULL;
    const Source *source =
        session_load(session, session->arena, comparing->files[1], &settings, &error);
    if (!source)
        return session_complain(comparing->session, "%s", error);
    ReadOptions *read = &settings.read;
    const FrontEnd *seen = detect_dialect(session->arena, source, &error);
    const char *first =
        comparing->programs[0] ? comparing->programs[0]->device->dialect->name : NULL;
    bool is_named = arguments_has(&session->arguments, "--to");
    bool is_image = !seen && detect_is_program(session->arena, source);
    if (is_named || (first && (is_image || (seen && !string_equals(seen->dialect, first))))) {
        read->dialect = NULL;
        read->device = NULL;
        read->clock_hz = 0;
    } else if (first && !seen && !read->device) {
        read->dialect = first;
    }
    if (is_named && !(read->device = session_target(session->arena, &settings, &error)))
        return session_complain(comparing->session, "%s", error);
    return running_read(session, source, &settings, &comparing->programs[1]);
}

static ExitStatus load_trace(Comparing *comparing, size_t side) {
    Arena *arena = comparing->session->arena, *scratch = arena_create();
    const char *path = comparing->files[side].path, *error = NULL;
    const Host *host = &comparing->session->host;
    Text text = text_start(scratch);
    if (comparing->files[side].bytes)
        text_add_bytes(&text, comparing->files[side].bytes, comparing->files[side].length);
    else
        file_read_within(scratch, host, path, LIMIT_TRACE_BYTES, &text, &error);
    if (!error && memchr(text.bytes, 0, text.length)) {
        /* UTF-16, as PowerShell saves what is redirected to a file. */
        const Source *source =
            source_decode(scratch, host, path, text.bytes, text.length, NULL, &error);
        text_truncate(&text, 0);
        text_add(&text, source ? source->text : "");
    }
    if (!error)
        comparing->subjects[side].trace = trace_file_parse(arena, path, &text, &error);
    ExitStatus status = error ? session_complain(comparing->session, "%s", error) : EXIT_DONE;
    arena_destroy(scratch);
    return status;
}

static ExitStatus load(Comparing *comparing, size_t side) {
    Session *session = comparing->session;
    const char *path = comparing->files[side].path;
    const char *extension = path_extension(session->arena, path);
    if (string_equals(extension, ".jsonl"))
        return load_trace(comparing, side);
    if (string_equals(extension, ".vcd") || string_equals(extension, ".json"))
        return session_complain(
            comparing->session,
            "%s: a trace to compare must be a .jsonl file, as `run --trace` writes it", path);
    ExitStatus status = side ? load_second(comparing)
                             : running_load(session, comparing->files[0], &comparing->programs[0]);
    comparing->subjects[side].program = comparing->programs[side];
    if (status == EXIT_DONE)
        comparing->options.dead_tests[side] = flow_dead_test(flow_new(comparing->programs[side]));
    return status;
}

static bool read_pins(Comparing *comparing) {
    Arena *arena = comparing->session->arena;
    StringList requests = arguments_values(&comparing->session->arguments, "--pin");
    array_each (request, &requests) {
        StringList names = string_split(arena, *request, "=");
        const Pin *pins[2] = {0};
        if (names.count != 2) {
            session_complain(comparing->session, "--pin takes FIRST=SECOND, not '%s'", *request);
            return false;
        }
        for (size_t side = 0; side < 2; side++) {
            Subject subject = comparing->subjects[side];
            pins[side] = subject.trace ? trace_file_pin(subject.trace, names.items[side])
                                       : program_pin(subject.program, names.items[side]);
            if (!pins[side]) {
                session_complain(comparing->session, "--pin %s: the %s has no pin '%s'", *request,
                                 subject.program ? subject.program->device->title : "trace",
                                 names.items[side]);
                return false;
            }
        }
        array_push(arena, &comparing->options.pins, (PinPair){.first = pins[0], .second = pins[1]});
    }
    return true;
}

static bool read_tolerance(Comparing *comparing) {
    const char *text = arguments_value(&comparing->session->arguments, "--tolerance");
    char *end = NULL;
    double percent = text ? strtod(text, &end) : 0;
    if (text && (end == text || !string_equals(end, "%") || !(percent >= 0 && percent <= 100))) {
        session_complain(comparing->session,
                         "--tolerance takes a share from 0%% to 100%%, such as 10%%, not '%s'",
                         text);
        return false;
    }
    comparing->options.tolerance = percent / 100;
    return true;
}

/* Inputs are named as the first program names them. */
static bool read_inputs(Comparing *comparing) {
    const Arguments *arguments = &comparing->session->arguments;
    const Program *program = comparing->programs[!comparing->programs[0]];
    bool is_given = arguments_has(arguments, "--set") || arguments_has(arguments, "--stimulus");
    if (!program && is_given)
        session_complain(
            comparing->session,
            "--set and --stimulus give inputs to a program, and both files are traces");
    if (!program)
        return !is_given;
    if (!running_stimulus(comparing->session, program, &comparing->stimulus))
        return false;
    comparing->options.seed = comparing->stimulus.seed;
    if (is_given ||
        (comparing->stimulus.seed && !(comparing->programs[0] && comparing->programs[1])))
        comparing->options.stimulus = &comparing->stimulus;
    return true;
}

static void add_action(Text *text, const char *path, const Action *action) {
    Span span = span_outermost(action->span);
    Arena *arena = text->arena;
    text_add(text, "\n");
    report_safely(text, path);
    if (span.source)
        text_format(text, ":%u", span_line(span));
    text_add(text, ": ");
    report_safely(text, action_sentence(arena, action));
    if (span.source) {
        text_format(text, "\n%5u | ", span_line(span));
        report_safely(text, span_text(arena, source_line(span.source, span_line(span))));
    }
    text_add(text, "\n");
}

static void add_pins(Text *text, const Comparison *comparison) {
    StringList moved = {0};
    array_each (pair, &comparison->pins)
        if (!string_equals(pair->first->name, pair->second->name))
            array_push(text->arena, &moved,
                       arena_format(text->arena, "%s=%s", pair->first->name, pair->second->name));
    if (moved.count) {
        text_add(text, "Pins taken as ");
        report_safely(text, string_list_prose(text->arena, &moved, "and"));
        text_add(text, "; --pin pairs them otherwise.\n");
    }
}

static void add_coverage(Text *text, const char *path, const Coverage *coverage, bool lists_lines) {
    const char *unreached = lists_lines ? unreached_text(text->arena, coverage) : NULL;
    text_format(text, "Reached %s of ", coverage_text(text->arena, *coverage));
    report_safely(text, path);
    text_format(text, "%s%s.\n", unreached ? "; not " : "", unreached ? unreached : "");
}

static void print_comparison(const Comparing *comparing, const Comparison *comparison) {
    Arena *arena = comparing->session->arena;
    VerdictResult result = comparison->verdict.result;
    bool has_trace = !comparing->programs[0] || !comparing->programs[1];
    Text text = text_start(arena);
    if (result == VERDICT_SAME)
        text_format(&text, "The same in %s.\n", comparison_extent(arena, comparison));
    else if (result == VERDICT_NOT_RUN)
        text_format(&text, "No verdict, as %s.\n", verdict_reason(arena, comparison->verdict));
    if (comparison->has_difference) {
        text_format(&text, "%s, %s\n",
                    result == VERDICT_DIFFERENT ? "Different" : "They first differ",
                    has_trace ? "with the inputs of the trace"
                              : difference_input(arena, &comparison->difference, SIZE_MAX));
        for (size_t side = 0; side < 2; side++)
            add_action(&text, comparing->files[side].path, &comparison->difference.actions[side]);
        text_add(&text, "\n");
    } else if (has_trace && result == VERDICT_SAME) {
        text_format(&text, "Nothing after %s is compared.\n", time_text(arena, comparison->time));
    }
    if (result == VERDICT_SAME && !has_trace &&
        comparison->longest_run < comparing->options.time_limit && comparison->is_cut_short)
        text_format(&text, "No run got further than %s before its limit of steps or events.\n",
                    time_text(arena, comparison->longest_run));
    for (size_t side = 0; side < 2; side++)
        if (comparing->programs[side])
            add_coverage(&text, comparing->files[side].path, &comparison->coverage[side],
                         result != VERDICT_DIFFERENT);
    add_pins(&text, comparison);
    sink_write(comparing->session->output, text);
}

static ExitStatus compare(Comparing *comparing) {
    static const ExitStatus statuses[] = {[VERDICT_SAME] = EXIT_DONE,
                                          [VERDICT_DIFFERENT] = EXIT_FOUND,
                                          [VERDICT_NOT_RUN] = EXIT_TROUBLE};
    Session *session = comparing->session;
    const char *only = arguments_value(&session->arguments, "--only");
    CompareOptions *options = &comparing->options;
    if (!read_pins(comparing) || !read_tolerance(comparing) ||
        !running_time_limit(session, &options->time_limit) || !read_inputs(comparing))
        return EXIT_TROUBLE;
    if (only)
        options->part = string_equals(only, "pins") ? VIEW_PINS : VIEW_CONSOLE;
    Comparison comparison = comparing->programs[0] && comparing->programs[1]
                                ? compare_programs(session->arena, comparing->programs[0],
                                                   comparing->programs[1], options)
                                : compare_with_trace(session->arena, comparing->subjects, options);
    json_t *report = json_pack("{s:i}", "schema", REPORT_SCHEMA_VERSION);
    json_object_update_new(report, report_json_comparison(&comparison));
    sink_write(session->json, report_json_text(session->arena, report));
    print_comparison(comparing, &comparison);
    return statuses[comparison.verdict.result];
}

ExitStatus compare_files(Session *session, const BasportFile files[2]) {
    Comparing comparing = {
        session, files, .options = {.guesses_pins = true, .searches_both = true, .effort = EFFORT}};
    bool is_loaded = load(&comparing, 0) == EXIT_DONE && load(&comparing, 1) == EXIT_DONE;
    return is_loaded ? compare(&comparing) : EXIT_TROUBLE;
}
