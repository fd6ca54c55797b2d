/* Which findings are shown, and how severe they are. */
#pragma once

#include "program/map.h"
#include "program/model.h"
#include "rules/rules.h"

/* Names are those of rules or of families. A zeroed policy shows all, as the rule files say. */
typedef struct {
    StringList selected; /* if any, only these */
    StringList ignored;
    Map severities; /* name to the word for a severity */
} Policy;

/* Gives each finding its severity, drops those that are off, and sorts the rest. */
void policy_apply(const Policy *policy, Rules *rules, Diagnostics *diagnostics);

/* Whether a name is a rule's or a family's. If not, `*hint` may suggest one. */
bool policy_knows(Arena *arena, Rules *rules, const char *name, const char **hint);
