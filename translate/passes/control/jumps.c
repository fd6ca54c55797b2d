/* Shortens chains of jumps, and removes needless jumps and unreachable code. */
#include "translate/passes/control/edit.h"

typedef struct {
    Label *next;            /* an equivalent target for a jump to this label, or NULL */
    const Statement *final; /* a final statement that can replace such a jump, or NULL */
    bool is_followed;
} Destination;

static void note_destinations(Destination *destinations, const Block *block) {
    const Statement *next = NULL;
    Label *neighbour = NULL;
    for (size_t index = block->count; index-- > 0;) {
        const Statement *statement = block->items[index];
        note_destinations(destinations, &statement->body);
        note_destinations(destinations, &statement->otherwise);
        if (statement->kind == STATEMENT_NOTHING)
            continue;
        if (statement->kind != STATEMENT_LABEL) {
            next = statement;
            neighbour = NULL;
            continue;
        }
        Destination *destination = &destinations[statement->label->index];
        destination->next = next && next->kind == STATEMENT_GOTO ? next->label : neighbour;
        destination->final = next && statement_is_final(next) ? next : NULL;
        neighbour = statement->label;
    }
}

/* The end of a chain of jumps; in a cycle, one of its labels. */
static Label *follow_chain(Destination *destinations, Label *start) {
    Label *end = start;
    while (destinations[end->index].next && !destinations[end->index].is_followed) {
        destinations[end->index].is_followed = true;
        end = destinations[end->index].next;
    }
    for (Label *label = start; label != end; label = destinations[label->index].next)
        destinations[label->index].is_followed = false;
    if (destinations[end->index].is_followed)
        destinations[end->index] = (Destination){0};
    while (start != end && destinations[start->index].next) {
        Destination *passed = &destinations[start->index];
        start = passed->next;
        passed->next = end;
    }
    return end;
}

static void shorten_jump(void *destinations, Statement *statement) {
    if (statement->kind != STATEMENT_GOTO)
        return;
    statement->label = follow_chain(destinations, statement->label);
    const Statement *final = ((Destination *)destinations)[statement->label->index].final;
    if (final)
        statement_copy_final(statement, final);
}

typedef struct {
    size_t *uses; /* by Label.index */
    bool has_changed;
} Cleanup;

static bool is_used_label(const Cleanup *cleanup, const Statement *statement) {
    return statement->kind == STATEMENT_ROUTINE ||
           (statement->kind == STATEMENT_LABEL && cleanup->uses[statement->label->index]);
}

static bool is_entered(const Cleanup *cleanup, const Statement *statement) {
    const Block *blocks[] = {&statement->body, &statement->otherwise};
    for (size_t index = 0; index < COUNT_OF(blocks); index++)
        array_each (inner, blocks[index])
            if (is_entered(cleanup, *inner))
                return true;
    return is_used_label(cleanup, statement);
}

static void uncount_jump(void *context, Statement *statement) {
    Cleanup *cleanup = context;
    if (statement->kind == STATEMENT_GOTO)
        cleanup->has_changed |= --cleanup->uses[statement->label->index] == 0;
}

static void drop(Cleanup *cleanup, Statement *statement) {
    block_walk(&(Block){&statement, 1, 1}, uncount_jump, cleanup);
    statement_reset(statement, STATEMENT_NOTHING);
}

static void clean_block(Cleanup *cleanup, const Block *block) {
    Statement *previous = NULL;
    bool is_reached = true;
    array_each (item, block) {
        Statement *statement = *item;
        if (statement->kind == STATEMENT_NOTHING)
            continue;
        bool is_label = statement->kind == STATEMENT_LABEL;
        if (is_label && previous && previous->kind == STATEMENT_GOTO &&
            previous->label == statement->label) {
            drop(cleanup, previous);
            is_reached = true;
        }
        bool is_generated = is_label && statement->label->is_generated;
        if ((!is_reached || is_generated) && !is_entered(cleanup, statement)) {
            drop(cleanup, statement);
            continue;
        }
        clean_block(cleanup, &statement->body);
        clean_block(cleanup, &statement->otherwise);
        is_reached = statement_goes_on(statement);
        previous = is_label ? previous : statement;
    }
}

void drop_needless_jumps(Program *program) {
    enum { MOST_ROUNDS = 4 };
    Cleanup cleanup = {count_label_uses(program, &program->body), true};
    for (int round = 0; round < MOST_ROUNDS && cleanup.has_changed; round++) {
        cleanup.has_changed = false;
        clean_block(&cleanup, &program->body);
    }
    gather_comments(program, &program->body);
}

void shorten_jumps(Program *program) {
    Destination *destinations = arena_new_many(program->arena, Destination, program->labels.count);
    note_destinations(destinations, &program->body);
    block_walk(&program->body, shorten_jump, destinations);
    drop_needless_jumps(program);
}

void gather_comments(Program *program, Block *block) {
    Block output = {0};
    Statement *pending = NULL;
    array_each (item, block) {
        Statement *statement = *item;
        gather_comments(program, &statement->body);
        gather_comments(program, &statement->otherwise);
        if (statement->kind != STATEMENT_NOTHING) {
            if (pending)
                statement_move_comments(program, pending, statement);
            pending = NULL;
            block_add(program, &output, statement);
            continue;
        }
        if (statement->comment)
            array_push(program->arena, &statement->comments_before, statement->comment);
        statement->comment = NULL;
        if (!pending && statement->comments_before.count)
            pending = statement;
        else if (pending)
            array_each (line, &statement->comments_before)
                array_push(program->arena, &pending->comments_before, *line);
    }
    if (pending)
        block_add(program, &output, pending);
    *block = output;
}
