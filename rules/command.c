#include "rules/store.h"
#include "rules/value.h"

bool command_is_on(const Command *command, const Device *device) {
    return device_matches(device, json_object_get(command->row, "parts"));
}

bool command_works_at(const Command *command, const Device *device, uint32_t clock_hz) {
    const json_t *clocks = device_choose(device, json_object_get(command->row, "clocks"));
    for (size_t index = 0; index < json_array_size(clocks); index++)
        if (value_hertz(json_array_get(clocks, index)) == clock_hz)
            return true;
    return json_array_size(clocks) == 0;
}

bool command_has_trait(const Command *command, const char *trait) {
    return value_has_string(json_object_get(command->row, "traits"), trait);
}

static const Table *dialect_table(Rules *rules, const Dialect *dialect, const char *table) {
    const char *prefix = map_get_pointer(&rules->command_prefixes, dialect);
    if (!prefix) {
        prefix = arena_format(rules->arena, "rules/commands/%s", dialect->name);
        map_put_pointer(rules->arena, &rules->command_prefixes, dialect, prefix);
    }
    return store_table(rules, prefix, table);
}

const json_t *rules_row(Rules *rules, const Dialect *dialect, const char *table, const char *name) {
    const Row *row = store_row(rules, dialect_table(rules, dialect, table), name);
    return row ? row->json : NULL;
}

StringList rules_row_names(Rules *rules, const Dialect *dialect, const char *table) {
    StringList names = dialect_table(rules, dialect, table)->names;
    names.capacity = names.count; /* so that a caller who appends gets a copy */
    return names;
}

static Command *build(Arena *arena, const char *name, const json_t *row) {
    Command *command = arena_new(arena, Command);
    command->name = arena_copy(arena, name);
    command->summary = value_string(row, "summary");
    command->parts = value_strings(arena, json_object_get(row, "parts"));
    command->cycles = (uint32_t)value_integer(row, "cycles", 0);
    command->timers = value_strings(arena, json_object_get(row, "timers"));
    command->pin_needs = pin_capabilities_from_text(value_string(row, "pin"));
    command->row = row;
    return command;
}

const Command *rules_command(Rules *rules, const Dialect *dialect, const char *name) {
    Row *row = store_row(rules, dialect_table(rules, dialect, "commands"), name);
    if (row && !row->meaning)
        row->meaning = build(rules->arena, name, row->json);
    return row ? row->meaning : NULL;
}

CommandList rules_commands(Rules *rules, const Dialect *dialect) {
    StringList dialects = rules_dialect_names(rules);
    CommandList commands = {0};
    array_each (dialect_name, &dialects) {
        if (dialect && !string_equals(dialect->name, *dialect_name))
            continue;
        const Dialect *owner = rules_dialect(rules, *dialect_name);
        StringList names = rules_row_names(rules, owner, "commands");
        array_each (name, &names) {
            array_push(rules->arena, &commands, rules_command(rules, owner, *name));
        }
    }
    return commands;
}
