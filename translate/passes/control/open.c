/* Opens blocks into labels and jumps. */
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

static void add_jump_unless(Program *program, Block *output, const Statement *origin,
                            Expression *condition, Label *label) {
    Statement *test = add_if(program, output, origin, expression_negate(program, condition));
    add_labelled(program, &test->body, origin, STATEMENT_GOTO, label);
}

static void open_conditional(Program *program, Statement *statement, Block *output) {
    Label *otherwise = label_new_generated(program, "otherwise");
    Label *done = label_new_generated(program, "done");
    add_jump_unless(program, output, statement, statement->condition, otherwise);
    block_add_all(program, output, &statement->body);
    if (statement->otherwise.count && block_goes_on(&statement->body))
        add_labelled(program, output, statement, STATEMENT_GOTO, done);
    add_labelled(program, output, statement, STATEMENT_LABEL, otherwise);
    block_add_all(program, output, &statement->otherwise);
    add_labelled(program, output, statement, STATEMENT_LABEL, done);
}

static void open_loop(Program *program, Statement *loop, const Statement *closing, Block *output) {
    Label *again = label_new_generated(program, "again");
    Label *done = label_new_generated(program, "done");
    loop_redirect(loop, STATEMENT_BREAK, done);
    add_labelled(program, output, loop, STATEMENT_LABEL, again);
    if (loop->condition)
        add_jump_unless(program, output, loop, loop->condition, done);
    block_add_all(program, output, &loop->body);
    if (!loop->until)
        add_labelled(program, output, closing, STATEMENT_GOTO, again);
    else if (!loop_runs_once(loop))
        add_jump_unless(program, output, closing, loop->until, again);
    add_labelled(program, output, closing, STATEMENT_LABEL, done);
}

void statement_open(Program *program, Statement *statement, Block *output) {
    size_t first = output->count;
    Statement closing = {.span =
                             statement->end_span.source ? statement->end_span : statement->span};
    if (statement->kind == STATEMENT_IF) {
        open_conditional(program, statement, output);
    } else if (statement->kind == STATEMENT_LOOP) {
        open_loop(program, statement, &closing, output);
    } else {
        add_labelled(program, output, statement, STATEMENT_LABEL, statement->label);
        block_add_all(program, output, &statement->body);
        if (block_goes_on(&statement->body))
            add_plain(program, output, &closing, STATEMENT_RETURN);
    }
    statement_move_comments(program, statement, output->items[first]);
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
} Search;

static void widen(Extent *extent, Extent more) {
    extent->first = more.first < extent->first ? more.first : extent->first;
    extent->last = more.last > extent->last ? more.last : extent->last;
}

static void note_uses(void *context, Statement *statement) {
    Search *search = context;
    search->position++;
    size_t from = statement_calls(statement) ? 0 : search->position;
    LabelList targets = statement_targets(search->program->arena, statement);
    array_each (label, &targets)
        widen(&search->uses[(*label)->index], (Extent){from, from});
}

/* Widens `uses` by those of the block's labels, and tells whether any lies outside the block. */
static bool is_entered(Search *search, const Block *block, Extent *uses) {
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
    Search search = {program,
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

typedef struct {
    Translation *translation;
    Map entered;
} Opening;

static void open_if_entered(void *context, Statement *statement, Block *output) {
    Opening *opening = context;
    Program *program = opening->translation->program;
    Block plain = {0};
    if (statement->kind == STATEMENT_FOR && map_get_pointer(&opening->entered, statement))
        for_to_loop(opening->translation, statement, &plain);
    const Block *parts = plain.count ? &plain : &(Block){&statement, 1, 1};
    array_each (part, parts) {
        if (map_get_pointer(&opening->entered, *part))
            statement_open(program, *part, output);
        else
            block_add(program, output, *part);
    }
}

void open_entered_blocks(Translation *translation) {
    Program *program = translation->program;
    Opening opening = {translation, find_entered_blocks(program, &program->body)};
    if (opening.entered.count)
        block_rewrite(&program->body, open_if_entered, &opening);
}
