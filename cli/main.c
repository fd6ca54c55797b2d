#include "cli/help.h"
#include "program/suggest.h"

static ExitStatus show_help(Arena *arena, const Subcommand *command, FILE *stream) {
    Text text = text_start(arena);
    if (command)
        help_command(&text, command);
    else
        help_overview(&text);
    console_write(stream, text.bytes, text.length);
    return stream == stdout ? EXIT_DONE : EXIT_TROUBLE;
}

static const Subcommand *find_command(Arena *arena, const char *name) {
    Suggestion suggestion = {.wanted = name};
    for (size_t index = 0; subcommand_at(index); index++) {
        if (string_equals(subcommand_at(index)->name, name))
            return subcommand_at(index);
        suggestion_offer(&suggestion, subcommand_at(index)->name);
    }
    complain("unknown command '%s'%s", name,
             suggestion.best ? suggestion_hint(arena, &suggestion) : "; see `basport --help`");
    return NULL;
}

static ExitStatus run_command(Arena *arena, const Subcommand *command, const char *const *words) {
    Session session = command_session(arena);
    FlagList flags = subcommand_flags(arena, command);
    const char *error = NULL;
    if (!arguments_parse(&session.arguments, &flags, words, &error))
        return complain("%s", error);
    if (arguments_has(&session.arguments, "--help"))
        return show_help(arena, command, stdout);
    const StringList *operands = &session.arguments.operands;
    if (operands->count < command->fewest_operands)
        return complain("%s needs %s; see `basport %s --help`", command->name, command->operands,
                        command->name);
    if (operands->count > command->most_operands)
        return complain("'%s' is more than %s takes; see `basport %s --help`",
                        operands->items[command->most_operands], command->name, command->name);
    session.colours_messages = session_uses_colour(&session, stderr);
    return command->run(&session);
}

static ExitStatus run(Arena *arena, const char *const *words) {
    if (!words[0])
        return show_help(arena, NULL, stderr);
    if (string_equals(words[0], "--version")) {
        console_print(stdout, "basport %s\n", BASPORT_VERSION);
        return EXIT_DONE;
    }
    bool wants_help = string_equals(words[0], "--help") || string_equals(words[0], "-h") ||
                      string_equals(words[0], "help");
    if (wants_help && !words[1])
        return show_help(arena, NULL, stdout);
    const Subcommand *command = find_command(arena, words[wants_help]);
    if (!command)
        return EXIT_TROUBLE;
    return wants_help ? show_help(arena, command, stdout) : run_command(arena, command, words + 1);
}

int main(int count, char **words) {
    host_start();
    Arena *arena = arena_create();
    ExitStatus status = run(arena, (const char *const *)words + (count > 0));
    const char *cause = console_flush();
    if (cause)
        status = complain("cannot write the output: %s", cause);
    arena_destroy(arena);
    return (int)status;
}
