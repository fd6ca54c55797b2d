#include "rules/store.h"

static const void *row_record(TableRow *row, const RecordShape *shape, const Device *device) {
    array_each (known, &row->records)
        if (known->shape == shape && known->device == device)
            return known->record;
    void *record = arena_allocate(row->arena, shape->size);
    record_read(row->arena, shape, row->json, device, record);
    array_push(row->arena, &row->records, (RowRecord){shape, device, record});
    return record;
}

const void *command_record(const Command *command, const RecordShape *shape, const Device *device) {
    return row_record(command->table_row, shape, device);
}

bool command_is_on(const Command *command, const Device *device) {
    return device_is_among(device, &command->parts);
}

NumberList command_clocks(const Command *command, const Device *device) {
    return ((const CommandClocks *)command_record(command, shape_of_CommandClocks(), device))
        ->clocks;
}

bool command_works_at(const Command *command, const Device *device, uint32_t clock_hz) {
    NumberList clocks = command_clocks(command, device);
    array_each (clock, &clocks)
        if (*clock == clock_hz)
            return true;
    return !clocks.count;
}

bool command_has_trait(const Command *command, const char *trait) {
    return string_list_has(&command->traits, trait);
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
    const TableRow *row = store_row(rules, dialect_table(rules, dialect, table), name);
    return row ? row->json : NULL;
}

const void *rules_record(Rules *rules, const Dialect *dialect, const char *table, const char *name,
                         const RecordShape *shape, const Device *device) {
    TableRow *row = store_row(rules, dialect_table(rules, dialect, table), name);
    return row ? row_record(row, shape, device) : NULL;
}

StringList rules_row_names(Rules *rules, const Dialect *dialect, const char *table) {
    StringList names = dialect_table(rules, dialect, table)->names;
    names.capacity = names.count; /* so that a caller who appends gets a copy */
    return names;
}

static Command *build(Arena *arena, const char *name, TableRow *row) {
    Command *command = arena_new(arena, Command);
    record_read(arena, shape_of_Command(), row->json, NULL, command);
    command->name = arena_copy(arena, name);
    command->pin_needs = pin_capabilities_from_text(command->pin);
    command->table_row = row;
    command->row = row->json;
    return command;
}

const Command *rules_command(Rules *rules, const Dialect *dialect, const char *name) {
    TableRow *row = store_row(rules, dialect_table(rules, dialect, "commands"), name);
    if (row && !row->meaning)
        row->meaning = build(rules->arena, name, row);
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
