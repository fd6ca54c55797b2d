/* Directed graphs on the numbers 0 to count - 1. Nothing here recurses, so any size is safe. */
#pragma once

#include "program/array.h"

#define NO_NODE SIZE_MAX

typedef ARRAY(size_t) VertexList;

/* For array_sort: rising. */
int compare_nodes(const void *first, const void *second);

typedef struct {
    Arena *arena;
    size_t count;
    VertexList *successors, *predecessors; /* an edge added twice is there twice */
} Digraph;

Digraph digraph_new(Arena *arena, size_t count);
void digraph_connect(Digraph *graph, size_t from, size_t to);

/* A view of the same graph with its edges turned round. */
Digraph digraph_reversed(const Digraph *graph);

/* Marks what `root` reaches without entering a node that is marked already or is in `walls`. */
void digraph_mark(const Digraph *graph, size_t root, const bool *walls, bool *marks);

/* The nodes that `root` reaches, each after those that it leads to, cycles aside. */
VertexList digraph_postorder(const Digraph *graph, size_t root);

/* The same without entering a marked node. It marks those that it gives. */
VertexList digraph_postorder_unmarked(const Digraph *graph, size_t root, bool *marks);

typedef struct {
    size_t *of;                /* for each node, the number of its component */
    ARRAY(VertexList) members; /* for each component, in rising order */
    VertexList preorder; /* every node, as a depth-first search from each in turn enters them */
} Components;

/* The strongly connected components, numbered so that no edge leads to a lower one. */
Components digraph_components(const Digraph *graph);
bool digraph_is_on_cycle(const Digraph *graph, const Components *components, size_t node);

/* Each node's immediate dominator: `root` for itself, and NO_NODE where it does not reach. */
size_t *digraph_dominators(const Digraph *graph, size_t root);
