/*
 * Rewrites arbitrary jumps as loops and forward jumps.
 *
 * Each cycle of pieces becomes an endless loop, whose back edges lead to a label at the end of its
 * body; the body is then arranged in turn. A cycle with several entries first gets a single one: by
 * copying the path from the other entries if it is short, or else by a state variable.
 *
 * The remaining graph is acyclic. A piece that only one jump leads to replaces that jump. Any other
 * follows the piece that dominates it. Code that would nest too deeply for a small interpreter gets
 * the state variable too, which also keeps the work near linear.
 */
#include "translate/passes/control/arrange.h"

#include "translate/passes/control/edit.h"
#include "translate/passes/control/pieces.h"

#include <assert.h>

enum {
    MOST_COPIED = 24,     /* statements, to give one loop a single entry */
    MOST_TRIED = 6,       /* entries of one loop, in search of the shortest copy */
    MOST_ROUNDS = 3,      /* of copying, as a copy may hold such loops itself */
    MOST_LOOPS = 5,       /* nested in each other */
    MOST_OPEN_LABELS = 7, /* targets of forward jumps that are still to come at any one point */
    MOST_MOVES = 5,       /* nested moves of a piece into a piece that was itself moved */
};

typedef struct {
    Translation *translation;
    Program *program;
    size_t loops; /* how many generated loops enclose the current block */
} Arranger;

static Block arrange(Arranger *arranger, const Block *block, Label *after);

/* ---- Loops with one entry ---- */

typedef struct {
    Variable *state;
    Label *dispatch;
    LabelList labels;
    Map places; /* from a label to its element of `labels` */
} Dispatcher;

static void route_jump(void *context, Statement *jump, Builder out) {
    Dispatcher *dispatcher = context;
    Label **place =
        jump->kind == STATEMENT_GOTO ? map_get_pointer(&dispatcher->places, jump->label) : NULL;
    if (place) {
        build_comments_of(out, jump);
        build_state(out, dispatcher->state, (size_t)(place - dispatcher->labels.items) + 1,
                    jump->label);
        jump->label = dispatcher->dispatch;
    }
    build_keep(out, jump);
}

/* Routes all jumps to `targets` through a test of a state variable, before the first target. */
static void add_dispatcher(Arranger *arranger, Pieces *pieces, const VertexList *targets) {
    Program *program = arranger->program;
    Variable *state = variable_new_temporary(program, "state", TYPE_BYTE);
    state->comment = "which part of a loop comes next";
    arranger->translation->uses_state_variable = true;
    Dispatcher dispatcher = {state, .dispatch = label_new_generated(program, "dispatch")};
    array_each (target, targets)
        array_push(program->arena, &dispatcher.labels, pieces_label(pieces, *target));
    array_each (label, &dispatcher.labels)
        map_put_pointer(program->arena, &dispatcher.places, *label, label);
    Map routed = {0};
    array_each (target, targets) {
        array_each (from, &pieces->jumps.predecessors[*target]) {
            Block *piece = &pieces->list.items[*from];
            if (!map_get_pointer(&routed, piece))
                block_rebuild(program, piece, route_jump, &dispatcher);
            map_put_pointer(program->arena, &routed, piece, piece);
        }
    }
    Block start = {0};
    Builder out = {program, NULL, &start};
    build_label(out, dispatcher.dispatch);
    build_dispatch(out, dispatcher.state, &dispatcher.labels);
    block_prepend(program, &pieces->list.items[targets->items[0]], start);
}

typedef struct {
    Pieces pieces;
    Components cycles;
} Layout;

static VertexList entries_of(const Layout *layout, const VertexList *cycle) {
    VertexList entries = {0};
    array_each (member, cycle) {
        bool is_entered = false;
        array_each (from, &layout->pieces.jumps.predecessors[*member])
            is_entered |= layout->cycles.of[*from] != layout->cycles.of[*member];
        if (is_entered)
            array_push(layout->pieces.program->arena, &entries, *member);
    }
    return entries;
}

static VertexList joins_among(const Pieces *pieces, const VertexList *numbers) {
    VertexList joins = {0};
    array_each (number, numbers)
        if (pieces->jumps.predecessors[*number].count > 1)
            array_push(pieces->program->arena, &joins, *number);
    return joins;
}

