/* Which variables a piece of code may use, through every call that it makes. */
#pragma once

#include "translate/passes/passes.h"

typedef enum { EFFECT_WRITES, EFFECT_USES /* reads or writes */ } Effect;

typedef struct Effects Effects;

/* Analyses the program as it stands. `flow` bounds the indexes of arrays, and may be NULL. */
Effects *effects_new(Program *program, struct Flow *flow);

/* Whether the call or the block, or any handler that may interrupt it, has the effect. */
bool effects_of_call(Effects *effects, const Label *label, Effect effect, const Variable *variable);
bool effects_of_block(Effects *effects, const Block *block, Effect effect,
                      const Variable *variable);

/* Whether the expression has one value for as long as the block runs. */
bool effects_is_invariant(Effects *effects, const Block *block, const Expression *expression);

typedef void UseVisitor(void *context, const Variable *variable, const Expression *index,
                        Access access);

/* Visits each variable that one statement names itself, strings included. */
void statement_each_use(Statement *statement, UseVisitor *visit, void *context);
