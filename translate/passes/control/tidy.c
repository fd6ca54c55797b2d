/* Gives blocks the form in which a person would have written them. */
#include "translate/passes/control/control.h"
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

/* Both sides of a joined condition are always worked out. */
static bool can_join(const Statement *first, const Statement *second, Operator operation) {
    return second && second->kind == STATEMENT_IF && !first->otherwise.count &&
           !second->otherwise.count && expression_is_harmless(second->condition) &&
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

static void join_jumps_in(Program *program, Block *block) {
    Block output = {0};
    array_each (item, block) {
        Statement *statement = *item, *previous = output.count ? array_last(&output) : NULL;
        join_jumps_in(program, &statement->body);
        join_jumps_in(program, &statement->otherwise);
        Statement *inner = block_only(&statement->body);
        if (statement->kind == STATEMENT_IF && can_join(statement, inner, OPERATOR_LOGICAL_AND) &&
            statement_conditional_jump(inner)) {
            join_into(program, statement, inner, OPERATOR_LOGICAL_AND);
            statement->body = inner->body;
        }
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

void join_tests(Translation *translation) {
    join_jumps_in(translation->program, &translation->program->body);
}

static void tidy_conditional(Program *program, Statement *conditional) {
    if (!block_first(&conditional->body) && block_first(&conditional->otherwise))
        conditional_invert(program, conditional);
    if (block_first(&conditional->otherwise))
        return;
    array_each (comments, &conditional->otherwise)
        statement_move_comments(program, *comments, conditional);
    conditional->otherwise = (Block){0};
    if (!conditional->body.count && expression_is_harmless(conditional->condition) &&
        !expression_reads_input(conditional->condition))
        statement_reset(conditional, STATEMENT_NOTHING);
}

static bool is_exit_test(const Statement *test, const Statement *loop) {
    if (!test || test->kind != STATEMENT_IF || test->otherwise.count)
        return false;
    const Statement *exit = block_first(&test->body);
    return exit && exit->kind == STATEMENT_BREAK && exit->loop == loop;
}

static Expression *take_test(Program *program, Statement *test, Statement *keeper) {
    Expression *condition = test->condition;
    array_each (statement, &test->body)
        statement_move_comments(program, *statement, keeper);
    statement_reset(test, STATEMENT_NOTHING);
    return condition;
}

static void tidy_loop(Program *program, Statement *loop) {
    if (loop->condition || loop->until)
        return;
    Statement *first = block_first(&loop->body), *last = block_last(&loop->body);
    if (is_exit_test(first, loop)) {
        loop->span = first->span;
        loop->condition = expression_negate(program, take_test(program, first, first));
    } else if (is_exit_test(last, loop) && !block_leaves(&loop->body, STATEMENT_CONTINUE, loop)) {
        loop->end_span = last->span;
        loop->until = take_test(program, last, last);
    }
}

static void drop_last_returns(Block *block) {
    Statement *last = block_last(block);
    if (last && last->kind == STATEMENT_RETURN && !last->value)
        statement_reset(last, STATEMENT_NOTHING);
    if (last && last->kind == STATEMENT_IF && block_first(&last->otherwise)) {
        drop_last_returns(&last->body);
        drop_last_returns(&last->otherwise);
    }
}

static void tidy_routine(void *context, Statement *statement) {
    (void)context;
    if (statement->kind != STATEMENT_ROUTINE)
        return;
    const Statement *last = block_last(&statement->body);
    if (last && last->kind == STATEMENT_RETURN && !statement->end_span.source)
        statement->end_span = last->span;
    drop_last_returns(&statement->body);
}

static void tidy_statement(void *program, Statement *statement, Block *output) {
    if (statement->kind == STATEMENT_IF)
        tidy_conditional(program, statement);
    else if (statement->kind == STATEMENT_LOOP)
        tidy_loop(program, statement);
    block_add(program, output, statement);
}

void tidy(Translation *translation) {
    Program *program = translation->program;
    drop_idle_jumps(program);
    block_walk(&program->body, tidy_routine, NULL);
    gather_comments(program, &program->body);
    block_rewrite(&program->body, tidy_statement, program);
    gather_comments(program, &program->body);
}