/* The pieces of the cycle between its other entries and `head`; `*size` counts their statements. */
static VertexList path_to(const Layout *layout, const VertexList *entries, size_t head,
                          size_t *size) {
    const Pieces *pieces = &layout->pieces;
    Arena *arena = pieces->program->arena;
    VertexList path = {0}, pending = {0};
    Map seen = {0};
    array_each (entry, entries)
        array_push(arena, &pending, *entry);
    for (*size = 0; pending.count && *size <= MOST_COPIED;) {
        size_t number = array_pop(&pending);
        const Block *piece = &pieces->list.items[number];
        if (number == head || layout->cycles.of[number] != layout->cycles.of[head] ||
            map_get_pointer(&seen, piece))
            continue;
        map_put_pointer(arena, &seen, piece, piece);
        array_push(arena, &path, number);
        *size += block_size(piece);
        array_each (next, &pieces->jumps.successors[number])
            array_push(arena, &pending, *next);
    }
    return path;
}

/* Redirects outside jumps to all entries but one into a copied path, if a short one will do. */
static bool copy_entry_path(Layout *layout, const VertexList *entries, Block *copies) {
    Pieces *pieces = &layout->pieces;
    VertexList best = {0};
    size_t best_size = MOST_COPIED + 1;
    for (size_t index = 0; index < entries->count && index < MOST_TRIED; index++) {
        size_t size = 0;
        VertexList path = path_to(layout, entries, entries->items[index], &size);
        if (size < best_size) {
            best = path;
            best_size = size;
        }
    }
    if (!best.count)
        return false;
    Map renamed = {0};
    Block copy = pieces_copy(pieces, &best, &renamed);
    block_add_all(pieces->program, copies, &copy);
    array_each (entry, entries)
        array_each (from, &pieces->jumps.predecessors[*entry])
            if (layout->cycles.of[*from] != layout->cycles.of[*entry])
                block_redirect(&pieces->list.items[*from], &renamed);
    return true;
}

/* Cuts the block and drops the pieces that nothing leads to. */
static Layout lay_out(Program *program, const Block *block, Label *after) {
    Pieces pieces = pieces_cut(program, block, after);
    bool *is_reached = pieces_new_marks(&pieces);
    digraph_mark(&pieces.jumps, 0, NULL, is_reached);
    VertexList reached = pieces_marked(&pieces, is_reached);
    if (reached.count < pieces.list.count) {
        Block rest = pieces_join(&pieces, &reached);
        pieces = pieces_cut(program, &rest, after);
    }
    return (Layout){pieces, digraph_components(&pieces.jumps)};
}

static Layout lay_out_with_single_entries(Arranger *arranger, Block block, Label *after) {
    for (int round = 0;; round++) {
        Layout layout = lay_out(arranger->program, &block, after);
        Block copies = {0};
        bool has_changed = false;
        array_each (cycle, &layout.cycles.members) {
            VertexList entries = entries_of(&layout, cycle);
            VertexList joins = joins_among(&layout.pieces, cycle);
            bool is_too_deep = arranger->loops >= MOST_LOOPS && joins.count > 1;
            if (entries.count < 2 && !is_too_deep)
                continue;
            has_changed = true;
            if (is_too_deep || round >= MOST_ROUNDS || !copy_entry_path(&layout, &entries, &copies))
                add_dispatcher(arranger, &layout.pieces, is_too_deep ? &joins : &entries);
        }
        if (!has_changed)
            return layout;
        block = pieces_join_all(&layout.pieces);
        block_add_all(arranger->program, &block, &copies);
    }
}

static void note_last_jump(void *context, Statement *statement) {
    Statement *loop = context;
    if (statement->kind == STATEMENT_GOTO && statement->label == loop->label &&
        statement->span.source)
        loop->end_span = statement->span;
}

