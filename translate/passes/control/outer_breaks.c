/*
 * Breaks out of several loops, on a target without goto. Such a break sets a flag and leaves the
 * innermost loop. After each loop on the way out, a test of the flag leaves the next one.
 * A `continue` of an outer loop is treated alike.
 */
#include "translate/passes/control/control.h"

/* The breaks, or the continues, of one loop. */
typedef struct {
    Program *program;
    Statement *loop;
    StatementKind kind;
    Variable *flag; /* made when it is first needed */
} LoopExit;

/* Replaces the exits that stand in inner loops. Returns whether the block has one. */
static bool flag_exits(LoopExit *exit, Block *block, Statement *innermost) {
    Program *program = exit->program;
    Block output = {0};
    bool has_any = false, is_last = innermost == exit->loop;
    array_each (item, block) {
        Statement *statement = *item;
        Builder out = {program, statement, &output};
        bool is_loop = statement_is_loop(statement);
        if (statement->kind == exit->kind && statement->loop == exit->loop && !is_last) {
            exit->flag =
                exit->flag ? exit->flag : variable_new_temporary(program, "leaving", TYPE_BYTE);
            build_set(out, exit->flag, 1);
            statement->kind = STATEMENT_BREAK;
            statement->loop = innermost;
            has_any = true;
        }
        bool is_left = flag_exits(exit, &statement->body, is_loop ? statement : innermost);
        has_any |= flag_exits(exit, &statement->otherwise, innermost) || is_left;
        build_keep(out, statement);
        if (!is_loop || !is_left)
            continue;
        Builder leave = build_if(out, variable_compare(program, exit->flag, OPERATOR_NOT_EQUAL, 0));
        if (is_last)
            build_set(leave, exit->flag, 0);
        build_statement(leave, is_last ? exit->kind : STATEMENT_BREAK)->loop = innermost;
    }
    *block = output;
    return has_any;
}

static void flag_breaks_of(void *program, Statement *loop) {
    if (!statement_is_loop(loop))
        return;
    flag_exits(&(LoopExit){program, loop, .kind = STATEMENT_BREAK}, &loop->body, loop);
    flag_exits(&(LoopExit){program, loop, .kind = STATEMENT_CONTINUE}, &loop->body, loop);
}

void flag_outer_breaks(Translation *translation) {
    block_walk(&translation->program->body, flag_breaks_of, translation->program);
}
