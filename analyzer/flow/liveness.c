/*
 * Liveness, by bit. Each variable with storage is cut into atoms at every edge of a slice or of an
 * element that the program names, so an atom is always read or written whole. Atoms are solved 64
 * at a time, when one of them is first asked about.
 *
 * For each node we find the atoms that are read on some path to the return before they are written,
 * and those that may get there unwritten. What is live at a procedure's returns is then what is
 * live after any of its calls. So a value that only one caller needs is not live in the others.
 */
#include "analyzer/flow/analyses.h"
#include "analyzer/flow/track.h"

enum { CHUNK = 64 };

typedef struct {
    const FlowNode *node;
    CellExtent extent;
    bool is_read, is_written;
    bool is_replaced; /* all of it is written, always */
} Mention;

typedef struct {
    const Variable *variable;
    NumberList edges; /* rising bit offsets; atom n lies between edges n and n + 1 */
    size_t first_atom;
    ARRAY(Mention) mentions;
} Root;

typedef struct {
    uint64_t *live;      /* by node, as it starts */
    uint64_t *at_return; /* by procedure */
} Chunk;

typedef struct Liveness {
    const Graph *graph;
    Map by_variable;
    ARRAY(Root *) roots;
    ARRAY(Chunk) chunks;
    bool has_restarts;
} Liveness;

/* ---- Atoms ---- */

static void add_mention(Liveness *liveness, const Variable *variable, Mention mention) {
    Arena *arena = liveness->graph->arena;
    variable = variable_root(variable);
    Root *root = map_get_pointer(&liveness->by_variable, variable);
    if (!root) {
        root = arena_new(arena, Root);
        root->variable = variable;
        map_put_pointer(arena, &liveness->by_variable, variable, root);
        array_push(arena, &liveness->roots, root);
    }
    array_push(arena, &root->mentions, mention);
    array_push(arena, &root->edges, mention.extent.offset);
    array_push(arena, &root->edges, mention.extent.offset + mention.extent.count);
}

static void add_fresh(Liveness *liveness, const FlowNode *node, const VariableList *variables) {
    array_each (variable, variables)
        add_mention(liveness, *variable,
                    (Mention){node, variable_extent(*variable), false, true, true});
}

static void add_mentions(Liveness *liveness, const FlowNode *node) {
    array_each (use, &node->uses) {
        CellExtent extent = use_extent(use);
        bool is_element = use->place && use->place->kind == EXPRESSION_ELEMENT;
        bool is_exact = !is_element || extent.count == use->variable->type.bits;
        Mention mention = {node, extent, use->access != ACCESS_WRITE, use->access != ACCESS_READ,
                           use->is_sure && is_exact};
        add_mention(liveness, use->variable, mention);
        mention.node = node->partner;
        if (use->access == ACCESS_REFERENCE && node->edges.count)
            add_mention(liveness, use->variable, mention);
    }
    if (node_has_kind(node, STATEMENT_ROUTINE) && node->routine) {
        add_fresh(liveness, node, &node->routine->parameters);
        add_fresh(liveness, node, &node->routine->locals);
    }
    liveness->has_restarts |= node_has_kind(node, STATEMENT_RESTART) && node->statement->value;
}

void flow_prepare_liveness(Flow *flow) {
    if (flow->liveness)
        return;
    Liveness *liveness = flow->liveness = arena_new(flow->arena, Liveness);
    liveness->graph = flow->graph;
    array_each (node, &flow->graph->order)
        add_mentions(liveness, *node);
    size_t atom_count = 0;
    array_each (root, &liveness->roots) {
        numbers_sort_distinct(&(*root)->edges);
        (*root)->first_atom = atom_count;
        atom_count += (*root)->edges.count - 1;
    }
    for (size_t atom = 0; atom < atom_count; atom += CHUNK)
        array_push(flow->arena, &liveness->chunks, (Chunk){0});
}