/* Appends the label of the cycle's entry and a loop. */
static void add_loop(Arranger *arranger, const Layout *layout, const VertexList *cycle,
                     Block *output) {
    Program *program = arranger->program;
    const Pieces *pieces = &layout->pieces;
    VertexList entries = entries_of(layout, cycle);
    assert(entries.count == 1);
    size_t head = entries.items[0];
    const Block *first = &pieces->list.items[head];
    Statement *label = block_add(program, output, first->items[0]);
    Statement *loop = build_statement((Builder){program, label, output}, STATEMENT_LOOP);
    loop->is_continuation = false;

    Block body = block_part(first, 1, first->count);
    array_each (member, cycle)
        if (*member != head)
            block_add_all(program, &body, &pieces->list.items[*member]);
    loop->label = label->label;
    block_walk(&body, note_last_jump, loop);
    loop->label = NULL;
    Label *next_pass = label_new_generated(program, "next_pass");
    Map renamed = {0};
    map_put_pointer(program->arena, &renamed, label->label, next_pass);
    block_redirect(&body, &renamed);
    arranger->loops++;
    loop->body = arrange(arranger, &body, next_pass);
    arranger->loops--;
}

static Block with_loops(Arranger *arranger, const Block *block, Label *after) {
    Layout layout = lay_out_with_single_entries(arranger, *block, after);
    Block output = {0};
    for (size_t number = 0; number < layout.pieces.list.count; number++) {
        const VertexList *cycle = &layout.cycles.members.items[layout.cycles.of[number]];
        if (!digraph_is_on_cycle(&layout.pieces.jumps, &layout.cycles, number))
            block_add_all(arranger->program, &output, &layout.pieces.list.items[number]);
        else if (number == cycle->items[0])
            add_loop(arranger, &layout, cycle, &output);
    }
    return output;
}

/* ---- The order of the pieces ---- */

typedef struct {
    Program *program;
    Pieces pieces;
    VertexList order;     /* topological */
    VertexList *children; /* in the dominator tree, in topological order */
    size_t *sizes;        /* of each piece with all that it dominates */
    bool *is_moved;       /* to the place of the one jump that leads to it */
    size_t most_open_labels;
} PiecePlan;

static bool is_join(const PiecePlan *plan, size_t piece) {
    return plan->pieces.jumps.predecessors[piece].count > 1;
}

/* The target piece of the jump if no other jump leads to it, or else NO_NODE. */
static size_t sole_target(const PiecePlan *plan, const Statement *jump) {
    size_t piece =
        jump && jump->kind == STATEMENT_GOTO ? pieces_find(&plan->pieces, jump->label) : NO_NODE;
    return piece == NO_NODE || is_join(plan, piece) ? NO_NODE : piece;
}

/* Where a piece ends in a two-way branch, puts the shorter branch inside the `if`. */
static void nest_shorter_branch(PiecePlan *plan, const Block *piece) {
    Statement *closing = block_last(piece);
    Block before = block_part(piece, 0, piece->count - 1);
    Statement *test = closing == array_last(piece) ? block_last(&before) : NULL;
    Statement *jump = test ? statement_conditional_jump(test) : NULL;
    size_t taken = sole_target(plan, jump), other = sole_target(plan, closing);
    bool is_plain_jump = other == NO_NODE && closing->kind == STATEMENT_GOTO;
    if (taken == NO_NODE ||
        (!is_plain_jump && (other == NO_NODE || plan->sizes[taken] <= plan->sizes[other])))
        return;
    Label *label = jump->label;
    test->condition = expression_negate(plan->program, test->condition);
    jump->label = closing->label;
    closing->label = label;
}

/* The child that comes straight after the piece, or NO_NODE. */
static size_t choose_follower(const PiecePlan *plan, size_t piece) {
    const Statement *last = block_last(&plan->pieces.list.items[piece]);
    if (last->kind != STATEMENT_LOOP)
        return sole_target(plan, last);
    size_t largest = NO_NODE;
    array_each (child, &plan->children[piece]) {
        if (is_join(plan, *child))
            return NO_NODE;
        if (largest == NO_NODE || plan->sizes[*child] >= plan->sizes[largest])
            largest = *child;
    }
    return largest;
}

