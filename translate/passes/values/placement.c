/*
 * Arrays move into the memories of a target that has none of its own, and initial values become
 * assignments where nothing can be preset.
 *
 * The dialect file lists the memories: one array of cells, or bytes of RAM, scratchpad and EEPROM.
 */
#include "translate/passes/values/arrays.h"

enum { LONGEST_LOOKUP = 24 };

static bool has_memory(const Translation *translation, Memory kind) {
    return set_has(translation->dialect->facts.memories, kind);
}

/* Makes the array in `*slot`, a member of a TargetMemory, on first use. */
static Variable *memory_array(Program *program, Variable **slot, Type type, Memory kind) {
    if (!*slot) {
        *slot = variable_new_temporary(program, "memory", type);
        (*slot)->memory = kind;
    }
    return *slot;
}

static int64_t count_of(const Variable *variable) {
    return variable->length ? variable->length : 1;
}

static Placement reserve_bytes(Translation *translation, const Variable *variable, Memory kind,
                               Range free) {
    if (!has_memory(translation, kind) || free.high < free.low)
        return (Placement){0};
    Program *program = translation->program;
    TargetMemory *arrays = &translation->memories[kind];
    Variable *bytes = memory_array(program, &arrays->units, TYPE_BYTE, kind);
    int64_t stride = variable->type.bits / 8;
    int64_t address = bytes->length > free.low ? bytes->length : free.low;
    int64_t end = address + count_of(variable) * stride;
    if (end - 1 > free.high)
        return (Placement){0};
    Variable *memory =
        stride > 1 ? memory_array(program, &arrays->words, variable->type, kind) : bytes;
    bytes->length = memory->length = (uint32_t)end;
    return (Placement){memory, address, stride};
}

static Placement reserve_cells(Translation *translation, const Variable *variable, int64_t cells) {
    Variable **array = &translation->memories[MEMORY_VARIABLE].units;
    Variable *memory = memory_array(translation->program, array, variable->type, MEMORY_VARIABLE);
    if (memory->length + count_of(variable) > cells)
        return (Placement){0};
    Placement placement = {memory, memory->length, 1};
    memory->length += (uint32_t)count_of(variable);
    return placement;
}

Placement placement_reserve(Translation *translation, const Variable *variable) {
    const Device *target = translation->options.target;
    if (has_memory(translation, MEMORY_VARIABLE))
        return reserve_cells(translation, variable, translation->dialect->facts.array_cells);
    if (variable->memory == MEMORY_PERSISTENT || variable->memory == MEMORY_CONSTANT)
        return reserve_bytes(translation, variable, MEMORY_PERSISTENT,
                             (Range){.high = target->limits.eeprom_bytes - 1});
    const NumberList *ends = &target->facts.ram;
    for (size_t index = 0; index + 1 < ends->count; index += 2) {
        Range free = range_of(ends->items[index], ends->items[index + 1]);
        Placement placement = reserve_bytes(translation, variable, MEMORY_RAM, free);
        if (placement.memory)
            return placement;
    }
    /* The emitter keeps the scratchpad's last byte as a receive buffer. */
    return reserve_bytes(translation, variable, MEMORY_SCRATCHPAD,
                         (Range){.high = target->limits.scratchpad_bytes - 2});
}

typedef struct {
    Placement placement;
    const Constant *name;
    size_t sites;
} Home;

typedef struct {
    Home *homes; /* by Variable.index */
    VariableList used;
    const Variable *first_beyond; /* the first array that lies past the last cell */
} Homes;

static bool is_preset_by_target(const Translation *translation, const Variable *variable) {
    bool is_stored = variable->memory == MEMORY_PERSISTENT || variable->memory == MEMORY_CONSTANT;
    return !target_lacks(translation, FEATURE_INITIAL_VALUES) ||
           (is_stored && !target_lacks(translation, FEATURE_PERSISTENT_MEMORY));
}

static void assign_initial_values(Program *program, Variable *variable, Block *output) {
    Builder out = {program, &(Statement){.span = variable->span}, output};
    for (size_t index = 0; index < variable->initial.count; index++) {
        int64_t value = variable->initial.items[index];
        if (!value)
            continue;
        Expression *place =
            variable->length
                ? expression_element(program, variable, expression_number(program, (int64_t)index))
                : expression_variable(program, variable);
        build_store(out, place, expression_number(program, value))->is_continuation = false;
    }
    variable->initial = (NumberList){0};
    variable->memory = MEMORY_VARIABLE;
}

