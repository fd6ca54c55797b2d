/* The user's own rules: tree-sitter queries, each with a message. See docs/rule-files.md. */
#pragma once

#include "program/model.h"
#include "rules/rules.h"

/* Tries every query once. `*error` gives a bad one's file, place and cause. */
bool house_rules_are_valid(Arena *arena, Rules *rules, const char **error);

/* Reports each match in the program's own file. Costs nothing where there are no house rules. */
void house_rules_check(Rules *rules, const Program *program, Diagnostics *diagnostics);
