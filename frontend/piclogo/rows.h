/* What PIC Logo's front end and emitter read from rules/commands/piclogo.json. */
#pragma once

#include "rules/rules.h"

/* clang-format off */
#define LOGO_COMMAND_FIELDS(FIELD) \
    FIELD(texts, inputs, ) FIELD(numbers, range, ) FIELD(flag, reports, ) FIELD(flag, library, ) \
    FIELD(number, full_scale, 0) FIELD(number, rate, 0)
RECORD(LogoCommand, LOGO_COMMAND_FIELDS)

/* A row of one of the other tables. */
#define LOGO_WORD_FIELDS(FIELD) FIELD(text, means, ) FIELD(number, value, 0) FIELD(text, advice, )
RECORD(LogoWord, LOGO_WORD_FIELDS)
/* clang-format on */

typedef enum { LOGO_ALIASES, LOGO_CONSTANTS, LOGO_VARIABLES, LOGO_FOREIGN } LogoTable;

static inline const LogoCommand *logo_command(const Command *command) {
    return command_record(command, shape_of_LogoCommand(), NULL);
}

/* NULL if the table has no such word. `key` is in lower case. */
static inline const LogoWord *logo_word(Rules *rules, const Dialect *dialect, LogoTable table,
                                        const char *key) {
    static const char *const tables[] = {"aliases", "constants", "variables", "foreign"};
    return rules_record(rules, dialect, tables[table], key, shape_of_LogoWord(), NULL);
}
