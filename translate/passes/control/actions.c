/*
 * A main loop often jumps out to an action, which jumps back to the top of the loop. A long action,
 * or one that several jumps lead to, reads best as a routine: it keeps its name and its place.
 *
 * An action is a labelled piece that nothing falls into, with all the pieces that it dominates.
 */
#include "analyzer/flow/flow.h"
#include "translate/passes/control/arrange.h"
#include "translate/passes/control/edit.h"
#include "translate/passes/control/pieces.h"

enum {
    LONG_ACTION = 15, /* statements */
    MOST_LEVELS = 2,  /* of actions that call actions */
    SPARE_CALLS = 2,  /* kept free for the helpers of later passes */
    MOST_EXITS = 8,   /* tracked for one region */
};

typedef struct {
    VertexList exits; /* the pieces outside the region that it jumps to */
    size_t size, levels;
    bool is_ineligible, is_action;
    size_t enclosing; /* the innermost action that holds it, or NO_NODE */
} Region;

typedef struct {
    Program *program;
    Pieces pieces;
    size_t *dominators;
    Region *regions;
    size_t piece; /* the one being rewritten */
} Actions;

static bool dominates(const Actions *actions, size_t dominator, size_t piece) {
    while (piece != dominator && piece != 0)
        piece = actions->dominators[piece];
    return piece == dominator;
}

/* A jump to an action will be a call, and then a jump to where the action led. */
static void add_exit(Actions *actions, size_t piece, size_t exit) {
    Region *region = &actions->regions[piece];
    const Region *other = &actions->regions[exit];
    if (other->is_action) {
        region->levels = other->levels > region->levels ? other->levels : region->levels;
        array_each (further, &other->exits)
            add_exit(actions, piece, *further);
        return;
    }
    bool is_known = exit == piece || actions->dominators[exit] == piece;
    array_each (known, &region->exits)
        is_known |= *known == exit;
    region->is_ineligible |= region->exits.count >= MOST_EXITS;
    if (!is_known && !region->is_ineligible)
        array_push(actions->program->arena, &region->exits, exit);
}

static bool is_worth_a_routine(const Actions *actions, size_t piece) {
    const Region *region = &actions->regions[piece];
    const Block *block = &actions->pieces.list.items[piece];
    const Statement *before = block_last(block - 1);
    bool is_fallen_into = before->kind == STATEMENT_GOTO && before->label == block->items[0]->label;
    if (is_fallen_into || !block->items[0]->span.source || region->exits.count > 1 ||
        region->size < 2 ||
        (region->exits.count && !dominates(actions, region->exits.items[0], piece)))
        return false;
    size_t jumps = 0;
    array_each (from, &actions->pieces.jumps.predecessors[piece])
        if (jumps < 2)
            jumps += !dominates(actions, piece, *from);
    return jumps > 1 || (region->exits.count && region->size >= LONG_ACTION);
}

static bool choose_actions(Actions *actions, const VertexList *postorder, size_t most_levels) {
    const Pieces *pieces = &actions->pieces;
    bool *is_called = pieces_called(pieces), *is_shared = pieces_new_marks(pieces), has_any = false;
    for (size_t piece = 0; piece < pieces->list.count; piece++)
        if (is_called[piece])
            digraph_mark(&pieces->jumps, piece, NULL, is_shared);
    for (size_t rank = 0; rank + 1 < postorder->count; rank++) {
        size_t piece = postorder->items[rank], parent = actions->dominators[piece];
        Region *region = &actions->regions[piece], *outer = &actions->regions[parent];
        array_each (next, &pieces->jumps.successors[piece])
            add_exit(actions, piece, *next);
        region->size += block_size(&pieces->list.items[piece]);
        region->is_ineligible |=
            is_shared[piece] || block_has(&pieces->list.items[piece], STATEMENT_RETURN);
        region->is_action = !region->is_ineligible && region->levels < most_levels &&
                            is_worth_a_routine(actions, piece);
        has_any |= region->is_action;
        region->levels += region->is_action;
        outer->size += region->is_action ? 1 : region->size;
        outer->is_ineligible |= region->is_ineligible;
        outer->levels = region->levels > outer->levels ? region->levels : outer->levels;
        array_each (exit, &region->exits)
            add_exit(actions, parent, *exit);
    }
    return has_any;
}

static void rewrite_jump(void *context, Statement *statement, Builder out) {
    Actions *actions = context;
    size_t enclosing = actions->regions[actions->piece].enclosing;
    const VertexList *own_exits = enclosing == NO_NODE ? NULL : &actions->regions[enclosing].exits;
    build_keep(out, statement);
    while (statement->kind == STATEMENT_GOTO) {
        size_t to = pieces_find(&actions->pieces, statement->label);
        if (to == NO_NODE)
            break;
        const Region *region = &actions->regions[to];
        if (own_exits && own_exits->count && own_exits->items[0] == to) {
            statement_reset(statement, STATEMENT_RETURN);
        } else if (region->is_action && to != enclosing) {
            statement->kind = STATEMENT_CALL;
            statement = build_statement(out, STATEMENT_END);
            statement->is_implied = true;
            if (region->exits.count) {
                statement->kind = STATEMENT_GOTO;
                statement->label = pieces_label(&actions->pieces, region->exits.items[0]);
            }
        } else {
            break;
        }
    }
}

static size_t spare_levels(Translation *translation) {
    int64_t limit = translation->options.target->limits.gosub_depth;
    if (!limit)
        return MOST_LEVELS;
    CallDepth used = flow_call_depth(translation_flow(translation));
    int64_t spare = used.is_unbounded ? 0 : limit - used.depth - SPARE_CALLS;
    return spare < 0 ? 0 : spare > MOST_LEVELS ? MOST_LEVELS : (size_t)spare;
}

void call_actions(Translation *translation) {
    Program *program = translation->program;
    if (!block_jumps_to(&program->body, NULL))
        return;
    size_t most_levels = spare_levels(translation);
    Actions actions = {program, .pieces = pieces_cut(program, &program->body, NULL)};
    actions.dominators = digraph_dominators(&actions.pieces.jumps, 0);
    actions.regions = arena_new_many(program->arena, Region, actions.pieces.list.count);
    VertexList order = digraph_postorder(&actions.pieces.jumps, 0);
    bool has_any = choose_actions(&actions, &order, most_levels);
    actions.regions[0].enclosing = NO_NODE;
    while (has_any && order.count) {
        actions.piece = array_pop(&order);
        Region *region = &actions.regions[actions.piece];
        region->enclosing = region->is_action
                                ? actions.piece
                                : actions.regions[actions.dominators[actions.piece]].enclosing;
        block_rebuild(program, &actions.pieces.list.items[actions.piece], rewrite_jump, &actions);
    }
    program->body = pieces_join_all(&actions.pieces);
    drop_needless_jumps(program);
}
