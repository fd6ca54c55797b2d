/* A `for` as a plain loop that counts the same way. */
#include "translate/passes/passes.h"

static Expression *copy(Program *program, const Expression *expression) {
    return expression_copy(program, expression);
}

static Expression *keep(Program *program, Statement *loop, Expression *value, Block *output) {
    if (value->kind == EXPRESSION_NUMBER)
        return value;
    Expression *kept =
        expression_variable(program, variable_new_temporary(program, "bound", value->type));
    block_add(program, output, statement_assign(program, loop, copy(program, kept), value));
    return kept;
}

static Expression *is_past(Program *program, Expression *value, const Statement *loop) {
    Expression *zero = expression_number(program, 0);
    Expression *above =
        expression_test(program, OPERATOR_GREATER, value, copy(program, loop->limit));
    Expression *below =
        expression_test(program, OPERATOR_LESS, copy(program, value), copy(program, loop->limit));
    if (loop->step->kind == EXPRESSION_NUMBER)
        return loop->step->number < 0 ? below : above;
    Expression *falls = expression_test(program, OPERATOR_LESS, copy(program, loop->step), zero);
    Expression *rises = expression_negate(program, copy(program, falls));
    return expression_test(program, OPERATOR_LOGICAL_OR,
                           expression_test(program, OPERATOR_LOGICAL_AND, falls, below),
                           expression_test(program, OPERATOR_LOGICAL_AND, rises, above));
}

void for_to_loop(Translation *translation, Statement *statement, Block *output) {
    Program *program = translation->program;
    Statement old = *statement;
    old.step = old.step ? old.step : expression_number(program, 1);
    bool tests_first = old.for_style == FOR_TEST_FIRST;
    if (tests_first) {
        old.limit = keep(program, statement, old.limit, output);
        old.step = keep(program, statement, old.step, output);
    }
    block_add(program, output, statement_assign(program, &old, old.target, old.value));
    statement->kind = STATEMENT_LOOP;
    statement->target = statement->value = statement->limit = statement->step = NULL;
    Expression *next = expression_binary(
        program, old.counts_down ? OPERATOR_SUBTRACT : OPERATOR_ADD,
        tests_first ? TYPE_INT32 : old.for_type, copy(program, old.target), old.step);
    if (tests_first) {
        Statement *leave = statement_derive(program, STATEMENT_BREAK, &old);
        leave->loop = statement;
        block_add(program, &statement->body,
                  statement_if(program, &old, is_past(program, copy(program, next), &old), leave));
        block_add(program, &statement->body,
                  statement_assign(program, &old, copy(program, old.target), next));
        Expression *is_empty = is_past(program, copy(program, old.target), &old);
        block_add(program, output,
                  statement_if(program, &old, expression_negate(program, is_empty), statement));
        return;
    }
    Expression *stepped =
        expression_variable(program, variable_new_temporary(program, "next", old.for_type));
    block_add(program, &statement->body, statement_assign(program, &old, stepped, next));
    block_add(program, &statement->body,
              statement_assign(program, &old, copy(program, old.target), copy(program, stepped)));
    statement->until =
        expression_test(program, OPERATOR_LOGICAL_OR,
                        expression_test(program, OPERATOR_LESS, copy(program, stepped),
                                        copy(program, old.counts_down ? old.limit : old.value)),
                        expression_test(program, OPERATOR_GREATER, copy(program, stepped),
                                        copy(program, old.counts_down ? old.value : old.limit)));
    block_add(program, output, statement);
}
