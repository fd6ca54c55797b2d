/* Lowers blocks to labels and jumps, and finds the blocks that are entered from outside. */
#include "translate/passes/control/edit.h"

typedef struct {
    const Statement *loop;
    StatementKind kind;
    Label *label;
} Redirection;

static void redirect(void *context, Statement *statement) {
    const Redirection *redirection = context;
    if (statement->kind != redirection->kind || statement->loop != redirection->loop)
        return;
    statement_reset(statement, STATEMENT_GOTO);
    statement->label = redirection->label;
}

void loop_redirect(Statement *loop, StatementKind kind, Label *label) {
    block_walk(&loop->body, redirect, &(Redirection){loop, kind, label});
}

static void add_jump_unless(Builder out, Expression *condition, Label *label) {
    build_goto(build_if(out, expression_negate(out.program, condition)), label);
}

static void open_conditional(Builder out, Statement *statement) {
    Label *otherwise = label_new_generated(out.program, "otherwise");
    Label *done = label_new_generated(out.program, "done");
    add_jump_unless(out, statement->condition, otherwise);
    build_all(out, &statement->body);
    if (statement->otherwise.count && block_goes_on(&statement->body))
        build_goto(out, done);
    build_label(out, otherwise);
    build_all(out, &statement->otherwise);
    build_label(out, done);
}

static void open_loop(Builder out, Builder closing, Statement *loop) {
    Label *again = label_new_generated(out.program, "again");
    Label *done = label_new_generated(out.program, "done");
    loop_redirect(loop, STATEMENT_BREAK, done);
    build_label(out, again);
    if (loop->condition)
        add_jump_unless(out, loop->condition, done);
    build_all(out, &loop->body);
    if (!loop->until)
        build_goto(closing, again);
    else if (!loop_runs_once(loop))
        add_jump_unless(closing, loop->until, again);
    build_label(closing, done);
}

void statement_open(Builder out, Statement *statement) {
    size_t first = out.output->count;
    Statement end = {.span = statement->end_span.source ? statement->end_span : statement->span};
    Builder closing = builder_for(out, &end);
    if (statement->kind == STATEMENT_IF) {
        open_conditional(out, statement);
    } else if (statement->kind == STATEMENT_LOOP) {
        open_loop(out, closing, statement);
    } else {
        build_label(out, statement->label);
        build_all(out, &statement->body);
        if (block_goes_on(&statement->body))
            build_statement(closing, STATEMENT_RETURN);
    }
    statement_move_comments(out.program, statement, out.output->items[first]);
}

/* Positions count statements in source order from 1. A call comes from position 0. */
typedef struct {
    size_t first, last;
} Extent;

static const Extent no_extent = {SIZE_MAX, 0};

typedef struct {
    Program *program;
    Extent *uses; /* by Label.index */
    size_t position;
    Map entered;
} EntrySearch;

static void widen(Extent *extent, Extent more) {
    extent->first = more.first < extent->first ? more.first : extent->first;
    extent->last = more.last > extent->last ? more.last : extent->last;
}

static void note_uses(void *context, Statement *statement) {
    EntrySearch *search = context;
    search->position++;
    size_t from = statement_calls(statement) ? 0 : search->position;
    LabelList targets = statement_targets(search->program->arena, statement);
    array_each (label, &targets)
        widen(&search->uses[(*label)->index], (Extent){from, from});
}

/* Adds the uses of the block's labels to `uses`; returns whether any is outside the block. */
static bool is_entered(EntrySearch *search, const Block *block, Extent *uses) {
    size_t start = search->position;
    Extent own = no_extent;
    array_each (item, block) {
        Statement *statement = *item;
        search->position++;
        if (statement->kind == STATEMENT_LABEL)
            widen(&own, search->uses[statement->label->index]);
        bool has_entry = is_entered(search, &statement->body, &own);
        if (is_entered(search, &statement->otherwise, &own) || has_entry)
            map_put_pointer(search->program->arena, &search->entered, statement, statement);
    }
    widen(uses, own);
    return own.first <= start || own.last > search->position;
}

Map find_entered_blocks(Program *program, const Block *block) {
    EntrySearch search = {program,
                          .uses = arena_new_many(program->arena, Extent, program->labels.count)};
    for (size_t index = 0; index < program->labels.count; index++)
        search.uses[index] = no_extent;
    array_each (task, &program->tasks)
        if (*task)
            search.uses[(*task)->index].first = 0;
    block_walk(block, note_uses, &search);
    search.position = 0;
    Extent all = no_extent;
    is_entered(&search, block, &all);
    return search.entered;
}

static void open_if_entered(void *entered, Statement *statement, Builder out) {
    Block plain = {0};
    if (statement->kind == STATEMENT_FOR && map_get_pointer(entered, statement))
        for_to_loop(builder_into(out, &plain), statement);
    const Block *parts = plain.count ? &plain : &(Block){&statement, 1, 1};
    array_each (part, parts) {
        if (map_get_pointer(entered, *part))
            statement_open(builder_for(out, *part), *part);
        else
            build_keep(out, *part);
    }
}

void open_entered_blocks(Translation *translation) {
    Program *program = translation->program;
    Map entered = find_entered_blocks(program, &program->body);
    if (entered.count)
        block_rebuild(program, &program->body, open_if_entered, &entered);
}
