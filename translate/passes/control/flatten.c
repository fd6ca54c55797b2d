/* Lowers continues, outer breaks and blocks to jumps, for targets that have goto but lack them. */
#include "translate/passes/control/control.h"
#include "translate/passes/control/edit.h"

static void replace_continue(void *context, Statement *statement) {
    Program *program = context;
    if (!statement_is_loop(statement) ||
        !block_leaves(&statement->body, STATEMENT_CONTINUE, statement))
        return;
    Label *label = label_new_generated(program, "next_pass");
    loop_redirect(statement, STATEMENT_CONTINUE, label);
    build_label((Builder){program, statement, &statement->body}, label);
}

void replace_continues(Translation *translation) {
    block_walk(&translation->program->body, replace_continue, translation->program);
}

/* `exits` maps a loop to the label after it. */
static void replace_breaks_in(Program *program, Block *block, const Statement *innermost,
                              Map *exits) {
    Block output = {0};
    array_each (item, block) {
        Statement *statement = block_add(program, &output, *item);
        const Statement *loop = statement->loop;
        if (statement->kind == STATEMENT_BREAK && loop != innermost) {
            if (!map_get_pointer(exits, loop))
                map_put_pointer(program->arena, exits, loop, label_new_generated(program, "done"));
            statement_reset(statement, STATEMENT_GOTO);
            statement->label = map_get_pointer(exits, loop);
        }
        replace_breaks_in(program, &statement->body,
                          statement_is_loop(statement) ? statement : innermost, exits);
        replace_breaks_in(program, &statement->otherwise, innermost, exits);
        Label *exit = map_get_pointer(exits, statement);
        if (exit)
            build_label((Builder){program, statement, &output}, exit);
    }
    *block = output;
}

void replace_outer_breaks(Translation *translation) {
    Map exits = {0};
    replace_breaks_in(translation->program, &translation->program->body, NULL, &exits);
}

static bool is_compound(const Expression *condition) {
    return expression_is_operation(condition, OPERATOR_LOGICAL_AND) ||
           expression_is_operation(condition, OPERATOR_LOGICAL_OR) ||
           expression_is_operation(condition, OPERATOR_LOGICAL_NOT);
}

/* Appends single tests that jump to `label` if the condition's truth is `wanted`. */
static void add_tests(Builder out, Expression *condition, bool wanted, Label *label) {
    Program *program = out.program;
    if (expression_is_operation(condition, OPERATOR_LOGICAL_NOT)) {
        add_tests(out, condition->left, !wanted, label);
    } else if (expression_is_operation(condition,
                                       wanted ? OPERATOR_LOGICAL_OR : OPERATOR_LOGICAL_AND)) {
        add_tests(out, condition->left, wanted, label);
        add_tests(out, condition->right, wanted, label);
    } else if (is_compound(condition)) {
        Label *skip = label_new_generated(program, "settled");
        add_tests(out, condition->left, !wanted, skip);
        add_tests(out, condition->right, wanted, label);
        build_label(out, skip);
    } else {
        if (condition->kind != EXPRESSION_OPERATION ||
            !operator_is_comparison(condition->operation))
            condition = expression_test(program, OPERATOR_NOT_EQUAL, condition,
                                        expression_number(program, 0));
        build_goto(build_if(out, wanted ? condition : expression_negate(program, condition)),
                   label);
    }
}

static void split_condition(void *context, Statement *statement, Builder out) {
    (void)context;
    Statement *jump = statement_conditional_jump(statement);
    if (!jump) {
        build_keep(out, statement);
        return;
    }
    size_t first = out.output->count;
    add_tests(out, statement->condition, true, jump->label);
    statement_move_comments(out.program, jump, out.output->items[first]);
    statement_move_comments(out.program, statement, out.output->items[first]);
}

/* A statement is copied once for each block around it, so a long `elseif` chain takes memory. */
static void open_block(void *translation, Statement *statement, Builder out) {
    translation_limit_growth(translation);
    bool is_block = statement->kind == STATEMENT_IF || statement->kind == STATEMENT_LOOP ||
                    statement->kind == STATEMENT_ROUTINE;
    if (is_block && !statement_conditional_jump(statement))
        statement_open(out, statement);
    else
        build_keep(out, statement);
}

static void replace_break(void *context, Statement *statement, Builder out) {
    (void)context;
    build_keep(out, statement);
    if (statement->kind != STATEMENT_LOOP)
        return;
    Label *done = label_new_generated(out.program, "done");
    loop_redirect(statement, STATEMENT_BREAK, done);
    build_label(out, done);
}

static bool fits_after_test(const Statement *statement) {
    return statement_conditional_jump(statement) || statement_is_final(statement) ||
           statement->kind == STATEMENT_CALL || statement->kind == STATEMENT_ASSIGN;
}

/* Whether the label is among the consecutive labels that start at `position`. */
static bool is_label_at(const Block *block, size_t position, const Label *label) {
    for (; position < block->count && block->items[position]->kind == STATEMENT_LABEL; position++)
        if (block->items[position]->label == label)
            return true;
    return false;
}

/* A test that only skips one statement becomes the opposite test, with that statement. */
static void join_skips(Program *program, Block *block) {
    Block output = {0};
    for (size_t index = 0; index < block->count; index++) {
        Statement *test = block_add(program, &output, block->items[index]);
        Statement *jump = statement_conditional_jump(test);
        if (!jump || !is_label_at(block, index + 2, jump->label) ||
            !fits_after_test(block->items[index + 1]))
            continue;
        test->condition = expression_negate(program, test->condition);
        test->body.items[0] = block->items[++index];
        statement_move_comments(program, jump, test);
        statement_move_comments(program, test->body.items[0], test);
    }
    *block = output;
}

void flatten_blocks(Translation *translation) {
    Program *program = translation->program;
    block_rebuild(program, &program->body, replace_break, NULL);
    block_rebuild(program, &program->body, open_block, translation);
    block_rebuild(program, &program->body, split_condition, NULL);
    shorten_jumps(program);
    join_skips(program, &program->body);
    shorten_jumps(program);
}
