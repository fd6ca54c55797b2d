#include "translate/passes/control/pieces.h"

#include "translate/passes/control/edit.h"

static Statement *new_label(Program *program) {
    return statement_with_label(program, STATEMENT_LABEL, NULL,
                                label_new_generated(program, "onward"));
}

static void start_piece(Pieces *pieces, Statement *head) {
    Program *program = pieces->program;
    size_t *number = arena_new(program->arena, size_t);
    *number = pieces->list.count;
    map_put_pointer(program->arena, &pieces->numbers, head->label, number);
    array_push(program->arena, &pieces->list, (Block){0});
    block_add(program, &array_last(&pieces->list), head);
}

/* If the piece does not fall through, its trailing comments belong to the next label. */
static void end_piece(Pieces *pieces, Statement *head) {
    Program *program = pieces->program;
    Block *piece = &array_last(&pieces->list);
    if (block_goes_on(piece)) {
        build_goto((Builder){program, NULL, piece}, head->label);
        return;
    }
    while (array_last(piece)->kind == STATEMENT_NOTHING)
        statement_move_comments(program, array_pop(piece), head);
}

static void add_piece(Pieces *pieces, Statement *head) {
    end_piece(pieces, head);
    start_piece(pieces, head);
}

static int compare_descending(const void *first, const void *second) {
    return -compare_nodes(first, second);
}

static Digraph graph_of(const Pieces *pieces, bool has_jumps, bool has_calls) {
    Arena *arena = pieces->program->arena;
    Digraph graph = digraph_new(arena, pieces->list.count);
    for (size_t from = 0; from < graph.count; from++) {
        Block all = block_flatten(arena, &pieces->list.items[from]);
        array_each (item, &all) {
            bool counts =
                statement_calls(*item) ? has_calls : has_jumps && (*item)->kind == STATEMENT_GOTO;
            size_t to = counts ? pieces_find(pieces, (*item)->label) : NO_NODE;
            if (to != NO_NODE)
                digraph_connect(&graph, from, to);
        }
        array_sort(&graph.successors[from], compare_descending);
    }
    return graph;
}

Pieces pieces_cut(Program *program, const Block *block, Label *after) {
    Pieces pieces = {.program = program};
    start_piece(&pieces, new_label(program));
    bool needs_cut = false;
    array_each (item, block) {
        Statement *statement = *item;
        if (statement->kind == STATEMENT_LABEL || statement->kind == STATEMENT_ROUTINE) {
            add_piece(&pieces, statement);
            needs_cut = statement->kind == STATEMENT_ROUTINE;
            continue;
        }
        bool is_comment = statement->kind == STATEMENT_NOTHING;
        bool is_closing = statement->kind == STATEMENT_GOTO && needs_cut &&
                          block_goes_on(&array_last(&pieces.list));
        if (needs_cut && !is_comment && !is_closing)
            add_piece(&pieces, new_label(program));
        block_add(program, &array_last(&pieces.list), statement);
        if (!is_comment)
            needs_cut = !statement_goes_on(statement) || statement_jumps_to(statement, NULL);
    }
    if (block_goes_on(&array_last(&pieces.list)))
        block_add(
            program, &array_last(&pieces.list),
            statement_with_label(program, after ? STATEMENT_GOTO : STATEMENT_END, NULL, after));
    pieces.jumps = graph_of(&pieces, true, false);
    return pieces;
}

Label *pieces_label(const Pieces *pieces, size_t number) {
    return pieces->list.items[number].items[0]->label;
}

size_t pieces_find(const Pieces *pieces, const Label *label) {
    const size_t *number = label ? map_get_pointer(&pieces->numbers, label) : NULL;
    return number ? *number : NO_NODE;
}

Block pieces_join(const Pieces *pieces, const VertexList *numbers) {
    Block block = {0};
    array_each (number, numbers)
        block_add_all(pieces->program, &block, &pieces->list.items[*number]);
    return block;
}

Block pieces_join_all(const Pieces *pieces) {
    Block block = {0};
    array_each (piece, &pieces->list)
        block_add_all(pieces->program, &block, piece);
    return block;
}

VertexList pieces_marked(const Pieces *pieces, const bool *marks) {
    VertexList numbers = {0};
    for (size_t number = 0; number < pieces->list.count; number++)
        if (marks[number])
            array_push(pieces->program->arena, &numbers, number);
    return numbers;
}

bool *pieces_new_marks(const Pieces *pieces) {
    return arena_new_many(pieces->program->arena, bool, pieces->list.count);
}

Digraph pieces_with_calls(const Pieces *pieces) {
    return graph_of(pieces, true, true);
}

bool *pieces_called(const Pieces *pieces) {
    Digraph calls = graph_of(pieces, false, true);
    bool *is_called = pieces_new_marks(pieces);
    for (size_t number = 0; number < calls.count; number++)
        is_called[number] = calls.predecessors[number].count > 0;
    return is_called;
}

Block pieces_copy(const Pieces *pieces, const VertexList *numbers, Map *renamed) {
    Block original = pieces_join(pieces, numbers);
    return block_copy_relabelled(pieces->program, &original, renamed);
}

static void redirect_jump(void *renamed, Statement *statement) {
    if (statement->kind == STATEMENT_GOTO && map_get_pointer(renamed, statement->label))
        statement->label = map_get_pointer(renamed, statement->label);
}

void block_redirect(const Block *block, const Map *renamed) {
    block_walk(block, redirect_jump, (Map *)renamed);
}

void build_dispatch(Builder out, Variable *state, const LabelList *labels) {
    for (size_t number = 1; number < labels->count; number++)
        build_goto(
            build_case(&out, variable_compare(out.program, state, OPERATOR_EQUAL, (int64_t)number)),
            labels->items[number - 1]);
    build_goto(out, array_last(labels));
}

void build_state(Builder out, Variable *state, size_t number, const Label *label) {
    if ((int64_t)number > type_maximum(state->type))
        state->type = TYPE_WORD;
    Statement *store = build_set(out, state, (int64_t)number);
    if (!label->is_generated)
        store->comment = arena_format(out.program->arena, "on to %s", label->name);
}
