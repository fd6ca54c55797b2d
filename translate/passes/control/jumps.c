/* Shortens chains of jumps, and removes needless jumps and unreachable code. */
#include "translate/passes/control/edit.h"

typedef struct {
    Label *next;            /* where a jump here may as well lead, or NULL */
    const Statement *final; /* what it may as well do, or NULL */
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
static Label *follow(Destination *destinations, Label *start) {
    Label *end = start;
    while (destinations[end->index].next && !destinations[end->index].is_followed) {
        destinations[end->index].is_followed = true;
        end = destinations[end->index].next;
    }
    Label *last = end;
    for (Label *label = start; label != last; label = destinations[label->index].next)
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
    statement->label = follow(destinations, statement->label);
    const Statement *final = ((Destination *)destinations)[statement->label->index].final;
    if (final)
        statement_imitate(statement, final);
}

typedef struct {
    Program *program;
    size_t *uses;
    bool has_changed;
} Sweep;

static bool is_used_label(const Sweep *sweep, const Statement *statement) {
    return statement->kind == STATEMENT_ROUTINE ||
           (statement->kind == STATEMENT_LABEL && sweep->uses[statement->label->index]);
}

static bool is_entered(const Sweep *sweep, const Statement *statement) {
    const Block *blocks[] = {&statement->body, &statement->otherwise};
    for (size_t index = 0; index < COUNT_OF(blocks); index++)
        array_each (inner, blocks[index])
            if (is_entered(sweep, *inner))
                return true;
    return is_used_label(sweep, statement);
}

static void forget_jump(void *context, Statement *statement) {
    Sweep *sweep = context;
    if (statement->kind == STATEMENT_GOTO)
        sweep->has_changed |= --sweep->uses[statement->label->index] == 0;
}

static void drop(Sweep *sweep, Statement *statement) {
    block_walk(&(Block){&statement, 1, 1}, forget_jump, sweep);
    statement_reset(statement, STATEMENT_NOTHING);
}

static void sweep_block(Sweep *sweep, const Block *block) {
    Statement *previous = NULL;
    bool is_reached = true;
    array_each (item, block) {
        Statement *statement = *item;
        if (statement->kind == STATEMENT_NOTHING)
            continue;
        bool is_label = statement->kind == STATEMENT_LABEL;
        if (is_label && previous && previous->kind == STATEMENT_GOTO &&
            previous->label == statement->label) {
            drop(sweep, previous);
            is_reached = true;
        }
        bool is_idle = is_label && statement->label->is_generated;
        if ((!is_reached || is_idle) && !is_entered(sweep, statement)) {
            drop(sweep, statement);
            continue;
        }
        sweep_block(sweep, &statement->body);
        sweep_block(sweep, &statement->otherwise);
        is_reached = statement_goes_on(statement);
        previous = is_label ? previous : statement;
    }
}

void drop_idle_jumps(Program *program) {
    enum { MOST_ROUNDS = 4 };
    Sweep sweep = {program, count_label_uses(program, &program->body), true};
    for (int round = 0; round < MOST_ROUNDS && sweep.has_changed; round++) {
        sweep.has_changed = false;
        sweep_block(&sweep, &program->body);
    }
    gather_comments(program, &program->body);
}

void shorten_jumps(Program *program) {
    Destination *destinations = arena_new_many(program->arena, Destination, program->labels.count);
    note_destinations(destinations, &program->body);
    block_walk(&program->body, shorten_jump, destinations);
    drop_idle_jumps(program);
}

static void gather_in(Program *program, Block *block) {
    Block output = {0};
    Statement *waiting = NULL;
    array_each (item, block) {
        Statement *statement = *item;
        if (statement->kind != STATEMENT_NOTHING) {
            if (waiting)
                statement_move_comments(program, waiting, statement);
            waiting = NULL;
            block_add(program, &output, statement);
            continue;
        }
        if (statement->comment)
            array_push(program->arena, &statement->comments_before, statement->comment);
        statement->comment = NULL;
        if (!waiting && statement->comments_before.count)
            waiting = statement;
        else if (waiting)
            array_each (line, &statement->comments_before)
                array_push(program->arena, &waiting->comments_before, *line);
    }
    if (waiting)
        block_add(program, &output, waiting);
    *block = output;
}

void gather_comments(Program *program, Block *block) {
    array_each (statement, block) {
        gather_comments(program, &(*statement)->body);
        gather_comments(program, &(*statement)->otherwise);
    }
    gather_in(program, block);
}
