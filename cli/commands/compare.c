#include "cli/running.h"
#include "frontend/detect.h"
#include "reports/comparison.h"
#include "reports/port_json.h"
#include "reports/text.h"

enum { EFFORT = 12 };

static const Flag flags[] = {
    {"--to", "DEVICE", "the device or dialect of the second program, if not the first's", NULL},
    {"--pin", "FIRST=SECOND", "these pins of the two programs do the same job", NULL},
    STIMULUS_FLAGS,
    {"--format", "text|json", "how to write the result", NULL},
    {0},
};

typedef struct {
    Session *session;
    Program *programs[2];
    Stimulus stimulus;
    CompareOptions options;
} Comparing;

/* --device and its like describe the second program too, unless --to or its text says otherwise. */
static ExitStatus load_second(Comparing *comparing, const char *path) {
    Session *session = comparing->session;
    Settings settings;
    const char *error = NULL;
    const Source *source = session_load(session, session->arena, path, &settings, &error);
    if (!source)
        return complain("%s", error);
    ReadOptions *read = &settings.read;
    const FrontEnd *seen = detect_dialect(session->arena, source, &error);
    const Dialect *first = comparing->programs[0]->device->dialect;
    bool is_named = arguments_has(&session->arguments, "--to");
    bool is_image = !seen && detect_is_program(session->arena, source);
    if (is_named || is_image || (seen && !string_equals(seen->dialect, first->name))) {
        read->dialect = NULL;
        read->device = NULL;
        read->clock_hz = 0;
    } else if (!seen && !read->device) {
        read->dialect = first->name;
    }
    if (is_named && !(read->device = session_target(session->arena, &settings, &error)))
        return complain("%s", error);
    return running_read(session, source, &settings, &comparing->programs[1]);
}

static bool read_pins(Comparing *comparing) {
    Arena *arena = comparing->session->arena;
    StringList requests = arguments_values(&comparing->session->arguments, "--pin");
    array_each (request, &requests) {
        StringList names = string_split(arena, *request, "=");
        const Pin *pins[2] = {0};
        if (names.count != 2) {
            complain("--pin takes FIRST=SECOND, not '%s'", *request);
            return false;
        }
        for (size_t side = 0; side < 2; side++) {
            if (!(pins[side] = program_pin(comparing->programs[side], names.items[side]))) {
                complain("--pin %s: the %s has no pin '%s'", *request,
                         comparing->programs[side]->device->title, names.items[side]);
                return false;
            }
        }
        array_push(arena, &comparing->options.pins, (PinPair){.first = pins[0], .second = pins[1]});
    }
    return true;
}

static void add_deed(Text *text, const Program *program, const Deed *deed) {
    Span span = span_outermost(deed->span);
    Arena *arena = text->arena;
    text_add(text, "\n");
    report_safely(text, program->source->path);
    if (span.source)
        text_format(text, ":%u", span_line(span));
    text_add(text, ": ");
    report_safely(text, deed_sentence(arena, deed));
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
    if (moved.count)
        text_format(text, "Pins taken as %s; --pin pairs them otherwise.\n",
                    string_list_prose(text->arena, &moved, "and"));
}

static void print_comparison(const Comparing *comparing, const Comparison *comparison) {
    Arena *arena = comparing->session->arena;
    Text text = text_start(arena);
    if (comparison->has_difference) {
        text_format(&text, "Different, %s\n", difference_input(arena, &comparison->difference));
        for (size_t side = 0; side < 2; side++)
            add_deed(&text, comparing->programs[side], &comparison->difference.deeds[side]);
        text_add(&text, "\n");
        if (comparison->doubt)
            text_format(&text, "This need not be a fault: %s.\n", comparison->doubt);
    } else if (comparison->verdict == VERDICT_SAME) {
        text_format(&text, "The same in %s.\n", comparison_extent(arena, comparison));
    } else {
        text_format(&text, "Not compared, as %s.\n", comparison->doubt);
    }
    for (size_t side = 0; side < 2; side++) {
        text_format(&text, "Reached %s of ", coverage_text(arena, comparison->coverage[side]));
        report_safely(&text, comparing->programs[side]->source->path);
        text_add(&text, ".\n");
    }
    add_pins(&text, comparison);
    fputs(text.bytes, stdout);
}

static ExitStatus compare(Comparing *comparing) {
    Session *session = comparing->session;
    const Arguments *arguments = &session->arguments;
    CompareOptions *options = &comparing->options;
    if (!read_pins(comparing) || !running_time_limit(session, &options->time_limit) ||
        !running_stimulus(session, comparing->programs[0], &comparing->stimulus))
        return EXIT_TROUBLE;
    options->seed = comparing->stimulus.seed;
    if (arguments_has(arguments, "--set") || arguments_has(arguments, "--stimulus"))
        options->stimulus = &comparing->stimulus;
    Comparison comparison =
        compare_programs(session->arena, comparing->programs[0], comparing->programs[1], options);
    if (string_equals(arguments_value(arguments, "--format"), "json")) {
        json_t *report = json_pack("{s:i}", "schema", REPORT_SCHEMA_VERSION);
        json_object_update_new(report, report_json_comparison(&comparison));
        fputs(report_json_text(session->arena, report).bytes, stdout);
    } else {
        print_comparison(comparing, &comparison);
    }
    if (comparison.has_difference)
        return EXIT_FOUND;
    return comparison.verdict == VERDICT_SAME ? EXIT_DONE : EXIT_TROUBLE;
}

static ExitStatus run(Session *session) {
    const char *const *paths = session->arguments.operands.items;
    Comparing comparing = {session, .options = {.guesses_pins = true, .effort = EFFORT}};
    ExitStatus status = running_load(session, paths[0], &comparing.programs[0]);
    if (status == EXIT_DONE)
        status = load_second(&comparing, paths[1]);
    return status == EXIT_DONE ? compare(&comparing) : EXIT_TROUBLE;
}

const Subcommand compare_command = {
    .name = "compare",
    .operands = "FILE FILE",
    .summary = "Run two programs on the same inputs, and show where they first differ",
    .flags = flags,
    .reads_programs = true,
    .fewest_operands = 2,
    .most_operands = 2,
    .run = run,
};
