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

const LogoCommand *logo_command(const Command *command);

/* NULL if the table has no such word. `key` is in lower case. */
const LogoWord *logo_word(Rules *rules, const Dialect *dialect, LogoTable table, const char *key);
