#include "analyzer/flow/cells.h"

#include "analyzer/flow/flow.h"

enum { MOST_STATE_ENTRIES = 500 * 1000, FEWEST_TRACKED_CELLS = 16, MOST_LOCALS = 32 };

CellExtent variable_extent(const Variable *variable) {
    int64_t elements = variable->length ? variable->length : 1;
    return (CellExtent){variable->base ? variable->bit_offset : 0, elements * variable->type.bits};
}

CellExtent elements_extent(const Variable *array, Range indices) {
    CellExtent all = variable_extent(array);
    if (range_is_empty(indices) || indices.low < 0 || indices.high >= array->length)
        return all;
    return (CellExtent){all.offset + indices.low * array->type.bits,
                        (indices.high - indices.low + 1) * array->type.bits};
}

CellExtent use_extent(const SlotUse *use) {
    int64_t index;
    if (use->place && use->place->kind == EXPRESSION_ELEMENT &&
        expression_is_constant(use->place->left, &index))
        return elements_extent(use->variable, range_of(index, index));
    return variable_extent(use->variable);
}

bool extents_overlap(CellExtent first, CellExtent second) {
    return first.offset < second.offset + second.count &&
           second.offset < first.offset + first.count;
}

Range variable_first_range(const Variable *variable) {
    bool is_slice_of_preset = variable->base && variable->base->initial.count;
    if (variable_root(variable)->memory == MEMORY_PERSISTENT || variable->is_string ||
        is_slice_of_preset)
        return range_of_type(variable->type);
    bool has_zero = !variable->initial.count || variable->initial.count < variable->length;
    Range range = has_zero ? range_of(0, 0) : RANGE_EMPTY;
    array_each (value, &variable->initial)
        range = range_join(range, range_wrap(range_of(*value, *value), variable->type));
    return range;
}

Cell *cells_find(const Cells *cells, const Variable *variable) {
    return map_get_pointer(&cells->by_variable, variable);
}

CellList cells_locals(const Cells *cells, const Routine *routine) {
    const CellList *locals = routine ? map_get_pointer(&cells->locals, routine) : NULL;
    return locals ? *locals : (CellList){0};
}

/* ---- Making cells ---- */

typedef struct {
    Cells *cells;
    Arena *arena;
    Map by_root; /* of CellList */
} Maker;

static bool is_same_view(const Variable *first, const Variable *second) {
    return variable_extent(first).offset == variable_extent(second).offset &&
           first->length == second->length && type_equals(first->type, second->type) &&
           first->is_string == second->is_string;
}

static Cell *new_cell(Maker *maker, const Variable *variable, CellList *siblings) {
    Arena *arena = maker->arena;
    const Program *program = maker->cells->graph->program;
    Cell *cell = arena_new(arena, Cell);
    *cell = (Cell){.variable = variable,
                   .index = maker->cells->all.count,
                   .slot = UNTRACKED,
                   .is_local = variable->owner != NULL,
                   .group = cell,
                   .whole = arena_new(arena, Shared),
                   .last_bound = RANGE_EMPTY};
    bool is_preset =
        (!program->is_fragment && !program->inherits_state) || variable->memory == MEMORY_CONSTANT;
    cell->whole->range = is_preset ? variable_first_range(variable) : range_of_type(variable->type);
    array_each (sibling, siblings) {
        if (!extents_overlap(variable_extent((*sibling)->variable), variable_extent(variable)))
            continue;
        array_push(arena, &cell->overlaps, *sibling);
        array_push(arena, &(*sibling)->overlaps, cell);
    }
    array_push(arena, siblings, cell);
    array_push(arena, &maker->cells->all, cell);
    return cell;
}

static Cell *cell_for(Maker *maker, const Variable *variable) {
    Cell *cell = cells_find(maker->cells, variable);
    if (cell)
        return cell;
    CellList *siblings = map_get_pointer(&maker->by_root, variable_root(variable));
    if (!siblings) {
        siblings = arena_new(maker->arena, CellList);
        map_put_pointer(maker->arena, &maker->by_root, variable_root(variable), siblings);
    }
    array_each (sibling, siblings)
        if (is_same_view((*sibling)->variable, variable))
            cell = *sibling;
    if (!cell)
        cell = new_cell(maker, variable, siblings);
    map_put_pointer(maker->arena, &maker->cells->by_variable, variable, cell);
    return cell;
}

