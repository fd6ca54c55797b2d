/*
 * Splits a program of labels into its main program and routines with no jumps between them.
 *
 * A piece is a head if it is called, or if several routines jump to it (a shared tail). Every other
 * piece belongs to the head that dominates it, so a jump between routines always leads to a head,
 * and becomes a call and a return. Heads that jump to each other in a cycle would fill the stack
 * that way. Each of them gets a copy of the whole cycle, or, if it is large, a number that tells
 * one shared routine where to start.
 */
#include "translate/passes/control/arrange.h"
#include "translate/passes/control/edit.h"
#include "translate/passes/control/pieces.h"

/* The most statements that are copied to avoid a state variable. */
enum { MOST_COPIED = 60 };

typedef struct {
    Translation *translation;
    Program *program;
    Pieces pieces;
    bool *is_called;
    size_t *heads;      /* by piece; NO_NODE if it never runs */
    VertexList *owned;  /* by head: its pieces */
    Digraph tail_calls; /* the jumps between heads */
    Components cycles;  /* of `tail_calls` */
    Block *routines;    /* by head: what is written in its place */
    size_t head;        /* the one being written */
} Partition;

static void find_heads(Partition *partition) {
    Arena *arena = partition->program->arena;
    const Digraph *jumps = &partition->pieces.jumps;
    Digraph paths = pieces_with_calls(&partition->pieces);
    bool *may_run = pieces_new_marks(&partition->pieces);
    digraph_mark(&paths, 0, NULL, may_run);

    size_t root = jumps->count;
    Digraph graph = digraph_new(arena, root + 1);
    for (size_t piece = 0; piece < root; piece++) {
        if (may_run[piece] && (piece == 0 || partition->is_called[piece]))
            digraph_connect(&graph, root, piece);
        array_each (next, &jumps->successors[piece])
            digraph_connect(&graph, piece, *next);
    }
    size_t *heads = partition->heads = digraph_dominators(&graph, root);
    VertexList order = digraph_postorder(&graph, root);
    for (size_t rank = order.count - 1; rank-- > 0;) {
        size_t piece = order.items[rank];
        heads[piece] = heads[piece] == root ? piece : heads[heads[piece]];
    }
}

static void find_cycles(Partition *partition) {
    Arena *arena = partition->program->arena;
    const Digraph *jumps = &partition->pieces.jumps;
    partition->owned = arena_new_many(arena, VertexList, jumps->count);
    partition->tail_calls = digraph_new(arena, jumps->count);
    for (size_t piece = 0; piece < jumps->count; piece++) {
        size_t head = partition->heads[piece];
        if (head == NO_NODE)
            continue;
        array_push(arena, &partition->owned[head], piece);
        array_each (next, &jumps->successors[piece])
            if (partition->heads[*next] != head)
                digraph_connect(&partition->tail_calls, head, *next);
    }
    partition->cycles = digraph_components(&partition->tail_calls);
}

static void rewrite_exit(void *context, Statement *statement, Builder out) {
    Partition *partition = context;
    build_keep(out, statement);
    size_t to = statement->kind == STATEMENT_GOTO
                    ? pieces_find(&partition->pieces, statement->label)
                    : NO_NODE;
    if (to != NO_NODE &&
        partition->cycles.of[partition->heads[to]] != partition->cycles.of[partition->head]) {
        statement->kind = STATEMENT_CALL;
        statement = build_statement(out, STATEMENT_RETURN);
    }
    if (statement->kind == STATEMENT_RETURN && partition->head == 0) {
        statement_reset(statement, STATEMENT_FAULT);
        statement->text = RETURN_WITHOUT_CALL;
    }
}

static Statement *add_routine(Partition *partition, size_t head, Label *label) {
    Builder out = {partition->program, NULL, &partition->routines[head]};
    Statement *routine = build_statement(out, STATEMENT_ROUTINE);
    routine->label = label;
    routine->is_continuation = false;
    routine_new(partition->program, label);
    return routine;
}

/* The routine takes over the head's label and its comments. */
static Statement *add_routine_for(Partition *partition, size_t head, Statement *label) {
    Statement *routine = add_routine(partition, head, pieces_label(&partition->pieces, head));
    routine->span = label->span;
    statement_move_comments(partition->program, label, routine);
    return routine;
}

