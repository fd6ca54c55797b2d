#include "cli/help.h"

#include <string.h>

enum { FLAG_COLUMN = 26 };

void help_overview(Text *text) {
    text_add(text, "basport checks, simulates and translates programs for small microcontrollers.\n"
                   "\nUsage: basport COMMAND [OPTIONS] ...\n\nCommands:\n");
    for (size_t index = 0; subcommand_at(index); index++)
        text_format(text, "  %-10s %s\n", subcommand_at(index)->name,
                    subcommand_at(index)->summary);
    text_add(text, "\n`basport COMMAND --help` lists a command's options.\n"
                   "Exit status: 0 done, 1 something found, 2 bad call or unreadable input.\n");
}

void help_command(Text *text, const Subcommand *command) {
    text_format(text, "Usage: basport %s [OPTIONS] %s\n\n%s\n\nOptions:\n", command->name,
                command->operands ? command->operands : "", command->summary);
    FlagList flags = subcommand_flags(text->arena, command);
    array_each (slot, &flags) {
        const Flag *flag = *slot;
        const char *form =
            arena_format(text->arena, "%s%s%s %s", flag->alias ? flag->alias : "",
                         flag->alias ? ", " : "", flag->name, flag->value ? flag->value : "");
        if (strlen(form) >= FLAG_COLUMN) {
            text_format(text, "  %s\n", form);
            form = "";
        }
        text_format(text, "  %-*s%s\n", FLAG_COLUMN, form, flag->help);
    }
}
