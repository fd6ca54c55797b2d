#include "cli/batch.h"
#include "cli/command.h"
#include "program/file.h"
#include "reports/port_json.h"
#include "reports/text.h"

#include <string.h>

static const Flag flags[] = {
    {"--to", "TARGET", "the device or the dialect to translate to", NULL},
    {"--output", "PATH", "write to this file or folder, not to standard output", "-o"},
    {"--pin", "SOURCE=TARGET", "put a pin of the program on this pin of the target", NULL},
    {"--strict", NULL, "fail on adapted lines too", NULL},
    {"--narrow", NULL, "assume that values fit the target's words, for a smaller program", NULL},
    {"--no-verify", NULL, "do not compare the result with the source in the simulator", NULL},
    {"--report", "FILE", "write a report: .html for people, otherwise JSON", NULL},
    {0},
};

static const Device *find_target(Arena *arena, const Settings *settings, const char **error) {
    Rules *rules = settings->read.rules;
    if (!settings->target) {
        *error = "translate needs --to TARGET, a device or a dialect; `basport devices` lists them";
        return NULL;
    }
    const Dialect *dialect = rules_dialect(rules, arena_lower(arena, settings->target));
    return session_device(arena, rules, dialect ? dialect->default_device : settings->target,
                          error);
}

static ExitStatus run(Session *session) {
    Arena *arena = session->arena;
    const Arguments *arguments = &session->arguments;
    const char *error = NULL, *output = arguments_value(arguments, "--output");
    const char *report = arguments_value(arguments, "--report");
    Settings settings;
    const Source *source =
        session_load(session, arena, arguments->operands.items[0], &settings, &error);
    const Device *target = source ? find_target(arena, &settings, &error) : NULL;
    if (!target)
        return complain("%s", error);
    PortOptions options = {
        .read = settings.read,
        .policy = &settings.policy,
        .translate = {settings.read.rules, target, .narrow = arguments_has(arguments, "--narrow")},
        .output_path = output ? output : "<stdout>",
        .is_strict = arguments_has(arguments, "--strict"),
        .verifies = !arguments_has(arguments, "--no-verify")};
    array_each (pin, &settings.pins) {
        StringList sides = string_split(arena, *pin, "=");
        if (sides.count != 2)
            return complain("--pin takes SOURCE=TARGET, not '%s'", *pin);
        array_push(arena, &options.translate.pins, (PinRequest){sides.items[0], sides.items[1]});
    }
    if (output && paths_are_same_file(output, source->path))
        return complain("%s would replace its own source", output);
    Port port = port_program(arena, source, &options);
    if (port.source.diagnostics.refusal)
        return complain("%s: %s", source->path, port.source.diagnostics.refusal);
    Text text = text_start(arena);
    array_each (finding, &port.source.diagnostics.list)
        report_finding_text(&text, *finding, session_uses_colour(session, stderr));
    fputs(text.bytes, stderr);
    if (port.output && !output)
        fwrite(port.output->saved, 1, port.output->saved_length, stdout);
    else if (port.output &&
             !file_write(arena, output, port.output->saved, port.output->saved_length, &error))
        return complain("%s", error);
    if (report) {
        json_t *files = json_pack("[o]", report_json_port(arena, &port, output));
        Text json = report_json_text(arena, report_json(files));
        if (!file_write(arena, report, json.bytes, json.length, &error))
            return complain("%s", error);
    }
    return port.status >= (options.is_strict ? STATUS_ADAPTED : STATUS_INCOMPLETE) ? EXIT_FOUND
                                                                                   : EXIT_DONE;
}

const Subcommand translate_command = {
    .name = "translate",
    .operands = "PATH",
    .summary = "Port a program, a folder of them or a Markdown lesson to another device",
    .flags = flags,
    .reads_programs = true,
    .fewest_operands = 1,
    .most_operands = 1,
    .run = run,
};
