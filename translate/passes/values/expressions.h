/* Queries about expressions and their ranges, which the value passes share. */
#pragma once

#include "translate/core/template.h"
#include "translate/passes/passes.h"

/* The values that a node of the program may have. Code that never runs gets an estimate from its
 * operands. */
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

/* Visits every expression of the program, operands first. */
void program_walk_expressions(Program *program, ExpressionVisitor *visit, void *context);

/* The variables that its expressions name, in the order of their first use. */
VariableList program_used_variables(Program *program);

/* A number that is written in hex. */
Expression *mask_number(const Rewriter *rewriter, int64_t bits);
