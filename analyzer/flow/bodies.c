/* Where each node stands in the counted loops around it, as far as the text tells. */
#include "analyzer/flow/graph.h"

typedef struct {
    FlowNode *head;
    uint32_t farthest; /* the last node of the body that an edge so far leads to */
} OpenLoop;

static void follow_edges(OpenLoop *loop, const FlowNode *node) {
    FlowNode *head = loop->head;
    head->may_be_left |= !node->edges.count;
    array_each (edge, &node->edges) {
        uint32_t to = edge->to->index;
        if (to <= head->index || to > head->partner->index)
            head->may_be_left = true;
        else if (to > loop->farthest)
            loop->farthest = to;
    }
}

void graph_mark_bodies(Graph *graph) {
    ARRAY(OpenLoop) open = {0};
    array_each (each, &graph->nodes) {
        FlowNode *node = *each;
        if (node->kind == NODE_TRIGGER)
            continue;
        if (open.count && node == array_last(&open).head->partner)
            open.count--;
        if (open.count) {
            node->around = array_last(&open).head;
            node->is_in_every_pass = array_last(&open).farthest <= node->index;
        }
        array_each (loop, &open)
            follow_edges(loop, node);
        if (node_has_kind(node, STATEMENT_FOR))
            array_push(graph->arena, &open, (OpenLoop){node, 0});
    }
}
