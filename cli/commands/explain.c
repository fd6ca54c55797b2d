#include "cli/command.h"
#include "program/suggest.h"
#include "reports/manual.h"

static ExitStatus run(Session *session) {
    Rules *rules = command_rules(session);
    if (!rules)
        return EXIT_TROUBLE;

    const char *name = session->arguments.operands.items[0];
    const Rule *rule = rules_rule(rules, name);
    if (!rule) {
        Suggestion suggestion = {.wanted = name};
        RuleList list = rules_rules(rules);
        array_each (known, &list)
            suggestion_offer(&suggestion, (*known)->name);
        return complain("unknown rule '%s'%s", name,
                        suggestion.best ? suggestion_hint(session->arena, &suggestion)
                                        : "; 'basport rules' lists them");
    }
    Text text = text_start(session->arena);
    manual_explain(&text, rule);
    console_write(stdout, text.bytes, text.length);
    return EXIT_DONE;
}

const Subcommand explain_command = {
    .name = "explain",
    .operands = "RULE",
    .summary = "Explain a check, with a wrong and a right example",
    .fewest_operands = 1,
    .most_operands = 1,
    .run = run,
};
