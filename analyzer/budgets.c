#include "analyzer/budgets.h"

#include "analyzer/flow/timing.h"

/* ---- Resources. The front end's own count of one stands. ---- */

static void add_resource(Checker *checker, Resource resource) {
    if (!resources_find(&checker->analysis->resources, resource.name))
        array_push(checker->arena, &checker->analysis->resources, resource);
}

static Resource limited_resource(const Checker *checker, const char *name) {
    return (Resource){.name = name, .limit = device_limit(checker->device, name)};
}

static void count_variables(Checker *checker) {
    Resource bytes = limited_resource(checker, "variable_bytes");
    if (!bytes.limit)
        return;
    bool *is_used = arena_new_many(checker->arena, bool, (size_t)bytes.limit);
    array_each (site, &checker->variables) {
        const Variable *variable = site->expression->variable;
        if (!variable->base || !variable->base->length)
            continue;
        int64_t end = (variable->bit_offset + variable_bits(variable) + 7) / 8;
        for (int64_t byte = variable->bit_offset / 8; byte < end && byte < bytes.limit; byte++) {
            bytes.used += !is_used[byte];
            is_used[byte] = true;
        }
    }
    add_resource(checker, bytes);
}

/* Up to the highest address that is preloaded or known to be used. */
static void count_storage(Checker *checker, const Variable *memory) {
    Resource bytes = {arena_format(checker->arena, "%s_bytes", memory->name),
                      (int64_t)memory->initial.count, memory->length, (Span){0}};
    array_each (site, &checker->elements) {
        if (site->expression->variable != memory)
            continue;
        Range address = checker_range(checker, site->expression->left);
        if (!address.is_loose && address.high >= bytes.used && address.high < bytes.limit)
            bytes.used = address.high + 1;
    }
    if (bytes.used)
        add_resource(checker, bytes);
}

static void count_call_sites(Checker *checker) {
    Resource sites = limited_resource(checker, "gosub_count");
    array_each (statement, &checker->statements) {
        StatementKind kind = (*statement)->kind;
        if ((kind == STATEMENT_CALL || kind == STATEMENT_CALL_TABLE) && sites.used++ == sites.limit)
            sites.span = (*statement)->span;
    }
    if (sites.limit)
        add_resource(checker, sites);
}

static void count_call_depth(Checker *checker) {
    Resource levels = limited_resource(checker, "gosub_depth");
    CallDepth depth = flow_call_depth(checker->flow);
    levels.used = depth.depth;
    array_each (call, &depth.chain)
        array_push(checker->arena, &checker->analysis->deepest_chain, (*call)->span);
    add_resource(checker, levels);
}

static void measure_for_depth(const Block *block, int64_t depth, Resource *deepest) {
    array_each (each, block) {
        const Statement *statement = *each;
        int64_t inner = depth + (statement->kind == STATEMENT_FOR &&
                                 !statement->target->variable->is_temporary);
        if (inner > deepest->used) {
            deepest->used = inner;
            deepest->span = statement->span;
        }
        measure_for_depth(&statement->body, inner, deepest);
        measure_for_depth(&statement->otherwise, inner, deepest);
    }
}

static void count_for_depth(Checker *checker) {
    Resource levels = limited_resource(checker, "for_depth");
    if (levels.limit && checker->of_kind[STATEMENT_FOR].count)
        measure_for_depth(&checker->program->body, 0, &levels);
    if (levels.used)
        add_resource(checker, levels);
}

void budgets_count(Checker *checker) {
    array_each (resource, &checker->program->resources)
        add_resource(checker, *resource);
    count_variables(checker);
    array_each (variable, &checker->program->variables)
        if ((*variable)->wraps_index && (*variable)->memory != MEMORY_VARIABLE)
            count_storage(checker, *variable);
    count_call_sites(checker);
    count_call_depth(checker);
    count_for_depth(checker);
}

/* ---- Pins ---- */

PinBudgetList budgets_pins(const Analysis *analysis) {
    Arena *arena = analysis->program->arena;
    const Device *device = analysis->program->device;
    const char **names = arena_new_many(arena, const char *, device->pins.count);
    unsigned *roles = arena_new_many(arena, unsigned, device->pins.count);
    PinAccessList accesses = flow_pin_accesses(analysis->flow);
    array_each (access, &accesses) {
        roles[access->pin->index] |= access->needs;
        if (access->use && !names[access->pin->index])
            names[access->pin->index] = access->use->name;
    }
    PinBudgetList budgets = {0};
    array_each (pin, &device->pins) {
        PinBudget budget = {pin, names[pin->index], pin_capability_names(arena, roles[pin->index])};
        if (pin->reserved)
            array_push(arena, &budget.uses, arena_format(arena, "reserved for %s", pin->reserved));
        if (budget.uses.count)
            array_push(arena, &budgets, budget);
    }
    return budgets;
}

/* ---- Loops ---- */

LoopBudgetList budgets_loops(const Analysis *analysis) {
    LoopBudgetList budgets = {0};
    const Measure *times = flow_times(analysis->flow);
    array_each (loop, &times->loops) {
        const Statement *head = loop->head->statement;
        if (head->span.source && !head->is_continuation)
            array_push(analysis->program->arena, &budgets,
                       (LoopBudget){head->span, loop->pass.least, loop->pass.most});
    }
    return budgets;
}
