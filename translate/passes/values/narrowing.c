/*
 * Wide variables take a narrower type where their values allow it. This is settled early, since the
 * ranges learn less from a loop once it has been rewritten.
 *
 * The ranges cannot tell that Euclid's numbers stay small. But a program that takes no input has
 * only one run, and if the simulator sees it end, the values of that run are all that there are.
 * Parameters and what is passed to them by reference must agree in type, so they go together.
 */
#include "translate/passes/values/values.h"

#include "simulator/simulator.h"
#include "translate/passes/values/steps.h"

enum { MOST_STEPS = 1000000 };

typedef struct {
    bool takes_input;
    bool *is_counter, *is_passed; /* by variable */
} Uses;

static void note_uses(void *context, Statement *statement) {
    Uses *uses = context;
    StatementKind kind = statement->kind;

    uses->takes_input |= kind == STATEMENT_RECEIVE || kind == STATEMENT_PULSE_IN ||
                         kind == STATEMENT_COUNT || kind == STATEMENT_NATIVE ||
                         kind == STATEMENT_TODO || kind == STATEMENT_ARM;
    if (kind == STATEMENT_FOR)
        uses->is_counter[statement->target->variable->index] = true;
    array_each (argument, &statement->arguments)
        if (expression_is_place(*argument))
            uses->is_passed[(*argument)->variable->index] = true;
}

static bool has_one_run(const Program *program, const Uses *uses) {
    array_each (variable, &program->variables)
        if ((*variable)->memory == MEMORY_PERSISTENT)
            return false;
    return !uses->takes_input && !program->tasks.count && !program->is_fragment &&
           !program->inherits_state;
}

/* What each variable holds in the one run, or NULL if that does not end. */
static Extent *run_to_end(const Program *program) {
    Extent *extents = arena_new_many(program->arena, Extent, program->variables.count);
    array_each (variable, &program->variables)
        array_each (value, &(*variable)->initial)
            extent_admit(&extents[(*variable)->index], *value);
    Arena *scratch = arena_create();
    const Stimulus nothing = {0};
    RunOptions options = {&nothing, NEVER, MOST_STEPS, .extents = extents};
    Run run = simulator_run(scratch, code_compile(scratch, program), &options);
    arena_destroy(scratch);
    return run.outcome == OUTCOME_ENDED && !run.has_overflowed ? extents : NULL;
}

static bool is_shared(const Uses *uses, const Variable *variable) {
    return variable->is_reference || uses->is_passed[variable->index];
}

static bool is_wide(const Variable *variable) {
    return variable->type.bits > TYPE_WORD.bits && !variable->base;
}

/* The target's own types come first. Gives `wide` if none will do. */
static Type type_for(const Translation *translation, Range range, Type wide) {
    Type arithmetic = translation->dialect->arithmetic;
    const Type types[] = {arithmetic.is_signed ? arithmetic : TYPE_BYTE, arithmetic, TYPE_INT16,
                          TYPE_WORD};
    for (size_t index = 0; index < COUNT_OF(types); index++)
        if (range_fits(range, types[index]))
            return types[index];
    return wide;
}

/* The values that each variable needs room for; those that share a type have them all. */
static Range *needed_ranges(Translation *translation, const Uses *uses) {
    const Program *program = translation->program;
    const Extent *extents = has_one_run(program, uses) ? run_to_end(program) : NULL;
    Range *ranges = arena_new_many(program->arena, Range, program->variables.count);
    Range shared = range_of(0, 0);
    array_each (item, &program->variables) {
        size_t index = (*item)->index;
        ranges[index] = extents ? range_of(extents[index].low, extents[index].high)
                                : flow_variable_range(translation_flow(translation), *item);
        if (is_shared(uses, *item) && is_wide(*item))
            shared = range_join(shared, ranges[index]);
    }
    array_each (item, &program->variables) {
        if (is_shared(uses, *item))
            ranges[(*item)->index] = shared;
        if ((*item)->base)
            ranges[(*item)->base->index] = range_of_type((*item)->base->type);
    }
    return ranges;
}

/* A loop's counter stays wide where the ranges know it, so that its last step cannot wrap. */
static bool is_known(Translation *translation, const Uses *uses, const Variable *variable) {
    if (!uses->is_counter[variable->index] || target_lacks(translation, FEATURE_FOR_TEST_LAST))
        return false;
    Range range = flow_variable_range(translation_flow(translation), variable);
    return type_for(translation, range, variable->type).bits < variable->type.bits;
}

void narrow_variables(Translation *translation) {
    Program *program = translation->program;
    size_t count = program->variables.count;
    Uses uses = {false, arena_new_many(program->arena, bool, count),
                 arena_new_many(program->arena, bool, count)};
    block_walk(&program->body, note_uses, &uses);
    ExpressionList all = block_expressions(program->arena, &program->body);
    array_each (node, &all)
        uses.takes_input |= (*node)->kind == EXPRESSION_INPUT;
    bool *is_narrowed = arena_new_many(program->arena, bool, count);
    bool has_work = false, has_shared_work = false;
    array_each (item, &program->variables) {
        bool is_open = is_wide(*item) && !is_known(translation, &uses, *item);
        has_work |= is_narrowed[(*item)->index] = is_open;
        has_shared_work |= is_open && is_shared(&uses, *item);
    }
    if (!has_work)
        return;
    const Range *ranges = needed_ranges(translation, &uses);
    array_each (item, &program->variables) {
        size_t index = (*item)->index;
        is_narrowed[index] |= has_shared_work && is_wide(*item) && is_shared(&uses, *item);
        if (is_narrowed[index])
            (*item)->type = type_for(translation, ranges[index], (*item)->type);
    }
    array_each (node, &all)
        if (expression_is_place(*node) && is_narrowed[(*node)->variable->index])
            (*node)->type = (*node)->variable->type;
}
