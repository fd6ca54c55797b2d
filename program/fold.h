/* Builds expressions with their constants folded. */
#pragma once

#include "program/build.h"

/*
 * Builds `left operation right`, but computes it if the operands are numbers,
 * drops an operand that changes nothing, and merges added constants. `right` is NULL for a unary
 * operator. A comparison or a logical operation ignores `type`.
 */
Expression *expression_fold(Program *program, Operator operation, Type type, Expression *left,
                            Expression *right);

/* `variable comparison number`. */
Expression *variable_compare(Program *program, Variable *variable, Operator comparison,
                             int64_t number);

/* `first && second` or `first || second`; either may be NULL, which gives the other. */
Expression *condition_join(Program *program, Operator operation, Expression *first,
                           Expression *second);

bool expression_is_operation(const Expression *expression, Operator operation);
bool expression_is_number(const Expression *expression, int64_t number);

/* A comparison or a logical operation. */
bool expression_is_test(const Expression *expression);
