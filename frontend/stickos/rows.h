/* What the StickOS front end reads from rules/commands/stickos.json. */
#pragma once

#include "rules/record.h"

#define STICKOS_COMMAND_FIELDS(FIELD) FIELD(text, usage, )
RECORD(StickosCommand, STICKOS_COMMAND_FIELDS)