/* Decides which pieces move, and leaves in `children` the others, in output order. */
static void choose_places(PiecePlan *plan) {
    Arena *arena = plan->program->arena;
    size_t *moves = arena_new_many(arena, size_t, plan->pieces.list.count);
    size_t *open = arena_new_many(arena, size_t, plan->pieces.list.count);
    array_each (piece, &plan->order) {
        nest_shorter_branch(plan, &plan->pieces.list.items[*piece]);
        size_t follower = choose_follower(plan, *piece);
        VertexList children = plan->children[*piece], following = {0};
        if (follower != NO_NODE)
            array_push(arena, &following, follower);
        array_each (child, &children) {
            bool is_free = *child != follower && !is_join(plan, *child);
            plan->is_moved[*child] = is_free && (moves[*piece] < MOST_MOVES || children.count > 2);
            moves[*child] = moves[*piece] + plan->is_moved[*child];
            if (*child != follower && !plan->is_moved[*child])
                array_push(arena, &following, *child);
        }
        array_each (child, &children)
            open[*child] = open[*piece] + following.count - (follower != NO_NODE);
        for (size_t index = 0; index < following.count; index++)
            open[following.items[index]] = open[*piece] + following.count - index - 1;
        array_each (child, &children)
            if (open[*child] > plan->most_open_labels)
                plan->most_open_labels = open[*child];
        plan->children[*piece] = following;
    }
}

static PiecePlan plan_places(Program *program, const Block *block, Label *after) {
    Arena *arena = program->arena;
    PiecePlan plan = {program, .pieces = pieces_cut(program, block, after)};
    const Digraph *jumps = &plan.pieces.jumps;
    plan.children = arena_new_many(arena, VertexList, jumps->count);
    plan.sizes = arena_new_many(arena, size_t, jumps->count);
    plan.is_moved = pieces_new_marks(&plan.pieces);
    size_t *dominators = digraph_dominators(jumps, 0);
    VertexList postorder = digraph_postorder(jumps, 0);
    array_each (piece, &postorder) {
        plan.sizes[*piece] += block_size(&plan.pieces.list.items[*piece]);
        if (*piece)
            plan.sizes[dominators[*piece]] += plan.sizes[*piece];
    }
    while (postorder.count) {
        size_t piece = array_pop(&postorder);
        array_push(arena, &plan.order, piece);
        if (piece)
            array_push(arena, &plan.children[dominators[piece]], piece);
    }
    choose_places(&plan);
    return plan;
}

static void place(PiecePlan *plan, size_t first, Block *output);

static void replace_jump(void *context, Statement *statement, Builder out) {
    PiecePlan *plan = context;
    size_t piece = sole_target(plan, statement);
    if (piece == NO_NODE || !plan->is_moved[piece]) {
        build_keep(out, statement);
        return;
    }
    build_comments_of(out, statement);
    place(plan, piece, out.output);
}

static void place(PiecePlan *plan, size_t first, Block *output) {
    VertexList pending = {0};
    array_push(plan->program->arena, &pending, first);
    while (pending.count) {
        size_t piece = array_pop(&pending);
        block_rebuild(plan->program, &plan->pieces.list.items[piece], replace_jump, plan);
        block_add_all(plan->program, output, &plan->pieces.list.items[piece]);
        while (plan->children[piece].count)
            array_push(plan->program->arena, &pending, array_pop(&plan->children[piece]));
    }
}

/* The returned block ends with the label `after`. */
static Block arrange(Arranger *arranger, const Block *block, Label *after) {
    Program *program = arranger->program;
    Block output = with_loops(arranger, block, after);
    PiecePlan plan = plan_places(program, &output, after);
    VertexList joins = joins_among(&plan.pieces, &plan.order);
    if (plan.most_open_labels > MOST_OPEN_LABELS && joins.count > 1) {
        add_dispatcher(arranger, &plan.pieces, &joins);
        output = pieces_join_all(&plan.pieces);
        output = with_loops(arranger, &output, after);
        plan = plan_places(program, &output, after);
    }
    output = (Block){0};
    place(&plan, 0, &output);
    build_label((Builder){program, NULL, &output}, after);
    return output;
}

void arrange_jumps(Translation *translation, Block *block) {
    bool has_labels = false;
    array_each (statement, block) {
        arrange_jumps(translation, &(*statement)->body);
        arrange_jumps(translation, &(*statement)->otherwise);
        has_labels |= (*statement)->kind == STATEMENT_LABEL;
    }
    if (!has_labels || !block_jumps_to(block, NULL))
        return;
    Arranger arranger = {translation, translation->program, 0};
    *block = arrange(&arranger, block, label_new_generated(translation->program, "done"));
}
