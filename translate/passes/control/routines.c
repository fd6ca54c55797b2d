/*
 * Sorts a program of labels into its main program and closed routines.
 *
 * A piece is a head if it is called, or if no one routine leads to it: a shared tail. Every other
 * piece belongs to the head that dominates it, so a jump between routines always leads to a head,
 * and becomes a call and a return. Heads that jump to each other in a cycle would fill the stack
 * that way. Each of them gets a copy of the whole cycle, or, if it is large, a number that tells
 * one shared routine where to start.
 */
#include "translate/passes/control/arrange.h"
#include "translate/passes/control/edit.h"
#include "translate/passes/control/pieces.h"

/* The most statements that are copied to spare a state variable. */
enum { MOST_COPIED = 60 };

typedef struct {
    Translation *translation;
    Program *program;
    Pieces pieces;
    bool *is_called;
    size_t *heads;     /* by piece; NO_NODE if it never runs */
    VertexList *owned; /* by head: its pieces */
    Digraph tails;     /* the jumps between heads */
    Components cycles; /* of `tails` */
    Block *routines;   /* by head: what is written in its place */
    size_t head;       /* the one being written */
} Sorting;

static void find_heads(Sorting *sorting) {
    Arena *arena = sorting->program->arena;
    const Digraph *jumps = &sorting->pieces.jumps;
    Digraph paths = pieces_with_calls(&sorting->pieces);
    bool *may_run = pieces_new_marks(&sorting->pieces);
    digraph_mark(&paths, 0, NULL, may_run);

    size_t root = jumps->count;
    Digraph graph = digraph_new(arena, root + 1);
    for (size_t piece = 0; piece < root; piece++) {
        if (may_run[piece] && (piece == 0 || sorting->is_called[piece]))
            digraph_connect(&graph, root, piece);
        array_each (next, &jumps->successors[piece])
            digraph_connect(&graph, piece, *next);
    }
    size_t *heads = sorting->heads = digraph_dominators(&graph, root);
    VertexList order = digraph_postorder(&graph, root);
    for (size_t rank = order.count - 1; rank-- > 0;) {
        size_t piece = order.items[rank];
        heads[piece] = heads[piece] == root ? piece : heads[heads[piece]];
    }
}

static void find_cycles(Sorting *sorting) {
    Arena *arena = sorting->program->arena;
    const Digraph *jumps = &sorting->pieces.jumps;
    sorting->owned = arena_new_many(arena, VertexList, jumps->count);
    sorting->tails = digraph_new(arena, jumps->count);
    for (size_t piece = 0; piece < jumps->count; piece++) {
        size_t head = sorting->heads[piece];
        if (head == NO_NODE)
            continue;
        array_push(arena, &sorting->owned[head], piece);
        array_each (next, &jumps->successors[piece])
            if (sorting->heads[*next] != head)
                digraph_connect(&sorting->tails, head, *next);
    }
    sorting->cycles = digraph_components(&sorting->tails);
}

static void close_statement(void *context, Statement *statement, Builder out) {
    Sorting *sorting = context;
    build_keep(out, statement);
    size_t to = statement->kind == STATEMENT_GOTO ? pieces_find(&sorting->pieces, statement->label)
                                                  : NO_NODE;
    if (to != NO_NODE &&
        sorting->cycles.of[sorting->heads[to]] != sorting->cycles.of[sorting->head]) {
        statement->kind = STATEMENT_CALL;
        statement = build_statement(out, STATEMENT_RETURN);
    }
    if (statement->kind == STATEMENT_RETURN && sorting->head == 0) {
        statement_reset(statement, STATEMENT_FAULT);
        statement->text = RETURN_WITHOUT_CALL;
    }
}

static Statement *add_routine(Sorting *sorting, size_t head, Label *label) {
    Builder out = {sorting->program, NULL, &sorting->routines[head]};
    Statement *routine = build_statement(out, STATEMENT_ROUTINE);
    routine->label = label;
    routine->is_continuation = false;
    routine_new(sorting->program, label);
    return routine;
}

/* The routine takes over the head's label and its comments. */
static Statement *add_routine_for(Sorting *sorting, size_t head, Statement *label) {
    Statement *routine = add_routine(sorting, head, pieces_label(&sorting->pieces, head));
    routine->span = label->span;
    statement_move_comments(sorting->program, label, routine);
    return routine;
}

