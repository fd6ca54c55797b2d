/* Finds what may return and what is reachable, then the procedures and the order of a run. */
#include "analyzer/flow/flow.h"
#include "analyzer/flow/graph.h"
#include "program/digraph.h"

enum { LAST_TASK_BIT = 28 };

static void link_backwards(Graph *graph) {
    array_each (node, &graph->nodes) {
        array_each (edge, &(*node)->edges)
            array_push(graph->arena, &edge->to->predecessors, *node);
        if ((*node)->callee)
            array_push(graph->arena, &(*node)->callee->callers, *node);
    }
}

static bool is_cut_off(const FlowNode *node) {
    return node->kind == NODE_CALL && node->callee && !node->callee->may_return;
}

static void mark_returning(Worklist *worklist, FlowNode *node) {
    if (node->may_return || is_cut_off(node))
        return;
    node->may_return = true;
    worklist_add(worklist, node);
}

static void find_returning(Graph *graph, Worklist *worklist) {
    array_each (node, &graph->nodes)
        if ((*node)->is_return)
            mark_returning(worklist, *node);
    for (FlowNode *node; (node = worklist_take(worklist));) {
        array_each (before, &node->predecessors)
            mark_returning(worklist, *before);
        array_each (call, &node->callers)
            if ((*call)->kind == NODE_CALL && (*call)->partner->may_return)
                mark_returning(worklist, *call);
    }
    array_each (node, &graph->nodes)
        if (is_cut_off(*node))
            (*node)->edges.count = (*node)->partner->predecessors.count = 0;
}

static void add_runners(Worklist *worklist, FlowNode *node, unsigned runners) {
    if (!node || !(runners & ~node->runners))
        return;
    node->runners |= runners;
    worklist_add(worklist, node);
}

static void find_runners(Graph *graph, Worklist *worklist) {
    for (size_t task = 0; task < graph->entries.count; task++)
        add_runners(worklist, graph->entries.items[task],
                    task < LAST_TASK_BIT ? 1u << task : 3u << LAST_TASK_BIT);
    for (FlowNode *node; (node = worklist_take(worklist));) {
        array_each (edge, &node->edges)
            add_runners(worklist, edge->to, node->runners);
        add_runners(worklist, node->callee,
                    node->kind == NODE_CALL ? node->runners : FLOW_IN_HANDLER);
    }
}

static void keep_reachable(FlowNodeList *nodes) {
    size_t kept = 0;
    array_each (node, nodes)
        if ((*node)->runners)
            nodes->items[kept++] = *node;
    nodes->count = kept;
}

static void join_procedure(Worklist *worklist, FlowNode *node, Procedure *procedure) {
    if (!node->may_return || node->procedure)
        return;
    node->procedure = procedure;
    worklist_add(worklist, node);
}

static void gather_procedure(Graph *graph, Worklist *worklist, FlowNode *first) {
    Procedure *procedure = arena_new(graph->arena, Procedure);
    procedure->index = graph->procedures.count;
    array_push(graph->arena, &graph->procedures, procedure);
    join_procedure(worklist, first, procedure);
    for (FlowNode *node; (node = worklist_take(worklist));) {
        array_each (edge, &node->edges)
            join_procedure(worklist, edge->to, procedure);
        array_each (before, &node->predecessors)
            join_procedure(worklist, *before, procedure);
        array_each (call, &node->callers)
            if ((*call)->kind == NODE_CALL)
                array_push(graph->arena, &procedure->calls, *call);
        procedure->is_handler |= node->kind == NODE_TRIGGER;
    }
}

/* ---- The order ---- */

typedef struct {
    Graph *graph;
    Digraph edges;        /* by node index */
    bool *has_home;       /* likewise */
    FlowNodeList pending; /* the nodes yet to be ordered, the next on top; NULL ends a home */
    FlowNodeList open_homes;
} Arranger;

/* Of a two-way branch, the later target is searched first, so that the order follows the source. */
static void connect_edges(Digraph *edges, const FlowNode *node) {
    const Edge *items = node->edges.items;
    size_t count = node->edges.count;
    bool is_later_first = count == 2 && items[0].to->index > items[1].to->index;
    for (size_t position = 0; position < count; position++)
        digraph_connect(edges, node->index,
                        items[is_later_first ? position : count - 1 - position].to->index);
}

/* Makes `entry` the home of every node that it reaches and that has none yet. */
static void open_home(Arranger *arranger, FlowNode *entry) {
    if (!entry || entry->home)
        return;
    const Graph *graph = arranger->graph;
    array_push(graph->arena, &arranger->open_homes, entry);
    array_push(graph->arena, &arranger->pending, NULL);
    VertexList reached =
        digraph_postorder_unmarked(&arranger->edges, entry->index, arranger->has_home);
    array_each (index, &reached) {
        graph->nodes.items[*index]->home = entry;
        array_push(graph->arena, &arranger->pending, graph->nodes.items[*index]);
    }
}

static void order_from(Arranger *arranger, FlowNode *entry) {
    Graph *graph = arranger->graph;
    open_home(arranger, entry);
    while (arranger->pending.count) {
        FlowNode *node = array_pop(&arranger->pending);
        if (!node) {
            array_push(graph->arena, &graph->homes, array_pop(&arranger->open_homes));
            continue;
        }
        node->order = (uint32_t)graph->order.count;
        array_push(graph->arena, &graph->order, node);
        if (node->kind == NODE_CALL)
            open_home(arranger, node->callee);
    }
}

void graph_arrange(Graph *graph) {
    Worklist worklist = worklist_new(graph);
    link_backwards(graph);
    find_returning(graph, &worklist);
    find_runners(graph, &worklist);
    Arranger arranger = {graph, digraph_new(graph->arena, graph->nodes.count),
                         .has_home = arena_new_many(graph->arena, bool, graph->nodes.count)};
    array_each (node, &graph->nodes) {
        connect_edges(&arranger.edges, *node);
        keep_reachable(&(*node)->predecessors);
        keep_reachable(&(*node)->callers);
        if ((*node)->runners && (*node)->kind == NODE_TRIGGER)
            array_push(graph->arena, &graph->triggers, *node);
    }
    array_each (entry, &graph->entries)
        order_from(&arranger, *entry);
    array_each (trigger, &graph->triggers)
        order_from(&arranger, *trigger);
    array_each (node, &graph->order)
        if ((*node)->may_return && !(*node)->procedure)
            gather_procedure(graph, &worklist, *node);
}