static void write_copy(Partition *partition, size_t head, const VertexList *numbers) {
    Program *program = partition->program;
    Map renamed = {0};
    Block copy = pieces_copy(&partition->pieces, numbers, &renamed);
    Label *start = map_get_pointer(&renamed, pieces_label(&partition->pieces, head));
    start->is_generated = true;
    array_each (statement, &copy) {
        if ((*statement)->kind != STATEMENT_LABEL || (*statement)->label != start)
            continue;
        Statement *routine = add_routine_for(partition, head, *statement);
        build_goto((Builder){program, NULL, &routine->body}, start);
        block_add_all(program, &routine->body, &copy);
    }
}

static void write_shared(Partition *partition, const VertexList *entries,
                         const VertexList *numbers) {
    Program *program = partition->program;
    Variable *entry = variable_new_temporary(program, "entry", TYPE_BYTE);
    entry->comment = "where a routine with several entries starts";
    partition->translation->uses_state_variable = true;
    Label *shared = label_new_generated(
        program, arena_format(program->arena, "%s_shared",
                              pieces_label(&partition->pieces, entries->items[0])->name));
    array_each (head, entries) {
        Statement *label = partition->pieces.list.items[*head].items[0];
        Statement *routine = add_routine_for(partition, *head, label);
        build_state((Builder){program, label, &routine->body}, entry,
                    (size_t)(head - entries->items) + 1, shared);
        build_call((Builder){program, label, &routine->body}, shared, NULL);
    }
    Map renamed = {0};
    Block copy = pieces_copy(&partition->pieces, numbers, &renamed);
    LabelList starts = {0};
    array_each (head, entries)
        array_push(program->arena, &starts,
                   map_get_pointer(&renamed, pieces_label(&partition->pieces, *head)));
    Statement *routine = add_routine(partition, array_last(entries), shared);
    build_dispatch((Builder){program, NULL, &routine->body}, entry, &starts);
    block_add_all(program, &routine->body, &copy);
}

static bool is_entry(const Partition *partition, size_t head) {
    array_each (from, &partition->tail_calls.predecessors[head])
        if (partition->cycles.of[*from] != partition->cycles.of[head])
            return true;
    return partition->is_called[head];
}

static void write_cycle(Partition *partition, const VertexList *cycle) {
    Arena *arena = partition->program->arena;
    VertexList numbers = {0}, entries = {0};
    size_t size = 0;
    array_each (head, cycle) {
        partition->head = *head;
        if (is_entry(partition, *head))
            array_push(arena, &entries, *head);
        array_each (piece, &partition->owned[*head]) {
            block_rebuild(partition->program, &partition->pieces.list.items[*piece], rewrite_exit,
                          partition);
            size += block_size(&partition->pieces.list.items[*piece]);
            array_push(arena, &numbers, *piece);
        }
    }
    if (!numbers.count)
        return;
    size_t first = cycle->items[0];
    if (first == 0 || partition->pieces.list.items[first].items[0]->kind == STATEMENT_ROUTINE)
        partition->routines[first] = pieces_join(&partition->pieces, &numbers);
    else if (entries.count > 1 && size * (entries.count - 1) > MOST_COPIED)
        write_shared(partition, &entries, &numbers);
    else
        array_each (head, &entries)
            write_copy(partition, *head, &numbers);
}

void separate_routines(Translation *translation) {
    Program *program = translation->program;
    Partition partition = {translation, program,
                           .pieces = pieces_cut(program, &program->body, NULL)};
    partition.is_called = pieces_called(&partition.pieces);
    partition.routines = arena_new_many(program->arena, Block, partition.pieces.list.count);
    find_heads(&partition);
    find_cycles(&partition);
    array_each (cycle, &partition.cycles.members)
        write_cycle(&partition, cycle);
    program->body = (Block){0};
    for (size_t head = 0; head < partition.pieces.list.count; head++)
        block_add_all(program, &program->body, &partition.routines[head]);
    drop_needless_jumps(program);
}
