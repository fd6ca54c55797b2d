#include "cli/command.h"

#include "reports/text.h"

#include <stdio.h>

#define ENTRY(name) extern const Subcommand name##_command;
#include "commands.inc"
#undef ENTRY

static const Subcommand *const commands[] = {
#define ENTRY(name) &name##_command,
#include "commands.inc"
#undef ENTRY
};

const Flag reading_flags[] = {
    {"--device", "DEVICE", "the part that the program is for; implies its dialect", NULL},
    {"--dialect", "DIALECT", "the program's language, where its text does not tell", NULL},
    {"--clock", "FREQUENCY", "the clock at the start, such as 16MHz", NULL},
    {"-D", "NAME[=VALUE]", "define a preprocessor name", NULL},
    {"-I", "DIR", "look for included files here too", NULL},
    {"--library", "FILE", "subs that the program may call", NULL},
    {"--encoding", "NAME", "the files' encoding, such as windows-1250", NULL},
    {"--stdin-name", "PATH", "the name of the program that - reads", NULL},
    {0},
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
    const Flag *tables[] = {command->flags, command->reads_programs ? reading_flags : NULL,
                            common_flags};
    FlagList flags = {0};
    for (size_t table = 0; table < COUNT_OF(tables); table++)
        for (const Flag *flag = tables[table]; flag && flag->name; flag++)
            array_push(arena, &flags, flag);
    return flags;
}

ExitStatus complain(const char *format, ...) {
    Arena *arena = arena_create();
    Text line = text_start(arena);
    va_list arguments;
    va_start(arguments, format);
    report_safely(&line, arena_format_list(arena, format, arguments));
    va_end(arguments);
    fflush(stdout);
    fprintf(stderr, "basport: %s\n", line.bytes);
    arena_destroy(arena);
    return EXIT_TROUBLE;
}