static void expose(Cell *cell) {
    cell->is_aliased |= cell->is_local;
    cell->is_local = false;
}

/* Only a call of its own label makes a routine's variables fresh; note every other way in. */
static void find_side_entries(Maker *maker, Map *entered) {
    array_each (node, &maker->cells->graph->order) {
        bool is_entered = (*node)->callers.count && !node_has_kind(*node, STATEMENT_ROUTINE);
        array_each (before, &(*node)->predecessors)
            is_entered |= (*before)->routine != (*node)->routine && (*before)->kind != NODE_TRIGGER;
        if (is_entered && (*node)->routine)
            map_put_pointer(maker->arena, entered, (*node)->routine, *node);
    }
}

static void make_cells(Maker *maker) {
    Map entered = {0};
    find_side_entries(maker, &entered);
    array_each (node, &maker->cells->graph->nodes) {
        if (node_has_kind(*node, STATEMENT_ROUTINE) && (*node)->routine)
            array_each (parameter, &(*node)->routine->parameters)
                cell_for(maker, *parameter);
        array_each (use, &(*node)->uses) {
            Cell *cell = cell_for(maker, use->variable);
            const Routine *owner = use->variable->owner;
            cell->use_count++;
            if (owner && (owner != (*node)->routine || map_get_pointer(&entered, owner)))
                expose(cell);
        }
    }
}

static int compare_by_use(const void *first, const void *second) {
    const Cell *one = *(Cell *const *)first;
    const Cell *other = *(Cell *const *)second;
    if (one->use_count != other->use_count)
        return one->use_count > other->use_count ? -1 : 1;
    return one->index < other->index ? -1 : 1;
}

static void track_local(Cells *cells, Cell *cell) {
    Arena *arena = cells->graph->arena;
    CellList *locals = map_get_pointer(&cells->locals, cell->variable->owner);
    if (!locals) {
        locals = arena_new(arena, CellList);
        map_put_pointer(arena, &cells->locals, cell->variable->owner, locals);
    }
    if (locals->count == MOST_LOCALS)
        return;
    cell->slot = (int)(cells->globals.count + locals->count);
    cells->slot_count += (size_t)cell->slot == cells->slot_count;
    array_push(arena, locals, cell);
}

static void choose_tracked(Cells *cells, size_t state_count) {
    Arena *arena = cells->graph->arena;
    size_t most = MOST_STATE_ENTRIES / (state_count + 1);
    most = most < FEWEST_TRACKED_CELLS ? FEWEST_TRACKED_CELLS : most;
    most = most > MOST_TRACKED_CELLS - MOST_LOCALS ? MOST_TRACKED_CELLS - MOST_LOCALS : most;
    CellList candidates = {0};
    array_each (cell, &cells->all)
        if (!(*cell)->variable->length && !(*cell)->is_aliased)
            array_push(arena, &candidates, *cell);
    array_sort(&candidates, compare_by_use);
    array_each (cell, &candidates) {
        if ((*cell)->is_local || cells->slot_count == most)
            continue;
        (*cell)->slot = (int)cells->slot_count++;
        array_push(arena, &cells->globals, *cell);
    }
    array_each (cell, &candidates)
        if ((*cell)->is_local)
            track_local(cells, *cell);
}

/* ---- Who writes what ---- */

typedef void CellVisitor(void *context, Cell *cell);

static void each_written_cell(const Cells *cells, const FlowNode *node, CellVisitor *visit,
                              void *context) {
    array_each (use, &node->uses) {
        if (use->access != ACCESS_WRITE)
            continue;
        Cell *cell = cells_find(cells, use->variable);
        CellExtent extent = use_extent(use);
        visit(context, cell);
        array_each (other, &cell->overlaps)
            if (extents_overlap(extent, variable_extent((*other)->variable)))
                visit(context, *other);
    }
}

static void add_writer(void *node, Cell *cell) {
    cell->writers |= ((const FlowNode *)node)->runners;
}

static void add_to_set(void *set, Cell *cell) {
    if (cell->slot != UNTRACKED)
        ((CellSet *)set)->words[cell->slot / 64] |= (uint64_t)1 << cell->slot % 64;
}

