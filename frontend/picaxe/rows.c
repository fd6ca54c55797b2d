#include "frontend/picaxe/rows.h"

const void *picaxe_record(Rules *rules, const char *table, const char *name,
                          const RecordShape *shape, const Device *device) {
    return rules_record(rules, rules_dialect(rules, "picaxe"), table, name, shape, device);
}

const PicaxeCompiler *picaxe_compiler(Rules *rules, const Device *device) {
    return picaxe_record(rules, "facts", "compiler", shape_of_PicaxeCompiler(), device);
}

const PicaxeOperator *picaxe_operator(Rules *rules, const char *name, const Device *device) {
    return picaxe_record(rules, "operators", name, shape_of_PicaxeOperator(), device);
}

const PicaxeKeyword *picaxe_directive_row(Rules *rules, const char *name) {
    return picaxe_record(rules, "directives", name, shape_of_PicaxeKeyword(), NULL);
}

const PicaxeBuiltinRow *picaxe_builtin_row(Rules *rules, const char *table, const char *name,
                                           const Device *device) {
    return picaxe_record(rules, table, name, shape_of_PicaxeBuiltinRow(), device);
}

const PicaxeSyntax *picaxe_syntax(const Command *command) {
    return command_record(command, shape_of_PicaxeSyntax(), NULL);
}

const PicaxeCommand *picaxe_command(const Command *command, const Device *device) {
    return command_record(command, shape_of_PicaxeCommand(), device);
}

const PicaxeCommand *picaxe_command_named(Rules *rules, const char *name, const Device *device) {
    return picaxe_record(rules, "commands", name, shape_of_PicaxeCommand(), device);
}

bool picaxe_part_has_command(Rules *rules, const char *name, const Device *device) {
    const Command *command = rules_command(rules, device->dialect, name);
    return command && command_is_on(command, device);
}

PicaxeWordRows picaxe_word_rows(Rules *rules, const char *name) {
    return (PicaxeWordRows){picaxe_record(rules, "commands", name, shape_of_PicaxeSyntax(), NULL),
                            picaxe_operator(rules, name, NULL),
                            picaxe_record(rules, "keywords", name, shape_of_PicaxeKeyword(), NULL)};
}

bool picaxe_is_reserved(PicaxeWordRows rows, const Device *device) {
    return (rows.command && (device_is_among(device, &rows.command->parts) ||
                             device_is_among(device, &rows.command->reserved))) ||
           (rows.operation && (device_is_among(device, &rows.operation->parts) ||
                               device_is_among(device, &rows.operation->reserved))) ||
           (rows.keyword && device_is_among(device, &rows.keyword->parts));
}
