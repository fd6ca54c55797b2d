#include "cli/running.h"
#include "program/file.h"
#include "program/limits.h"
#include "reports/trace.h"
#include "simulator/simulator.h"

#include <poll.h>
#include <unistd.h>

#define DEFAULT_TIME (60 * SECOND)

enum { TIMELINE_WIDTH = 70 };

static const Flag flags[] = {
    STIMULUS_FLAGS,
    {"--trace", "FILE", "write every event to a .jsonl or .vcd file", NULL},
    {"--timeline", NULL, "draw the pins at the end", NULL},
    {"--screen", NULL, "show the device's display at the end", NULL},
    {0},
};

typedef struct {
    Session *session;
    const char *trace_path;
    bool keeps_trace, is_terminal;
    Trace trace;
    bool is_in_line; /* the output so far does not end with a line end */
} Bench;

static bool hear(void *context, const Event *event) {
    Bench *bench = context;
    if (event->kind == EVENT_CONSOLE) {
        bench->is_in_line = event->value != '\n';
        if (putchar((int)event->value) == EOF)
            return false;
    }
    if (bench->keeps_trace)
        array_push(bench->session->arena, &bench->trace, *event);
    return bench->trace.count <= LIMIT_TRACE_EVENTS;
}

/* Piped input counts as typed already; at a terminal, a key that is not there is not waited for. */
static int read_key(void *context, bool waits) {
    const Bench *bench = context;
    if (bench->is_terminal) {
        fflush(stdout);
        if (!waits && poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, 0) <= 0)
            return NO_KEY;
    }
    int key = getchar();
    return key == EOF ? NO_KEY : key;
}

static void show_prompt(void *context, const char *text) {
    const Bench *bench = context;
    if (bench->is_terminal)
        fputs(text, stdout);
}

static bool has_extension(const Bench *bench, const char *extension) {
    return string_equals(path_extension(bench->session->arena, bench->trace_path), extension);
}

static ExitStatus write_trace(const Bench *bench, Time end) {
    Text text = text_start(bench->session->arena);
    const char *error = NULL;
    if (!has_extension(bench, ".vcd"))
        trace_write_lines(&text, &bench->trace);
    else if (!trace_write_vcd(&text, &bench->trace, end))
        return complain("the trace passes the limit of %d edges; give a shorter --for",
                        LIMIT_TRACE_EVENTS);
    if (!file_write(text.arena, bench->trace_path, text.bytes, text.length, &error))
        return complain("%s", error);
    return EXIT_DONE;
}

static void draw(const Bench *bench, const Run *run) {
    const Arguments *arguments = &bench->session->arguments;
    Text text = text_start(bench->session->arena);
    if (arguments_has(arguments, "--screen"))
        text_add(&text, screen_picture(text.arena, &run->screen));
    if (arguments_has(arguments, "--timeline"))
        trace_write_timeline(&text, &bench->trace, run->time, TIMELINE_WIDTH);
    if (bench->is_in_line && (text.length || isatty(STDOUT_FILENO)))
        putchar('\n');
    fputs(text.bytes, stdout);
    fflush(stdout);
}

static ExitStatus report_outcome(const Bench *bench, const Run *run) {
    Session *session = bench->session;
    Arena *arena = session->arena;
    const char *time = time_text(arena, run->time);
    array_each (note, &run->notes)
        running_report(session, note->span, SEVERITY_NOTE, "simulator", note->message);
    if (run->outcome == OUTCOME_FAULT) {
        running_report(session, run->span, SEVERITY_ERROR, "run-time-error",
                       arena_format(arena, "%s; stopped at %s", run->cause, time));
        return EXIT_FOUND;
    }
    if (run->outcome == OUTCOME_WAITING)
        running_report(session, run->span, SEVERITY_NOTE, "simulator",
                       arena_format(arena,
                                    "waits for input from %s that never comes; --set gives it",
                                    run->cause));
    else if (run->outcome == OUTCOME_TIME_UP && !arguments_has(&session->arguments, "--for"))
        complain("still running after %s of virtual time; --for sets how long it runs", time);
    else if (run->outcome == OUTCOME_STEP_LIMIT)
        return complain("stopped at %s, at the limit of %d simulated steps; give a shorter --for",
                        time, LIMIT_SIMULATED_STEPS);
    else if (run->outcome == OUTCOME_STOPPED && bench->trace.count > LIMIT_TRACE_EVENTS)
        return complain("stopped at %s, at the limit of %d events in a trace; give a shorter --for",
                        time, LIMIT_TRACE_EVENTS);
    return ferror(stdout) ? EXIT_TROUBLE : EXIT_DONE;
}

static ExitStatus run_program(Bench *bench, const Program *program) {
    Session *session = bench->session;
    Stimulus stimulus;
    RunOptions options = {.stimulus = &stimulus,
                          .time_limit = DEFAULT_TIME,
                          .step_limit = LIMIT_SIMULATED_STEPS,
                          .context = bench,
                          .hear = hear,
                          .read_key = read_key,
                          .prompt = show_prompt};
    if (!running_time_limit(session, &options.time_limit) ||
        !running_stimulus(session, program, &stimulus))
        return EXIT_TROUBLE;
    if (arguments_has(&session->arguments, "--screen") && !program->device->limits.screen_rows)
        return complain("--screen: the %s has no screen", program->device->title);
    if (bench->is_terminal)
        setvbuf(stdin, NULL, _IONBF, 0);

    Run run = simulator_run(session->arena, code_compile(session->arena, program), &options);
    draw(bench, &run);
    ExitStatus status = report_outcome(bench, &run);
    return bench->trace_path && write_trace(bench, run.time) != EXIT_DONE ? EXIT_TROUBLE : status;
}

static ExitStatus run(Session *session) {
    Bench bench = {.session = session, .is_terminal = isatty(STDIN_FILENO)};
    bench.trace_path = arguments_value(&session->arguments, "--trace");
    bench.keeps_trace = bench.trace_path || arguments_has(&session->arguments, "--timeline");
    if (bench.trace_path && !has_extension(&bench, ".jsonl") && !has_extension(&bench, ".vcd"))
        return complain("--trace writes a .jsonl or a .vcd file, not '%s'", bench.trace_path);
    Program *program;
    ExitStatus status = running_load(session, session->arguments.operands.items[0], &program);
    return status == EXIT_DONE ? run_program(&bench, program) : status;
}

const Subcommand run_command = {
    .name = "run",
    .operands = "FILE",
    .summary = "Run a program on a virtual board",
    .flags = flags,
    .reads_programs = true,
    .fewest_operands = 1,
    .most_operands = 1,
    .run = run,
};
