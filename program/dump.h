/* The model as text: for `basport dump`, for tests, and for reading between passes. */
#pragma once

#include "program/model.h"

void dump_expression(Text *text, const Expression *expression);
char *dump_program(Arena *arena, const Program *program);

/* Such as "pin-write". */
const char *statement_kind_name(StatementKind kind);
