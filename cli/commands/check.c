#include "cli/command.h"
#include "cli/paths.h"
#include "reports/json.h"
#include "reports/text.h"

static const Flag flags[] = {
    {"--format", "text|line|json", "how to write the findings", NULL},
    {"--select", "RULES", "show only these rules or families", NULL},
    {"--ignore", "RULES", "leave out these rules or families", NULL},
    {0},
};

static ExitStatus run(Session *session) {
    Arena *arena = session->arena;
    const char *format = arguments_value(&session->arguments, "--format");
    InputPathList inputs = paths_expand(arena, &session->arguments.operands);
    json_t *files = json_array();
    Text text = text_start(arena);
    ExitStatus status = EXIT_DONE;
    array_each (input, &inputs) {
        Settings settings;
        const char *error = NULL;
        const Source *source = session_load(session, arena, input->path, &settings, &error);
        if (!source) {
            status = complain("%s", error);
            continue;
        }
        Inspection inspection = inspect(arena, source, &settings.read, &settings.policy);
        if (inspection.diagnostics.refusal)
            status = complain("%s: %s", source->path, inspection.diagnostics.refusal);
        json_array_append_new(files, report_json_file(arena, &inspection));
        array_each (finding, &inspection.diagnostics.list) {
            if (format && string_equals(format, "line"))
                report_finding_line(&text, *finding);
            else
                report_finding_text(&text, *finding, session_uses_colour(session, stdout));
            if ((*finding)->severity > SEVERITY_NOTE && status == EXIT_DONE)
                status = EXIT_FOUND;
        }
    }
    Text json = report_json_text(arena, report_json(files));
    fputs(format && string_equals(format, "json") ? json.bytes : text.bytes, stdout);
    return status;
}

const Subcommand check_command = {
    .name = "check",
    .operands = "PATH...",
    .summary = "Find faults in programs, folders of them and Markdown lessons",
    .flags = flags,
    .reads_programs = true,
    .fewest_operands = 1,
    .most_operands = SIZE_MAX,
    .run = run,
};
