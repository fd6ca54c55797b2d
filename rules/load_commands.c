/* The rows of rules/commands, each parsed when it is first asked for. */
#include "rules/store.h"

static const Table *dialect_table(Rules *rules, const Dialect *dialect, const char *table) {
    const char *prefix = map_get_pointer(&rules->command_prefixes, dialect);
    if (!prefix) {
        prefix = arena_format(rules->arena, "rules/commands/%s", dialect->name);
        map_put_pointer(rules->arena, &rules->command_prefixes, dialect, prefix);
    }
    return store_table(rules, prefix, table);
}

const void *rules_record(Rules *rules, const Dialect *dialect, const char *table, const char *name,
                         const RecordShape *shape, const Device *device) {
    TableRow *row = store_row(rules, dialect_table(rules, dialect, table), name);
    return row ? record_cached(&row->cache, shape, device ? &device->tags : NULL) : NULL;
}

StringList rules_row_names(Rules *rules, const Dialect *dialect, const char *table) {
    StringList names = dialect_table(rules, dialect, table)->names;
    names.capacity = names.count; /* so that a caller who appends gets a copy */
    return names;
}

static Command *build(Arena *arena, const char *name, TableRow *row) {
    Command *command = arena_new(arena, Command);
    record_read(arena, shape_of_Command(), row->cache.json, NULL, command);
    command->name = arena_copy(arena, name);
    command->pin_needs = pin_capabilities_from_text(command->pin);
    command->cache = &row->cache;
    return command;
}

const Command *rules_command(Rules *rules, const Dialect *dialect, const char *name) {
    TableRow *row = store_row(rules, dialect_table(rules, dialect, "commands"), name);
    if (row && !row->command)
        row->command = build(rules->arena, name, row);
    return row ? row->command : NULL;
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
