/* Comments that silence findings: `basport: ignore RULE` and `basport: ignore-file RULE`. */
#pragma once

#include "program/model.h"
#include "rules/rules.h"

/* Drops the findings that the program's comments cover, and notes each comment that covers none. */
void suppress_findings(const Program *program, Rules *rules, Diagnostics *diagnostics);
