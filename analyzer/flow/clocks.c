/* The clocks at each statement: one tracked fact for each clock that the program can run at. */
#include "analyzer/flow/analyses.h"
#include "analyzer/flow/track.h"

enum { MOST_CLOCKS = 64 };

typedef struct Clocks {
    NumberList all; /* rising */
    Track *track;   /* NULL if there is only one */
} Clocks;

static bool sets_clock(const Statement *statement, int64_t *hertz) {
    return statement->kind == STATEMENT_SET_CLOCK &&
           expression_is_constant(statement->value, hertz);
}

static uint64_t clock_bit(const Clocks *clocks, int64_t hertz) {
    for (size_t index = 0; index < clocks->all.count; index++)
        if (clocks->all.items[index] == hertz)
            return (uint64_t)1 << index;
    return 0;
}

static void add_clock(Arena *arena, Clocks *clocks, int64_t hertz) {
    if (clock_bit(clocks, hertz) || clocks->all.count == MOST_CLOCKS)
        return;
    array_push(arena, &clocks->all, hertz);
    numbers_sort_distinct(&clocks->all);
}

static TrackEffect clock_effect(void *clocks, const Statement *statement) {
    int64_t hertz;
    return sets_clock(statement, &hertz) ? (TrackEffect){clock_bit(clocks, hertz), 0} : EFFECT_NONE;
}

static const Clocks *flow_clocks(Flow *flow) {
    if (flow->clocks)
        return flow->clocks;
    Clocks *clocks = flow->clocks = arena_new(flow->arena, Clocks);
    add_clock(flow->arena, clocks, flow->program->clock_hz);
    int64_t hertz;
    array_each (node, &flow->graph->order)
        if (sets_clock((*node)->statement, &hertz))
            add_clock(flow->arena, clocks, hertz);
    if (clocks->all.count > 1)
        clocks->track =
            track_new(flow, clock_effect, clocks, clock_bit(clocks, flow->program->clock_hz));
    return clocks;
}

NumberList flow_clocks_at(Flow *flow, const Statement *statement) {
    const Clocks *clocks = flow_clocks(flow);
    NumberList found = {0};
    if (!clocks->track)
        return flow_is_reachable(flow, statement) ? (NumberList){clocks->all.items, 1, 1} : found;
    uint64_t bits = track_at(clocks->track, statement);
    for (size_t index = 0; index < clocks->all.count; index++)
        if (bits >> index & 1)
            array_push(flow->arena, &found, clocks->all.items[index]);
    return found;
}

uint32_t flow_clock_at(Flow *flow, const Statement *statement) {
    NumberList clocks = flow_clocks_at(flow, statement);
    if (!clocks.count)
        return flow->program->clock_hz;
    return clocks.count == 1 ? (uint32_t)clocks.items[0] : 0;
}