static void add_unless_local(void *set, Cell *cell) {
    if (!cell->is_local)
        add_to_set(set, cell);
}

/* Whether that added anything. */
static bool add_all(CellSet *set, const CellSet *more) {
    uint64_t added = 0;
    for (size_t word = 0; word < COUNT_OF(set->words); word++) {
        added |= more->words[word] & ~set->words[word];
        set->words[word] |= more->words[word];
    }
    return added;
}

void cells_add_written(const Cells *cells, const FlowNode *node, CellSet *set) {
    each_written_cell(cells, node, add_to_set, set);
    if (node->kind == NODE_CALL && node->callee && node->callee->procedure)
        add_all(set, &cells->modified[node->callee->procedure->index]);
}

static void find_modified(Cells *cells) {
    const Graph *graph = cells->graph;
    cells->modified = arena_new_many(graph->arena, CellSet, graph->procedures.count);
    Worklist calls = worklist_new(graph);
    array_each (node, &graph->order) {
        each_written_cell(cells, *node, add_writer, *node);
        if (!(*node)->procedure)
            continue;
        each_written_cell(cells, *node, add_unless_local,
                          &cells->modified[(*node)->procedure->index]);
        if ((*node)->kind == NODE_CALL && (*node)->callee)
            worklist_add(&calls, *node);
    }
    for (FlowNode *call; (call = worklist_take(&calls));)
        if (call->procedure && add_all(&cells->modified[call->procedure->index],
                                       &cells->modified[call->callee->procedure->index]))
            array_each (outer, &call->procedure->calls)
                worklist_add(&calls, *outer);
}

/* ---- References. While neither side can change, a reference is as good as a copy. ---- */

static Cell *group_of(Cell *cell) {
    while (cell->group != cell)
        cell = cell->group = cell->group->group;
    return cell;
}

/* `stray` is what subroutines write on paths that never return. */
static void tie_arguments(Cells *cells, const FlowNode *call, const CellSet *stray) {
    const Routine *routine = call->callee->routine;
    const ExpressionList *arguments = &call->statement->arguments;
    CellSet changed = *stray;
    cells_add_written(cells, call, &changed);
    for (size_t index = 0; index < arguments->count && index < routine->parameters.count; index++) {
        if (!routine->parameters.items[index]->is_reference ||
            !expression_is_place(arguments->items[index]))
            continue;
        Cell *parameter = cells_find(cells, routine->parameters.items[index]);
        Cell *argument = cells_find(cells, arguments->items[index]->variable);
        bool may_change =
            parameter->writers || argument->slot == UNTRACKED ||
            (!argument->is_local && (cell_set_has(&changed, argument->slot) ||
                                     runners_may_cut_in(argument->writers, call->runners)));
        may_change |= group_of(parameter)->is_aliased || group_of(argument)->is_aliased;
        group_of(parameter)->group = group_of(argument);
        group_of(argument)->is_aliased = may_change;
    }
}

static void tie_references(Cells *cells) {
    const Graph *graph = cells->graph;
    CellSet stray = {0};
    array_each (node, &graph->order)
        if (!(*node)->procedure && (*node)->routine)
            cells_add_written(cells, *node, &stray);
    array_each (node, &graph->order)
        if ((*node)->kind == NODE_CALL && (*node)->callee &&
            node_has_kind((*node)->callee, STATEMENT_ROUTINE) && (*node)->callee->routine)
            tie_arguments(cells, *node, &stray);
    array_each (cell, &cells->all) {
        Cell *group = group_of(*cell);
        if (!group->is_aliased)
            continue;
        group->whole->range = range_join(group->whole->range, (*cell)->whole->range);
        (*cell)->whole = group->whole;
        (*cell)->slot = UNTRACKED;
        array_each (other, &(*cell)->overlaps) {
            (*other)->whole->range = range_of_type((*other)->variable->type);
            (*other)->slot = UNTRACKED;
        }
    }
}

Cells *cells_new(const Graph *graph, size_t state_count) {
    Cells *cells = arena_new(graph->arena, Cells);
    cells->graph = graph;
    make_cells(&(Maker){cells, graph->arena, {0}});
    choose_tracked(cells, state_count);
    find_modified(cells);
    tie_references(cells);
    return cells;
}
