#include "cli/command.h"

#include <stdlib.h>

#define ENTRY(name) extern const Subcommand name##_command;
#include "commands.inc"
#undef ENTRY

static const Subcommand *const commands[] = {
#define ENTRY(name) &name##_command,
#include "commands.inc"
#undef ENTRY
};

const Flag common_flags[] = {
    {"--rules", "DIR", "read more rule files from this folder", NULL},
    {"--config", "FILE", "use this configuration, not the nearest basport.json", NULL},
    {"--no-config", NULL, "use no basport.json", NULL},
    {"--color", "auto|always|never", "when to use colour", NULL},
    {"--help", NULL, "show this help", "-h"},
    {0},
};

const Subcommand *subcommand_at(size_t index) {
    return index < COUNT_OF(commands) ? commands[index] : NULL;
}

FlagList subcommand_flags(Arena *arena, const Subcommand *command) {
    FlagList flags = {0};
    flags_add(arena, &flags, command->flags);
    flags_add(arena, &flags, command->reads_programs ? reading_flags : NULL);
    flags_add(arena, &flags, common_flags);
    return flags;
}

Session command_session(Arena *arena) {
    return (Session){.arena = arena,
                     .arguments.arena = arena,
                     .host = basport_system_host,
                     .output = console_output(arena),
                     .messages = console_messages()};
}

ExitStatus complain(const char *format, ...) {
    Session session = command_session(arena_create());
    va_list arguments;
    va_start(arguments, format);
    session_complain(&session, "%s", arena_format_list(session.arena, format, arguments));
    va_end(arguments);
    arena_destroy(session.arena);
    return EXIT_TROUBLE;
}

Rules *command_rules(Session *session) {
    Settings settings;
    const char *error = NULL;
    if (session_settings(session, session->arena, "-", &settings, &error))
        return settings.read.rules;
    complain("%s", error);
    return NULL;
}

bool session_uses_colour(const Session *session, FILE *stream) {
    const char *choice = arguments_value(&session->arguments, "--color");
    if (choice && !string_equals(choice, "auto"))
        return string_equals(choice, "always");
    const char *refusal = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return !(refusal && *refusal) && !string_equals(terminal, "dumb") && host_is_terminal(stream);
}
