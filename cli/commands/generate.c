#include "cli/help.h"

static ExitStatus run(Session *session) {
    const char *wanted = session->arguments.operands.items[0];
    Rules *rules = rules_new(session->arena);
    Text text = text_start(session->arena);
    if (string_equals(wanted, "man"))
        help_man_page(&text);
    else if (string_equals(wanted, "bash"))
        help_bash_completion(&text, rules);
    else if (string_equals(wanted, "zsh"))
        help_zsh_completion(&text, rules);
    else if (string_equals(wanted, "fish"))
        help_fish_completion(&text, rules);
    else
        return complain("generate writes man, bash, zsh or fish, not '%s'", wanted);
    console_write(stdout, text.bytes, text.length);
    return EXIT_DONE;
}

const Subcommand generate_command = {
    .name = "generate",
    .operands = "man|bash|zsh|fish",
    .summary = "Write the man page, or a shell's completions",
    .fewest_operands = 1,
    .most_operands = 1,
    .run = run,
};
