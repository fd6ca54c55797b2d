/*
 * The storage that range analysis follows. Variables that name the same bits share a cell. A
 * tracked cell has a range at each point of the program; any other has one range for the whole run.
 * Arrays, variables that can change under another name and, in a huge program, the least used ones
 * are not tracked, which keeps a state small and the analysis linear. The locals of all routines
 * share the same few slots.
 */
#pragma once

#include "analyzer/flow/graph.h"
#include "analyzer/flow/range.h"

enum { MOST_TRACKED_CELLS = 256, UNTRACKED = -1 };

/* Of tracked cells, by slot. */
typedef struct {
    uint64_t words[MOST_TRACKED_CELLS / 64];
} CellSet;

/* A range that only grows, and the places that must be worked out again when it does. */
typedef struct {
    Range range;
    FlowNodeList readers;
    unsigned growths; /* since something first read it */
} Shared;

/* A number that a cell is compared with or set to, and so a likely end of its range. */
typedef struct {
    uint32_t node;
    int64_t value;
} Threshold;

typedef struct Cell Cell;
typedef ARRAY(Cell *) CellList;

struct Cell {
    const Variable *variable; /* the first that names it */
    size_t index;             /* in Cells.all */
    CellList overlaps;
    int slot; /* in a state, or UNTRACKED */
    size_t use_count;
    unsigned writers; /* see flow_runners */
    bool is_local;    /* fresh in each call, and unseen by any other routine */
    bool is_aliased;  /* it may change under the name of another cell that it does not overlap */
    Cell *group;      /* leads to the first of the cells that reference parameters tie together */
    Shared *whole;    /* every value that it ever holds */
    ARRAY(Threshold) thresholds;
    Range last_bound; /* what it was last compared with */
};

typedef struct {
    const Graph *graph;
    Map by_variable;
    CellList all;
    CellList globals; /* the first slots; a cell here or among the locals may have lost its slot */
    Map locals;       /* by routine, a CellList for the slots after those */
    size_t slot_count;
    CellSet *modified; /* by procedure: what a call may have changed when it returns */
} Cells;

/* `state_count` is how many states there will be, which limits their size. */
Cells *cells_new(const Graph *graph, size_t state_count);

/* NULL for a variable that the program never mentions. */
Cell *cells_find(const Cells *cells, const Variable *variable);

/* The cells in the slots after the globals while a routine runs; none for NULL. */
CellList cells_locals(const Cells *cells, const Routine *routine);

/* Adds what the node writes; for a call, what the callee may. */
void cells_add_written(const Cells *cells, const FlowNode *node, CellSet *set);

/* The values that a variable, or any element of it, starts with. */
Range variable_first_range(const Variable *variable);

/* Bits `offset` up to `offset + count` of a root variable. */
typedef struct {
    int64_t offset, count;
} CellExtent;

CellExtent variable_extent(const Variable *variable);

/* Of the elements whose indices are in the range; of them all if it leaves the array. */
CellExtent elements_extent(const Variable *array, Range indices);

/* Of a place, as far as its text tells. */
CellExtent use_extent(const SlotUse *use);
bool extents_overlap(CellExtent first, CellExtent second);

static inline bool cell_set_has(const CellSet *set, int slot) {
    return slot != UNTRACKED && (set->words[slot / 64] >> slot % 64 & 1);
}
