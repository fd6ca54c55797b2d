#include "frontend/piclogo/rows.h"

const LogoCommand *logo_command(const Command *command) {
    return command_record(command, shape_of_LogoCommand(), NULL);
}

const LogoWord *logo_word(Rules *rules, const Dialect *dialect, LogoTable table, const char *key) {
    static const char *const tables[] = {"aliases", "constants", "variables", "foreign"};
    return rules_record(rules, dialect, tables[table], key, shape_of_LogoWord(), NULL);
}