static void write_copy(Sorting *sorting, size_t head, const VertexList *numbers) {
    Program *program = sorting->program;
    Map renamed = {0};
    Block copy = pieces_copy(&sorting->pieces, numbers, &renamed);
    Label *start = map_get_pointer(&renamed, pieces_label(&sorting->pieces, head));
    start->is_generated = true;
    array_each (statement, &copy) {
        if ((*statement)->kind != STATEMENT_LABEL || (*statement)->label != start)
            continue;
        Statement *routine = add_routine_for(sorting, head, *statement);
        build_goto((Builder){program, NULL, &routine->body}, start);
        block_add_all(program, &routine->body, &copy);
    }
}

static void write_shared(Sorting *sorting, const VertexList *entries, const VertexList *numbers) {
    Program *program = sorting->program;
    Variable *entry = variable_new_temporary(program, "entry", TYPE_BYTE);
    entry->comment = "where a routine with several entries starts";
    sorting->translation->uses_state_variable = true;
    Label *shared = label_new_generated(
        program, arena_format(program->arena, "%s_shared",
                              pieces_label(&sorting->pieces, entries->items[0])->name));
    array_each (head, entries) {
        Statement *label = sorting->pieces.list.items[*head].items[0];
        Statement *routine = add_routine_for(sorting, *head, label);
        build_state((Builder){program, label, &routine->body}, entry,
                    (size_t)(head - entries->items) + 1, shared);
        build_call((Builder){program, label, &routine->body}, shared, NULL);
    }
    Map renamed = {0};
    Block copy = pieces_copy(&sorting->pieces, numbers, &renamed);
    LabelList starts = {0};
    array_each (head, entries)
        array_push(program->arena, &starts,
                   map_get_pointer(&renamed, pieces_label(&sorting->pieces, *head)));
    Statement *routine = add_routine(sorting, array_last(entries), shared);
    build_dispatch((Builder){program, NULL, &routine->body}, entry, &starts);
    block_add_all(program, &routine->body, &copy);
}

static bool is_entry(const Sorting *sorting, size_t head) {
    array_each (from, &sorting->tails.predecessors[head])
        if (sorting->cycles.of[*from] != sorting->cycles.of[head])
            return true;
    return sorting->is_called[head];
}

static void write_cycle(Sorting *sorting, const VertexList *cycle) {
    Arena *arena = sorting->program->arena;
    VertexList numbers = {0}, entries = {0};
    size_t size = 0;
    array_each (head, cycle) {
        sorting->head = *head;
        if (is_entry(sorting, *head))
            array_push(arena, &entries, *head);
        array_each (piece, &sorting->owned[*head]) {
            block_rebuild(sorting->program, &sorting->pieces.list.items[*piece], close_statement,
                          sorting);
            size += block_size(&sorting->pieces.list.items[*piece]);
            array_push(arena, &numbers, *piece);
        }
    }
    if (!numbers.count)
        return;
    size_t first = cycle->items[0];
    if (first == 0 || sorting->pieces.list.items[first].items[0]->kind == STATEMENT_ROUTINE)
        sorting->routines[first] = pieces_join(&sorting->pieces, &numbers);
    else if (entries.count > 1 && size * (entries.count - 1) > MOST_COPIED)
        write_shared(sorting, &entries, &numbers);
    else
        array_each (head, &entries)
            write_copy(sorting, *head, &numbers);
}

void separate_routines(Translation *translation) {
    Program *program = translation->program;
    Sorting sorting = {translation, program, .pieces = pieces_cut(program, &program->body, NULL)};
    sorting.is_called = pieces_called(&sorting.pieces);
    sorting.routines = arena_new_many(program->arena, Block, sorting.pieces.list.count);
    find_heads(&sorting);
    find_cycles(&sorting);
    array_each (cycle, &sorting.cycles.members)
        write_cycle(&sorting, cycle);
    program->body = (Block){0};
    for (size_t head = 0; head < sorting.pieces.list.count; head++)
        block_add_all(program, &program->body, &sorting.routines[head]);
    drop_idle_jumps(program);
}
