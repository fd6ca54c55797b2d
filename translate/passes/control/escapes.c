/*
 * An escape is a jump from a subroutine back into the program that calls it. A circular call stack
 * tolerates this, but any other overflows. So the subroutine sets a variable and returns, as do its
 * callers, and the outermost caller makes the jump.
 *
 * "Outer" pieces are those of the main program from which no `return` can be reached.
 */
#include "translate/passes/control/control.h"
#include "translate/passes/control/edit.h"
#include "translate/passes/control/pieces.h"

typedef struct {
    Translation *translation;
    Program *program;
    Pieces pieces;
    Digraph paths;     /* jumps and calls */
    Components cycles; /* of `paths` */
    bool *may_return, *is_outer;
    size_t piece; /* the one being rewritten */

    Variable *escape;
    VertexList targets;    /* the outer pieces that escapes lead to */
    size_t *target_number; /* by piece, from 1 */
    VertexList *escapes; /* by piece: the numbers of the targets that a call of it may escape to */
} Escapes;

static void build_graphs(Escapes *escapes) {
    Pieces *pieces = &escapes->pieces;
    *pieces = pieces_cut(escapes->program, &escapes->program->body, NULL);
    escapes->paths = pieces_with_calls(pieces);
    escapes->cycles = digraph_components(&escapes->paths);
    escapes->may_return = pieces_new_marks(pieces);
    Digraph backward = digraph_reversed(&pieces->jumps);
    for (size_t piece = 0; piece < pieces->list.count; piece++) {
        const Block *block = &pieces->list.items[piece];
        if (block->items[0]->kind == STATEMENT_ROUTINE || block_has(block, STATEMENT_RETURN))
            digraph_mark(&backward, piece, NULL, escapes->may_return);
    }
}

static bool is_recursive_call(const Escapes *escapes, const Components *cycles, size_t piece,
                              const Statement *statement) {
    return statement->kind == STATEMENT_CALL &&
           cycles->of[pieces_find(&escapes->pieces, statement->label)] == cycles->of[piece];
}

static bool has_recursive_call(const Escapes *escapes, const Components *cycles, size_t piece) {
    Block all = block_flatten(escapes->program->arena, &escapes->pieces.list.items[piece]);
    array_each (statement, &all)
        if (is_recursive_call(escapes, cycles, piece, *statement))
            return true;
    return false;
}

/* Turns recursive calls that never return into jumps. Returns whether any call was recursive. */
static bool replace_nonreturning_calls(Escapes *escapes, bool *has_replaced) {
    bool has_cycles = false;
    for (size_t piece = 0; piece < escapes->pieces.list.count; piece++) {
        Block all = block_flatten(escapes->program->arena, &escapes->pieces.list.items[piece]);
        array_each (item, &all) {
            Statement *call = *item;
            if (!is_recursive_call(escapes, &escapes->cycles, piece, call) || call->label->routine)
                continue;
            has_cycles = true;
            if (all.items[0]->kind != STATEMENT_ROUTINE &&
                !escapes->may_return[pieces_find(&escapes->pieces, call->label)]) {
                call->kind = STATEMENT_GOTO;
                *has_replaced = true;
            }
        }
    }
    return has_cycles;
}

static void fault_on_return(void *context, Statement *statement) {
    (void)context;
    if (statement->kind != STATEMENT_RETURN)
        return;
    statement_reset(statement, STATEMENT_FAULT);
    statement->text = RETURN_WITHOUT_CALL;
}

/* Gives the main program its own copy of the code from which it can reach a `return`. */
static void separate_main(Escapes *escapes) {
    const Pieces *pieces = &escapes->pieces;
    bool *is_own = pieces_new_marks(pieces), *is_copied = pieces_new_marks(pieces);
    digraph_mark(&pieces->jumps, 0, pieces_called(pieces), is_own);
    digraph_mark(&pieces->jumps, 0, NULL, is_copied);
    VertexList callers = {0};
    bool is_needed = false;
    for (size_t piece = 0; piece < pieces->list.count; piece++) {
        is_copied[piece] &= escapes->may_return[piece];
        if ((is_own[piece] || !escapes->may_return[piece]) &&
            has_recursive_call(escapes, &escapes->cycles, piece)) {
            is_needed = true;
            if (is_copied[piece])
                array_push(escapes->program->arena, &callers, piece);
        }
    }
    if (!is_needed)
        return;
    Map renamed = {0}, entries = {0};
    VertexList copied = pieces_marked(pieces, is_copied);
    Block body = pieces_copy(pieces, &copied, &renamed), rest = pieces_join_all(pieces);
    block_walk(&body, fault_on_return, NULL);
    array_each (piece, &callers) {
        Label *label = pieces_label(pieces, *piece);
        map_put_pointer(escapes->program->arena, &entries, label, map_get_pointer(&renamed, label));
        translation_remark(escapes->translation, block_last(&pieces->list.items[*piece])->span,
                           STATUS_ADAPTED,
                           "a subroutine jumps back into this code, and its call is then "
                           "forgotten: a later return without a gosub stops the program");
    }
    block_redirect(&rest, &entries);
    block_add_all(escapes->program, &body, &rest);
    escapes->program->body = body;
    build_graphs(escapes);
}

