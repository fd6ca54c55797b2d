/* Each file in commands/ defines `const Subcommand NAME_command`; the build lists them. */
#pragma once

#include "cli/session.h"

typedef enum {
    EXIT_DONE = 0,
    EXIT_FOUND = 1,  /* findings, an incomplete translation, a difference or a run-time error */
    EXIT_TROUBLE = 2 /* a bad call, unreadable input or a limit passed */
} ExitStatus;

typedef struct {
    const char *name;
    const char *operands; /* for help: "PATH..." */
    const char *summary;
    const Flag *flags;   /* its own, up to one without a name; may be NULL */
    bool reads_programs; /* so takes --device, -D and the rest of those flags */
    size_t fewest_operands, most_operands;
    ExitStatus (*run)(Session *session);
} Subcommand;

/* Those of every command that reads programs, and those of all; each up to one without a name. */
extern const Flag reading_flags[], common_flags[];

/* NULL past the last. */
const Subcommand *subcommand_at(size_t index);

/* Its own flags, and then the common ones. */
FlagList subcommand_flags(Arena *arena, const Subcommand *command);

/* Prints "basport: MESSAGE" on standard error, and gives EXIT_TROUBLE. */
PRINTF_LIKE(1, 2) ExitStatus complain(const char *format, ...);
