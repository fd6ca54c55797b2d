/* Makes the program's end explicit, and drops what cannot run. */
#include "analyzer/flow/flow.h"
#include "translate/passes/control/control.h"
#include "translate/passes/control/edit.h"

static void add_implied_end(Program *program, Block *block) {
    block_add(program, block, statement_new(program, STATEMENT_END, (Span){0}))->is_implied = true;
}

/* Drops declarations, and loop tests that are constant and never end the loop. */
static void simplify_statement(void *context, Statement *statement) {
    (void)context;
    int64_t value = 0;
    if (statement->kind == STATEMENT_DECLARE && !statement->variable->comment) {
        statement->variable->comment = statement->comment;
        statement->comment = NULL;
    }
    if (statement->kind == STATEMENT_DECLARE)
        statement_reset(statement, STATEMENT_NOTHING);
    if (statement->kind != STATEMENT_LOOP)
        return;
    if (expression_is_constant(statement->condition, &value) && value)
        statement->condition = NULL;
    if (expression_is_constant(statement->until, &value) && !value)
        statement->until = NULL;
}

void close_program(Translation *translation) {
    Program *program = translation->program;
    block_walk(&program->body, simplify_statement, NULL);
    Block body = {0};
    array_each (item, &program->body) {
        Statement *statement = *item;
        if (statement->kind == STATEMENT_ROUTINE && block_goes_on(&body)) {
            const Routine *routine = statement->label->routine;
            Builder out = {program, NULL, &body};
            if (!routine || !routine->parameters.count)
                build_call(out, statement->label, NULL);
            build_statement(out, STATEMENT_FAULT)->text = RETURN_WITHOUT_CALL;
        }
        block_add(program, &body, statement);
    }
    if (block_goes_on(&body))
        add_implied_end(program, &body);
    program->body = body;
}

static void replace_return(void *final, Statement *statement) {
    if (statement->kind == STATEMENT_RETURN)
        statement_copy_final(statement, final);
}

void unwrap_main(Translation *translation) {
    Program *program = translation->program;
    Block *body = &program->body;
    if (body->count < 3 || body->items[0]->kind != STATEMENT_CALL ||
        !statement_is_final(body->items[1]))
        return;
    Statement *call = body->items[0], *final = body->items[1];
    Routine *routine = call->label->routine;
    if (!routine || routine->parameters.count || routine->has_result ||
        count_label_uses(program, body)[call->label->index] > 1)
        return;
    Block main = {0}, rest = {0};
    build_comments_of((Builder){program, call, &main}, call);
    for (size_t index = 1; index < body->count; index++) {
        Statement *statement = body->items[index];
        if (statement->kind != STATEMENT_ROUTINE || statement->label != call->label) {
            block_add(program, &rest, statement);
            continue;
        }
        build_comments_of((Builder){program, statement, &main}, statement);
        block_walk(&statement->body, replace_return, final);
        block_add_all(program, &main, &statement->body);
    }
    array_each (local, &routine->locals)
        (*local)->owner = NULL;
    block_add_all(program, &main, &rest);
    *body = main;
}

typedef struct {
    Translation *translation;
    Flow *flow;
    size_t *uses; /* of each label, by reachable statements */
} Pruning;

static bool is_needed(const Pruning *pruning, const Statement *statement) {
    if (statement->kind == STATEMENT_NOTHING)
        return false;
    bool is_named = statement->kind == STATEMENT_LABEL || statement->kind == STATEMENT_ROUTINE;
    if ((is_named && pruning->uses[statement->label->index]) ||
        flow_is_reachable(pruning->flow, statement))
        return true;
    const Block *blocks[] = {&statement->body, &statement->otherwise};
    for (size_t index = 0; index < COUNT_OF(blocks); index++)
        array_each (inner, blocks[index])
            if (is_needed(pruning, *inner))
                return true;
    return false;
}

/* Adds a comment on the dropped lines, unless they are only jumps or `end`. */
static void note_dropped_lines(Translation *translation, const Block *dropped, Block *output) {
    Program *program = translation->program;
    Block all = block_flatten(program->arena, dropped);
    uint32_t first = UINT32_MAX, last = 0;
    bool did_something = false;
    array_each (item, &all) {
        uint32_t line = span_line(span_outermost((*item)->span));
        if (!line || (*item)->kind == STATEMENT_NOTHING)
            continue;
        translation_remark(translation, (*item)->span, STATUS_EXACT, "never reached; left out");
        first = line < first ? line : first;
        last = line > last ? line : last;
        did_something |= statement_goes_on(*item) && (*item)->kind != STATEMENT_LABEL;
    }
    if (!did_something)
        return;
    Statement *note =
        block_add(program, output, statement_new(program, STATEMENT_NOTHING, (Span){0}));
    array_push(program->arena, &note->comments_before,
               first == last
                   ? arena_format(program->arena, "Left out, as it never runs: line %u", first)
                   : arena_format(program->arena, "Left out, as they never run: lines %u-%u", first,
                                  last));
}

static void prune_block(const Pruning *pruning, Block *block) {
    Program *program = pruning->translation->program;
    Block output = {0};
    for (size_t index = 0; index < block->count;) {
        Statement *statement = block->items[index];
        if (statement->kind == STATEMENT_NOTHING || is_needed(pruning, statement)) {
            prune_block(pruning, &statement->body);
            prune_block(pruning, &statement->otherwise);
            block_add(program, &output, statement);
            index++;
            continue;
        }
        Block dropped = {0};
        while (index < block->count && !is_needed(pruning, block->items[index]))
            block_add(program, &dropped, block->items[index++]);
        /* After a call that never returns, an `end` shows that control does not go on. */
        if (output.count && array_last(&output)->kind != STATEMENT_NOTHING &&
            block_goes_on(&output))
            add_implied_end(program, &output);
        note_dropped_lines(pruning->translation, &dropped, &output);
    }
    *block = output;
}

void prune(Translation *translation) {
    Program *program = translation->program;
    Pruning pruning = {translation, translation_flow(translation), NULL};
    Block all = block_flatten(program->arena, &program->body), reachable = {0};
    array_each (statement, &all)
        if (flow_is_reachable(pruning.flow, *statement) && !(*statement)->body.count &&
            !(*statement)->otherwise.count)
            block_add(program, &reachable, *statement);
    pruning.uses = count_label_uses(program, &reachable);
    prune_block(&pruning, &program->body);
}
