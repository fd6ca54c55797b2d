/* Queries about expressions and their ranges, which the value passes share. */
#pragma once

#include "translate/core/template.h"
#include "translate/passes/passes.h"

/* The values that a node may have. For unreachable code they are estimated from its operands. */
Range known_range(const Rewriter *rewriter, const Expression *expression);
Range known_unwrapped_range(const Rewriter *rewriter, const Expression *expression);

/* Reports that the statement being rewritten cannot take or give values beyond the type's. */
void remark_on_cut(Rewriter *rewriter, Type type);

/* Reports what --narrow takes for granted in the statement being rewritten. */
void remark_on_assumption(Rewriter *rewriter, const Expression *value, Range range);

/* Turns each `for` that `is_kept` refuses into a plain loop, and says whether there was one. */
typedef bool LoopTest(Rewriter *rewriter, const Statement *loop);
bool open_for_loops(Rewriter *rewriter, LoopTest *is_kept);

/* Whether any expression of the program passes the test, so that a step has work to do. */
typedef bool ExpressionTest(const Translation *translation, const Expression *expression);
bool program_has_expression(Translation *translation, ExpressionTest *test);

/* The variables that its expressions name, in the order of their first use. */
VariableList program_used_variables(Program *program);

/* A number that is written in hex. */
Expression *mask_number(const Rewriter *rewriter, int64_t bits);

bool expression_is_shift(const Expression *expression);

/* Whether the low bits of its result depend only on the low bits of its operands. */
bool operator_is_modular(Operator operation);

/* The number of bits in a value that is not negative. */
int bit_length(int64_t value);

/* The number that a send prints, if that is all it does and a helper can do it instead; or NULL. */
Expression *statement_printed_number(const Statement *statement);
