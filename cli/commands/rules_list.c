#include "cli/command.h"
#include "reports/json.h"
#include "reports/manual.h"

static ExitStatus run(Session *session) {
    Rules *rules = command_rules(session);
    if (!rules)
        return EXIT_TROUBLE;

    RuleList list = rules_rules(rules);
    const char *format = arguments_value(&session->arguments, "--format");
    Text text = text_start(session->arena);
    if (string_equals(format, "json"))
        text = report_json_text(session->arena, manual_json(&list));
    else if (string_equals(format, "markdown"))
        manual_page(&text, &list);
    else
        manual_list(&text, &list);
    console_write(stdout, text.bytes, text.length);
    return EXIT_DONE;
}

static const Flag flags[] = {
    {.name = "--format", .value = "text|json|markdown", .help = "How to print them"},
    {0},
};

const Subcommand rules_list_command = {
    .name = "rules",
    .operands = "",
    .summary = "List the checks",
    .flags = flags,
    .run = run,
};
