/* Finds the loops that keep time by the speed of their statements, which no other chip shares. */
#include "translate/passes/hardware/steps.h"

/* A longer loop is there for its work, whatever its speed. */
enum { LONGEST_BODY = 16 };

typedef struct {
    size_t statements;
    bool works;      /* does more than count */
    bool waits;      /* or may: it delays, calls, reads an input, or talks */
    bool makes_wave; /* changes one pin twice */
    const Pin *written;
} Body;

static void notice_input(void *context, Expression **slot, Access access) {
    (void)access;
    ((Body *)context)->waits |= (*slot)->kind == EXPRESSION_INPUT;
}

static void survey(Body *body, Statement *const *statements, size_t count) {
    for (size_t index = 0; index < count && !body->waits; index++) {
        Statement *statement = statements[index];
        StatementKind kind = statement->kind;
        statement_walk_expressions(statement, notice_input, body);
        if (kind == STATEMENT_PIN_WRITE || kind == STATEMENT_PIN_TOGGLE) {
            body->makes_wave |= kind == STATEMENT_PIN_TOGGLE ||
                                (body->written && body->written == statement->pin.fixed);
            body->written = statement->pin.fixed;
        } else if (kind != STATEMENT_NOTHING && kind != STATEMENT_ASSIGN &&
                   kind != STATEMENT_FOR) {
            body->waits = true;
        }
        body->works |= kind != STATEMENT_NOTHING && kind != STATEMENT_FOR;
        body->waits |= ++body->statements > LONGEST_BODY;
        survey(body, statement->body.items, statement->body.count);
    }
}

static void judge(Translation *translation, const Statement *loop, Statement *const *statements,
                  size_t count) {
    Body body = {0};
    survey(&body, statements, count);
    if (!body.waits && (body.makes_wave || (!body.works && loop->kind == STATEMENT_FOR)))
        translation_remark(translation, loop->span, STATUS_ADAPTED,
                           "this loop has no delay, so %s depends on the speed of the chip",
                           body.makes_wave ? "how fast its pin changes" : "the time that it takes");
}

static void judge_jump(Translation *translation, const Block *block, size_t jump) {
    for (size_t top = jump; top-- > 0 && jump - top <= LONGEST_BODY;)
        if (block->items[top]->kind == STATEMENT_LABEL &&
            block->items[top]->label == block->items[jump]->label)
            judge(translation, block->items[jump], block->items + top + 1, jump - top - 1);
}

static void judge_block(Translation *translation, const Block *block) {
    for (size_t index = 0; index < block->count; index++) {
        const Statement *statement = block->items[index];
        if (statement_is_loop(statement))
            judge(translation, statement, statement->body.items, statement->body.count);
        else if (statement->kind == STATEMENT_GOTO)
            judge_jump(translation, block, index);
        judge_block(translation, &statement->body);
        judge_block(translation, &statement->otherwise);
    }
}

void remark_on_pacing(Translation *translation) {
    judge_block(translation, &translation->program->body);
}
