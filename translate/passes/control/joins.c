/* Joins consecutive or nested tests into one condition with `and` and `or`. */
#include "translate/passes/control/arrange.h"
#include "translate/passes/control/edit.h"

/* The most tests that are joined into one condition. */
enum { MOST_TERMS = 3 };

static size_t count_terms(const Expression *condition) {
    bool is_joined = condition->kind == EXPRESSION_OPERATION && condition->right &&
                     operator_is_logical(condition->operation);
    return is_joined ? count_terms(condition->left) + count_terms(condition->right) : 1;
}

static bool is_joined_by(const Expression *condition, Operator operation) {
    return count_terms(condition) == 1 ||
           (condition->operation == operation && is_joined_by(condition->left, operation) &&
            is_joined_by(condition->right, operation));
}

/* `and` and `or` do not short-circuit, so the second condition must have no side effect. */
static bool can_join(const Statement *first, const Statement *second, Operator operation) {
    return second && second->kind == STATEMENT_IF && !block_first(&first->otherwise) &&
           !block_first(&second->otherwise) && expression_is_harmless(second->condition) &&
           count_terms(first->condition) + count_terms(second->condition) <= MOST_TERMS &&
           is_joined_by(first->condition, operation) && is_joined_by(second->condition, operation);
}

static void join_into(Program *program, Statement *first, Statement *second, Operator operation) {
    first->condition = condition_join(program, operation, first->condition, second->condition);
    array_each (line, &second->comments_before)
        array_push(program->arena, &first->comments_before, *line);
    second->comments_before = (StringList){0};
    statement_move_comments(program, second, first);
}

void conditional_join_inner(Program *program, Statement *conditional) {
    Statement *inner = block_first(&conditional->body);
    if (conditional->kind != STATEMENT_IF || inner != block_last(&conditional->body) ||
        !can_join(conditional, inner, OPERATOR_LOGICAL_AND))
        return;
    array_each (statement, &conditional->body)
        if (*statement != inner)
            statement_move_comments(program, *statement, conditional);
    join_into(program, conditional, inner, OPERATOR_LOGICAL_AND);
    conditional->body = inner->body;
}

void join_tests(Program *program, Block *block) {
    Block output = {0};
    array_each (item, block) {
        Statement *statement = *item, *previous = output.count ? array_last(&output) : NULL;
        join_tests(program, &statement->body);
        join_tests(program, &statement->otherwise);
        Statement *inner = block_only(&statement->body);
        if (inner && statement_conditional_jump(inner))
            conditional_join_inner(program, statement);
        Statement *jump = statement_conditional_jump(statement);
        Statement *earlier = jump && previous ? statement_conditional_jump(previous) : NULL;
        if (earlier && earlier->label == jump->label &&
            can_join(previous, statement, OPERATOR_LOGICAL_OR))
            join_into(program, previous, statement, OPERATOR_LOGICAL_OR);
        else
            block_add(program, &output, statement);
    }
    *block = output;
}