/* How many of the root's edges lie below a bit offset. */
static size_t edges_below(const Root *root, int64_t offset) {
    size_t low = 0;
    size_t high = root->edges.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (root->edges.items[middle] < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The bits of a chunk for atoms `first` up to `end`. */
static uint64_t chunk_mask(size_t chunk, size_t first, size_t end) {
    first = first > chunk * CHUNK ? first - chunk * CHUNK : 0;
    end = end > chunk * CHUNK ? end - chunk * CHUNK : 0;
    if (first >= end || first >= CHUNK)
        return 0;
    return (end >= CHUNK ? UINT64_MAX : ((uint64_t)1 << end) - 1) >> first << first;
}

/* ---- Solving a chunk ---- */

/* Gives the atoms of routines' own variables, which are fresh in each call. */
static uint64_t find_effects(const Liveness *liveness, size_t chunk, TrackEffect *effects) {
    uint64_t locals = 0;
    for (size_t index = 0; index < liveness->graph->nodes.count; index++)
        effects[index] = EFFECT_NONE;
    array_each (each, &liveness->roots) {
        const Root *root = *each;
        uint64_t own =
            chunk_mask(chunk, root->first_atom, root->first_atom + root->edges.count - 1);
        if (!own)
            continue;
        locals |= root->variable->owner ? own : 0;
        array_each (mention, &root->mentions) {
            CellExtent extent = mention->extent;
            uint64_t mask =
                chunk_mask(chunk, root->first_atom + edges_below(root, extent.offset),
                           root->first_atom + edges_below(root, extent.offset + extent.count));
            effects[mention->node->index].sets |= mention->is_read ? mask : 0;
            effects[mention->node->index].passes &= mention->is_replaced ? ~mask : UINT64_MAX;
        }
    }
    return locals;
}

/* What handlers and restarted tasks read is live everywhere. */
static uint64_t always_live(const Liveness *liveness, const TrackEffect *summaries) {
    uint64_t live = 0;
    array_each (trigger, &liveness->graph->triggers)
        live |= summaries[(*trigger)->index].sets;
    array_each (entry, &liveness->graph->entries)
        live |= *entry && liveness->has_restarts ? summaries[(*entry)->index].sets : 0;
    return live;
}

static void find_live_at_returns(const Graph *graph, const TrackEffect *summaries,
                                 uint64_t *at_return) {
    uint64_t interrupted = 0;
    array_each (node, &graph->order)
        interrupted |= (*node)->runners == FLOW_IN_HANDLER ? 0 : summaries[(*node)->index].sets;
    array_each (trigger, &graph->triggers)
        if ((*trigger)->procedure)
            at_return[(*trigger)->procedure->index] = interrupted;

    /* Callers mostly come before their callees, so this settles in a few rounds. */
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (size_t home = graph->homes.count; home--;) {
            const Procedure *procedure = graph->homes.items[home]->procedure;
            if (!procedure)
                continue;
            uint64_t live = at_return[procedure->index];
            array_each (call, &procedure->calls) {
                const FlowNode *resume = (*call)->partner;
                live |= effect_apply(summaries[resume->index],
                                     resume->procedure ? at_return[resume->procedure->index] : 0);
            }
            has_grown |= live != at_return[procedure->index];
            at_return[procedure->index] = live;
        }
    }
}

static const Chunk *solved_chunk(Liveness *liveness, size_t index) {
    const Graph *graph = liveness->graph;
    Chunk *chunk = &liveness->chunks.items[index];
    if (chunk->live)
        return chunk;
    TrackEffect *effects = arena_new_many(graph->arena, TrackEffect, graph->nodes.count);
    uint64_t locals = find_effects(liveness, index, effects);
    const TrackEffect *summaries = effects_summarise(graph, effects, true, locals);
    chunk->live = arena_new_many(graph->arena, uint64_t, graph->nodes.count);
    chunk->at_return = arena_new_many(graph->arena, uint64_t, graph->procedures.count);
    find_live_at_returns(graph, summaries, chunk->at_return);

    array_each (node, &graph->order)
        chunk->live[(*node)->index] = effects[(*node)->index].sets;
    const uint64_t *read_alongside = facts_of_other_tasks(graph, chunk->live);
    uint64_t always = always_live(liveness, summaries);
    array_each (each, &graph->order) {
        const FlowNode *node = *each;
        uint64_t at_return = node->procedure ? chunk->at_return[node->procedure->index] : 0;
        chunk->live[node->index] =
            effect_apply(summaries[node->index], at_return) | always | read_alongside[node->index];
    }
    return chunk;
}

/* ---- Questions ---- */

static uint64_t live_after(const Chunk *chunk, const FlowNode *node) {
    uint64_t live = node->is_return && node->procedure
                        ? chunk->at_return[node->procedure->index] | chunk->live[node->index]
                        : 0;
    array_each (edge, &node->edges)
        live |= chunk->live[edge->to->index];
    return live;
}

static uint32_t all_bits(const Variable *variable) {
    return UINT32_MAX >> (32 - variable->type.bits);
}

static const Root *root_of(Flow *flow, const Variable *variable) {
    flow_prepare_liveness(flow);
    return map_get_pointer(&flow->liveness->by_variable, variable_root(variable));
}

static uint32_t live_bits(Flow *flow, const FlowNode *node, const Variable *variable,
                          bool is_after) {
    const Root *root = root_of(flow, variable);
    if (!node || variable_root(variable)->index >= flow->variable_count || variable->is_reference ||
        variable_root(variable)->memory == MEMORY_PERSISTENT)
        return all_bits(variable);
    if (!root)
        return 0;
    CellExtent extent = variable_extent(variable);
    uint64_t bits = 0;
    size_t edge = edges_below(root, extent.offset + 1);
    for (edge -= edge > 0; edge + 1 < root->edges.count; edge++) {
        int64_t low = root->edges.items[edge] - extent.offset;
        int64_t high = root->edges.items[edge + 1] - extent.offset;
        if (low >= extent.count)
            break;
        size_t atom = root->first_atom + edge;
        const Chunk *chunk = solved_chunk(flow->liveness, atom / CHUNK);
        if (!((is_after ? live_after(chunk, node) : chunk->live[node->index]) >> atom % CHUNK & 1))
            continue;
        if (variable->length)
            return all_bits(variable);
        bits |= chunk_mask(0, low < 0 ? 0 : (size_t)low, (size_t)high);
    }
    return (uint32_t)bits & all_bits(variable);
}

uint32_t flow_live_before(Flow *flow, const Statement *statement, const Variable *variable) {
    return live_bits(flow, graph_node(flow->graph, statement), variable, false);
}

uint32_t flow_live_after(Flow *flow, const Statement *statement, const Variable *variable) {
    const FlowNode *node = graph_node(flow->graph, statement);
    return live_bits(flow, node && node->kind == NODE_CALL ? node->partner : node, variable, true);
}

uint32_t flow_live_after_loop(Flow *flow, const Statement *loop, const Variable *variable) {
    const FlowNode *head = graph_node(flow->graph, loop);
    return live_bits(flow, head ? head->after : NULL, variable, false);
}

bool flow_is_live_at_start(Flow *flow, const Variable *variable) {
    array_each (entry, &flow->graph->entries)
        if (*entry && live_bits(flow, *entry, variable, false))
            return true;
    return false;
}

/* Also gives who uses `written`. */
static bool is_written_while_live(Flow *flow, const Variable *written, const Variable *live,
                                  unsigned *runners) {
    const Root *root = root_of(flow, written);
    if (!root)
        return variable_root(written)->index >= flow->variable_count;
    array_each (mention, &root->mentions) {
        if (!extents_overlap(mention->extent, variable_extent(written)))
            continue;
        *runners |= mention->node->runners;

        /* A statement that writes several things may read or write `live` in between. */
        bool is_simple = node_has_kind(mention->node, STATEMENT_ASSIGN);
        if (mention->is_written && (live_bits(flow, mention->node, live, true) ||
                                    (!is_simple && live_bits(flow, mention->node, live, false))))
            return true;
    }
    return false;
}

bool flow_interfere(Flow *flow, const Variable *first, const Variable *second) {
    unsigned first_runners = 0;
    unsigned second_runners = 0;
    return is_written_while_live(flow, first, second, &first_runners) ||
           is_written_while_live(flow, second, first, &second_runners) ||
           runners_may_cut_in(first_runners, second_runners) ||
           runners_may_cut_in(second_runners, first_runners) ||
           (flow_is_live_at_start(flow, first) && flow_is_live_at_start(flow, second));
}
