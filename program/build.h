/* Makes and copies nodes of the model, in the program's arena. builder.h appends them to blocks. */
#pragma once

#include "program/model.h"

/* Starts at the device's `clock_hz`. */
Program *program_new(Arena *arena, const Source *source, const struct Device *device,
                     uint32_t clock_hz);

Variable *variable_new(Program *program, const char *name, Type type);
Variable *variable_new_temporary(Program *program, const char *name, Type type);
Variable *variable_new_slice(Program *program, const char *name, Type type, Variable *base,
                             uint32_t bit_offset);
Constant *constant_new(Program *program, const char *name, int64_t value);
Label *label_new(Program *program, const char *name);
Label *label_new_generated(Program *program, const char *name);
Routine *routine_new(Program *program, Label *label);
Handler *handler_new(Program *program, const char *name, Trigger trigger);
Name *name_new(Program *program, const char *name, NameKind kind, Span definition);

Expression *expression_new(Program *program, ExpressionKind kind, Type type);

/* Has the narrowest of the byte, word and 32-bit types that holds it. */
Expression *expression_number(Program *program, int64_t number);
Expression *expression_variable(Program *program, Variable *variable);
Expression *expression_element(Program *program, Variable *array, Expression *index);
Expression *expression_unary(Program *program, Operator operation, Type type, Expression *operand);
Expression *expression_binary(Program *program, Operator operation, Type type, Expression *left,
                              Expression *right);

/* A comparison or a logical operation, whose type is a bit. */
Expression *expression_test(Program *program, Operator operation, Expression *left,
                            Expression *right);
Expression *expression_input(Program *program, Type type, Input input);

/* The opposite condition, in its plainest form. May reuse the nodes of `condition`. */
Expression *expression_negate(Program *program, Expression *condition);

/* A deep copy; NULL for NULL. */
Expression *expression_copy(Program *program, const Expression *expression);

Quantity quantity_of(Expression *count, int64_t numerator, int64_t denominator);

Statement *statement_new(Program *program, StatementKind kind, Span span);

/* A statement that does part of the work of `origin` (may be NULL), with its span and command. */
Statement *statement_derive(Program *program, StatementKind kind, const Statement *origin);
Statement *statement_assign(Program *program, const Statement *origin, Expression *target,
                            Expression *value);

/* A label, a goto or a call. */
Statement *statement_with_label(Program *program, StatementKind kind, const Statement *origin,
                                Label *label);
Statement *statement_if(Program *program, const Statement *origin, Expression *condition,
                        Statement *body);

/* A deep copy. Labels and variables are shared; a break inside a copied loop follows the copy. */
Statement *statement_copy(Program *program, const Statement *statement);

/* Both return what they appended. */
Statement *block_add(Program *program, Block *block, Statement *statement);
Item *items_add(Program *program, ItemList *items, Item item);

void block_add_all(Program *program, Block *block, const Block *more);
