#include "program/digraph.h"

int compare_nodes(const void *first, const void *second) {
    size_t left = *(const size_t *)first, right = *(const size_t *)second;
    return (left > right) - (left < right);
}

Digraph digraph_new(Arena *arena, size_t count) {
    return (Digraph){arena, count, arena_new_many(arena, VertexList, count),
                     arena_new_many(arena, VertexList, count)};
}

void digraph_connect(Digraph *graph, size_t from, size_t to) {
    array_push(graph->arena, &graph->successors[from], to);
    array_push(graph->arena, &graph->predecessors[to], from);
}

Digraph digraph_reversed(const Digraph *graph) {
    return (Digraph){graph->arena, graph->count, graph->predecessors, graph->successors};
}

typedef struct {
    size_t node, edge;
} Step;

typedef struct {
    const Digraph *graph;
    bool *seen;
    VertexList finished, *entered; /* the latter may be NULL */
    ARRAY(Step) path;
} Search;

static void enter(Search *search, size_t node) {
    if (search->seen[node])
        return;
    search->seen[node] = true;
    if (search->entered)
        array_push(search->graph->arena, search->entered, node);
    array_push(search->graph->arena, &search->path, (Step){node, 0});
}

static void search_from(Search *search, size_t root) {
    enter(search, root);
    while (search->path.count) {
        Step *step = &array_last(&search->path);
        const VertexList *successors = &search->graph->successors[step->node];
        if (step->edge < successors->count)
            enter(search, successors->items[step->edge++]);
        else
            array_push(search->graph->arena, &search->finished, array_pop(&search->path).node);
    }
}

static Search search_new(const Digraph *graph) {
    return (Search){.graph = graph, .seen = arena_new_many(graph->arena, bool, graph->count)};
}

void digraph_mark(const Digraph *graph, size_t root, const bool *walls, bool *marks) {
    VertexList pending = {0};
    array_push(graph->arena, &pending, root);
    while (pending.count) {
        size_t node = array_pop(&pending);
        if (marks[node] || (walls && walls[node]))
            continue;
        marks[node] = true;
        array_each (next, &graph->successors[node])
            array_push(graph->arena, &pending, *next);
    }
}

VertexList digraph_postorder_unmarked(const Digraph *graph, size_t root, bool *marks) {
    Search search = {.graph = graph};
    search.seen = marks;
    search_from(&search, root);
    return search.finished;
}

VertexList digraph_postorder(const Digraph *graph, size_t root) {
    return digraph_postorder_unmarked(graph, root,
                                      arena_new_many(graph->arena, bool, graph->count));
}

/* Kosaraju's method: a backward search from the node that finished last finds one component. */
Components digraph_components(const Digraph *graph) {
    Components components = {
        .of = arena_new_many(graph->arena, size_t, graph->count),
        .members = {arena_new_many(graph->arena, VertexList, graph->count), 0, graph->count}};
    Search forward = search_new(graph);
    forward.entered = &components.preorder;
    for (size_t node = 0; node < graph->count; node++)
        search_from(&forward, node);

    Digraph reversed = digraph_reversed(graph);
    Search backward = search_new(&reversed);
    while (forward.finished.count) {
        backward.finished.count = 0;
        search_from(&backward, array_pop(&forward.finished));
        array_each (node, &backward.finished)
            components.of[*node] = components.members.count;
        components.members.count += backward.finished.count > 0;
    }
    for (size_t node = 0; node < graph->count; node++)
        array_push(graph->arena, &components.members.items[components.of[node]], node);
    return components;
}

bool digraph_is_on_cycle(const Digraph *graph, const Components *components, size_t node) {
    array_each (next, &graph->successors[node])
        if (components->of[*next] == components->of[node])
            return true;
    return false;
}

static size_t common_dominator(const size_t *dominators, const size_t *ranks, size_t first,
                               size_t second) {
    while (first != second) {
        if (ranks[first] < ranks[second])
            first = dominators[first];
        else
            second = dominators[second];
    }
    return first;
}

/* The iterative method of Cooper, Harvey and Kennedy. */
size_t *digraph_dominators(const Digraph *graph, size_t root) {
    VertexList order = digraph_postorder(graph, root);
    size_t *ranks = arena_new_many(graph->arena, size_t, graph->count);
    size_t *dominators = arena_new_many(graph->arena, size_t, graph->count);
    for (size_t node = 0; node < graph->count; node++)
        dominators[node] = node == root ? root : NO_NODE;
    for (size_t rank = 0; rank < order.count; rank++)
        ranks[order.items[rank]] = rank;

    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (size_t left = order.count; left > 1; left--) {
            size_t node = order.items[left - 2], best = NO_NODE;
            const VertexList *before = &graph->predecessors[node];
            /* Last first: along a chain of exits to one node, each is then one step from `best`. */
            for (size_t edge = before->count; edge-- > 0;) {
                size_t from = before->items[edge];
                if (dominators[from] != NO_NODE)
                    best = best == NO_NODE ? from : common_dominator(dominators, ranks, best, from);
            }
            has_changed |= dominators[node] != best;
            dominators[node] = best;
        }
    }
    return dominators;
}
