#include "cli/command.h"
#include "reports/device_sheet.h"
#include "reports/json.h"

static ExitStatus run(Session *session) {
    Arena *arena = session->arena;
    const char *error = NULL;
    Rules *rules = command_rules(session);
    if (!rules)
        return EXIT_TROUBLE;

    const StringList *names = &session->arguments.operands;
    const Dialect *dialect = names->count ? rules_dialect(rules, names->items[0]) : NULL;
    bool is_list = dialect || names->count == 0;
    DeviceList devices = {0};
    if (is_list)
        devices = rules_devices(rules, dialect);
    else
        array_push(arena, &devices, session_device(arena, rules, names->items[0], &error));
    if (!is_list && !devices.items[0])
        return complain("%s", error);

    Text text = text_start(arena);
    if (string_equals(arguments_value(&session->arguments, "--format"), "json"))
        text = report_json_text(arena, device_sheet_json(arena, &devices));
    else if (is_list)
        device_sheet_list(&text, &devices);
    else
        device_sheet(&text, devices.items[0]);
    console_write(stdout, text.bytes, text.length);
    return EXIT_DONE;
}

static const Flag flags[] = {
    {.name = "--format", .value = "text|json", .help = "How to print them"},
    {0},
};

const Subcommand devices_command = {
    .name = "devices",
    .operands = "[DEVICE|DIALECT]",
    .summary = "List the devices, or show one's limits and pins",
    .flags = flags,
    .most_operands = 1,
    .run = run,
};
