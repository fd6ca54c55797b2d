#include "program/dump.h"
#include "cli/command.h"

static ExitStatus run(Session *session) {
    Settings settings;
    const char *error = NULL;
    Arena *arena = session->arena;
    const Source *source =
        session_load(session, arena, (BasportFile){.path = session->arguments.operands.items[0]},
                     &settings, &error);
    if (!source)
        return complain("%s", error);
    Diagnostics diagnostics = {.arena = arena};
    const Program *program = frontend_read(arena, source, &settings.read, &diagnostics);
    if (!program)
        return complain("%s: %s", source->path, diagnostics.refusal);
    console_print(stdout, "%s", dump_program(arena, program));
    return EXIT_DONE;
}

const Subcommand dump_command = {
    .name = "dump",
    .operands = "FILE",
    .summary = "Print the model of a program, for work on basport itself",
    .reads_programs = true,
    .fewest_operands = 1,
    .most_operands = 1,
    .run = run,
};
