#include "library/compare.h"
#include "cli/command.h"

static const Flag flags[] = {
    {"--to", "DEVICE", "the device or dialect of the second program, if not the first's", NULL},
    {"--pin", "FIRST=SECOND", "these pins of the two programs do the same job", NULL},
    STIMULUS_FLAGS,
    {"--tolerance", "PERCENT", "let each time between two events differ by so much: 10%", NULL},
    {"--only", "pins|console", "compare only what the pins do, or only what is printed", NULL},
    {"--format", "text|json", "how to write the result", NULL},
    {0},
};

static ExitStatus run(Session *session) {
    const char **paths = session->arguments.operands.items;
    if (string_equals(arguments_value(&session->arguments, "--format"), "json")) {
        session->json = session->output;
        session->output = (Sink){0};
    }
    return compare_files(session, (BasportFile[]){{.path = paths[0]}, {.path = paths[1]}});
}

const Subcommand compare_command = {
    .name = "compare",
    .operands = "FILE FILE",
    .summary = "Show where two programs, or a program and a trace, first differ",
    .flags = flags,
    .reads_programs = true,
    .fewest_operands = 2,
    .most_operands = 2,
    .run = run,
};