/* An endless loop that only a subroutine leads to is also outer if it calls that subroutine. */
static void find_outer_pieces(Escapes *escapes) {
    const Pieces *pieces = &escapes->pieces;
    escapes->is_outer = pieces_new_marks(pieces);
    if (!escapes->may_return[0])
        digraph_mark(&pieces->jumps, 0, NULL, escapes->is_outer);
    Digraph inner = digraph_new(escapes->program->arena, pieces->list.count);
    for (size_t piece = 0; piece < inner.count; piece++)
        array_each (next, &escapes->paths.successors[piece])
            if (!escapes->is_outer[*next])
                digraph_connect(&inner, piece, *next);
    Components cycles = digraph_components(&inner);
    for (size_t piece = 0; piece < inner.count; piece++)
        if (!escapes->may_return[piece] && has_recursive_call(escapes, &cycles, piece))
            digraph_mark(&pieces->jumps, piece, NULL, escapes->is_outer);
}

static bool is_escape(const Escapes *escapes, size_t from, size_t to) {
    return to != NO_NODE && !escapes->is_outer[from] && escapes->is_outer[to] &&
           escapes->cycles.of[from] == escapes->cycles.of[to];
}

static void find_targets(Escapes *escapes) {
    Arena *arena = escapes->program->arena;
    size_t count = escapes->pieces.list.count;
    Digraph backward = digraph_reversed(&escapes->paths);
    escapes->target_number = arena_new_many(arena, size_t, count);
    escapes->escapes = arena_new_many(arena, VertexList, count);
    for (size_t target = 0; target < count; target++) {
        bool *leads_here = NULL;
        array_each (from, &escapes->pieces.jumps.predecessors[target]) {
            if (!is_escape(escapes, *from, target))
                continue;
            leads_here = leads_here ? leads_here : pieces_new_marks(&escapes->pieces);
            digraph_mark(&backward, *from, escapes->is_outer, leads_here);
        }
        if (!leads_here)
            continue;
        array_push(arena, &escapes->targets, target);
        escapes->target_number[target] = escapes->targets.count;
        for (size_t piece = 0; piece < count; piece++)
            if (leads_here[piece])
                array_push(arena, &escapes->escapes[piece], escapes->targets.count);
    }
}

static void add_target_tests(Escapes *escapes, const VertexList *numbers, Builder out) {
    array_each (number, numbers) {
        Builder then = build_if(
            out, variable_compare(out.program, escapes->escape, OPERATOR_EQUAL, (int64_t)*number));
        build_set(then, escapes->escape, 0);
        build_goto(then, pieces_label(&escapes->pieces, escapes->targets.items[*number - 1]));
    }
}

static void rewrite_escape(void *context, Statement *statement, Builder out) {
    Escapes *escapes = context;
    size_t to = pieces_find(&escapes->pieces, statement->label);
    if (statement->kind == STATEMENT_GOTO && is_escape(escapes, escapes->piece, to)) {
        build_comments_of(out, statement);
        build_state(out, escapes->escape, escapes->target_number[to], statement->label);
        build_statement(out, STATEMENT_RETURN);
        return;
    }
    build_keep(out, statement);
    if (statement->kind != STATEMENT_CALL || !escapes->escapes[to].count)
        return;
    if (escapes->is_outer[escapes->piece]) {
        add_target_tests(escapes, &escapes->escapes[to], out);
        return;
    }
    Builder then =
        build_if(out, variable_compare(out.program, escapes->escape, OPERATOR_NOT_EQUAL, 0));
    build_statement(then, STATEMENT_RETURN);
}

static void rewrite_escapes(Escapes *escapes) {
    escapes->escape = variable_new_temporary(escapes->program, "escape", TYPE_BYTE);
    escapes->escape->comment = "set when a subroutine gives up its call and goes elsewhere";
    escapes->translation->uses_state_variable |= escapes->targets.count > 1;
    for (escapes->piece = 0; escapes->piece < escapes->pieces.list.count; escapes->piece++)
        block_rebuild(escapes->program, &escapes->pieces.list.items[escapes->piece], rewrite_escape,
                      escapes);
    escapes->program->body = pieces_join_all(&escapes->pieces);
}

void replace_escapes(Translation *translation) {
    enum { MOST_ROUNDS = 8 };
    Program *program = translation->program;
    if (translation->options.target->facts.stack_overflow == OVERFLOW_WRAPS ||
        !block_has(&program->body, STATEMENT_CALL))
        return;
    open_entered_blocks(translation);
    Escapes escapes = {.translation = translation, .program = program};
    bool has_replaced = true;
    for (int round = 0; has_replaced && round < MOST_ROUNDS; round++) {
        has_replaced = false;
        build_graphs(&escapes);
        if (!replace_nonreturning_calls(&escapes, &has_replaced) && round == 0)
            return;
        if (has_replaced)
            drop_needless_jumps(program);
    }
    build_graphs(&escapes);
    if (escapes.may_return[0])
        separate_main(&escapes);
    find_outer_pieces(&escapes);
    find_targets(&escapes);
    if (escapes.targets.count)
        rewrite_escapes(&escapes);
    drop_needless_jumps(program);
}
