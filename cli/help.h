/* Help, the man page and shell completions, all from the tables of commands and flags. */
#pragma once

#include "cli/command.h"

void help_overview(Text *text);
void help_command(Text *text, const Subcommand *command);

/* In roff. */
void help_man_page(Text *text);

/* Scripts that have a shell complete commands, flags, devices and rules. */
void help_bash_completion(Text *text, Rules *rules);
void help_zsh_completion(Text *text, Rules *rules);
void help_fish_completion(Text *text, Rules *rules);