static void preset(Translation *translation, const Variable *variable, Placement placement) {
    Program *program = translation->program;
    NumberList *bytes = &translation->memories[MEMORY_PERSISTENT].units->initial;
    while (variable->initial.count && (int64_t)bytes->count < placement.address)
        array_push(program->arena, bytes, 0);
    array_each (value, &variable->initial)
        for (int64_t byte = 0; byte < placement.stride; byte++)
            array_push(program->arena, bytes, *value >> 8 * byte & 0xFF);
}

static void find_home(Translation *translation, Homes *homes, Variable *variable) {
    Home *home = &homes->homes[variable->index];
    bool is_table = variable->memory == MEMORY_CONSTANT;
    if (is_table && (int64_t)home->sites * variable->length <= LONGEST_LOOKUP)
        return;
    home->placement = placement_reserve(translation, variable);
    if (!home->placement.memory && is_table)
        return;
    if (!home->placement.memory && has_memory(translation, MEMORY_VARIABLE)) {
        home->placement = reserve_cells(translation, variable, INT64_MAX);
        homes->first_beyond = homes->first_beyond ? homes->first_beyond : variable;
    } else if (!home->placement.memory) {
        translation_remark(translation, variable->span, STATUS_INCOMPLETE,
                           "%s has no room left for the %lld element%s of %s",
                           translation->options.target->title, (long long)count_of(variable),
                           plural((size_t)count_of(variable)), variable->name);
        Variable one = {.type = variable->type, .memory = variable->memory};
        home->placement = placement_reserve(translation, &one);
        return;
    }
    if (home->placement.memory->memory == MEMORY_PERSISTENT)
        preset(translation, variable, home->placement);
    if (!target_lacks(translation, FEATURE_NAMES) && (home->placement.address || !variable->length))
        home->name = constant_new(translation->program, variable->name, home->placement.address);
}

static void report_missing_cells(Translation *translation, const Homes *homes) {
    const Variable *array = homes->first_beyond;
    long long needed = homes->homes[array->index].placement.memory->length;
    long long missing = needed - translation->dialect->facts.array_cells;
    translation_remark(translation, array->span, STATUS_INCOMPLETE,
                       "%s has no room left for the %lld element%s of %s: the arrays need %lld "
                       "cells, so it is %lld short",
                       translation->options.target->title, (long long)count_of(array),
                       plural((size_t)count_of(array)), array->name, needed, missing);
}

static Expression *relocate(Rewriter *rewriter, Expression *expression) {
    const Homes *homes = rewriter->state;
    rewriter_descend(rewriter, expression, relocate);
    if (!expression->variable)
        return expression;
    const Home *home = &homes->homes[expression->variable->index];
    if (!home->placement.memory)
        return expression;
    Expression *address = rewriter_number(rewriter, home->placement.address);
    address->constant = home->name;
    if (expression->left && !expression_is_number(expression->left, 0))
        address = VALUE(rewriter, rewriter->arithmetic, "$0 * $1 + $2", expression->left,
                        home->placement.stride, address);
    return expression_element(rewriter->program, home->placement.memory, address);
}

static bool counts_in_variable(Rewriter *rewriter, const Statement *loop) {
    (void)rewriter;
    return loop->target->variable->memory != MEMORY_PERSISTENT;
}

static Homes find_used(Program *program) {
    Homes homes = {.homes = arena_new_many(program->arena, Home, program->variables.count)};
    ExpressionList all = block_expressions(program->arena, &program->body);
    array_each (node, &all)
        if ((*node)->variable && homes.homes[(*node)->variable->index].sites++ == 0)
            array_push(program->arena, &homes.used, (*node)->variable);
    return homes;
}

void place_arrays(Translation *translation) {
    static const RewriteStep step = {.operand = relocate, .ignores_ranges = true};
    Program *program = translation->program;
    Homes homes = find_used(program);
    Block start = {0};
    array_each (variable, &homes.used)
        if ((*variable)->initial.count && !is_preset_by_target(translation, *variable))
            assign_initial_values(program, *variable, &start);
    block_prepend(program, &program->body, start);
    if (!target_lacks(translation, FEATURE_ARRAYS))
        return;
    Rewriter *rewriter = rewriter_new(translation, &step, &homes);
    if (open_for_loops(rewriter, counts_in_variable))
        homes = find_used(program);
    /* What persists keeps the first addresses, whatever tables follow. */
    for (int round = 0; round < 2; round++)
        array_each (variable, &homes.used) {
            bool persists = (*variable)->memory == MEMORY_PERSISTENT;
            if (round == 0 ? persists : !persists && (*variable)->length)
                find_home(translation, &homes, *variable);
        }
    if (homes.first_beyond)
        report_missing_cells(translation, &homes);
    rewriter_run(rewriter);
}
