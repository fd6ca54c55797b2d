/* Help, the man page and shell completions, all from the tables of commands and flags. */
#pragma once

#include "cli/command.h"

void help_overview(Text *text);
void help_command(Text *text, const Subcommand *command);
