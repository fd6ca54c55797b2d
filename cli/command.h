/* Each file in commands/ defines `const Subcommand NAME_command`; the build lists them. */
#pragma once

#include "cli/console.h"
#include "library/session.h"

typedef struct {
    const char *name;
    const char *operands; /* for help: "PATH..." */
    const char *summary;
    const Flag *flags;   /* its own, up to one without a name; may be NULL */
    bool reads_programs; /* so takes --device, -D and the rest of those flags */
    size_t fewest_operands, most_operands;
    ExitStatus (*run)(Session *session);
} Subcommand;

/* The flags of every command, up to one without a name. */
extern const Flag common_flags[];

/* NULL past the last. */
const Subcommand *subcommand_at(size_t index);

/* Its own flags, and then the common ones. */
FlagList subcommand_flags(Arena *arena, const Subcommand *command);

/* Prints "basport: MESSAGE" on standard error, and gives EXIT_TROUBLE. */
PRINTF_LIKE(1, 2) ExitStatus complain(const char *format, ...);

/* A session on the system's files and standard streams, without flags yet. */
Session command_session(Arena *arena);

/* The rules in force in the current folder. Complains and gives NULL if a rule file is bad. */
Rules *command_rules(Session *session);

bool session_uses_colour(const Session *session, FILE *stream);
