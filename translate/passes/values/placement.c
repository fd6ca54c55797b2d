/*
 * Places arrays in the memories of a target that has no arrays, and turns initial values into
 * assignments where the target cannot preset them.
 *
 * The dialect file lists the memories: one array of cells, or bytes of RAM, scratchpad and EEPROM.
 */
#include "translate/passes/values/steps.h"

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
    size_t use_count;
} ArrayPlacement;

typedef struct {
    ArrayPlacement *by_variable; /* by Variable.index */
    VariableList used;
    const Variable *first_overflowing; /* the first array that lies past the last cell */
} ArrayPlacements;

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

static void place_variable(Translation *translation, ArrayPlacements *layout, Variable *variable) {
    ArrayPlacement *placed = &layout->by_variable[variable->index];
    bool is_table = variable->memory == MEMORY_CONSTANT;
    if (is_table && (int64_t)placed->use_count * variable->length <= LONGEST_LOOKUP)
        return;
    placed->placement = placement_reserve(translation, variable);
    if (!placed->placement.memory && is_table)
        return;
    if (!placed->placement.memory && has_memory(translation, MEMORY_VARIABLE)) {
        placed->placement = reserve_cells(translation, variable, INT64_MAX);
        layout->first_overflowing =
            layout->first_overflowing ? layout->first_overflowing : variable;
    } else if (!placed->placement.memory) {
        translation_remark(translation, variable->span, STATUS_INCOMPLETE,
                           "%s has no room left for the %lld element%s of %s",
                           translation->options.target->title, (long long)count_of(variable),
                           plural((size_t)count_of(variable)), variable->name);
        Variable one = {.type = variable->type, .memory = variable->memory};
        placed->placement = placement_reserve(translation, &one);
        return;
    }
    if (placed->placement.memory->memory == MEMORY_PERSISTENT)
        preset(translation, variable, placed->placement);
    if (!target_lacks(translation, FEATURE_NAMES) &&
        (placed->placement.address || !variable->length))
        placed->name =
            constant_new(translation->program, variable->name, placed->placement.address);
}

static void report_missing_cells(Translation *translation, const ArrayPlacements *layout) {
    const Variable *array = layout->first_overflowing;
    long long needed = layout->by_variable[array->index].placement.memory->length;
    long long missing = needed - translation->dialect->facts.array_cells;
    translation_remark(translation, array->span, STATUS_INCOMPLETE,
                       "%s has no room left for the %lld element%s of %s: the arrays need %lld "
                       "cells, so it is %lld short",
                       translation->options.target->title, (long long)count_of(array),
                       plural((size_t)count_of(array)), array->name, needed, missing);
}

static Expression *relocate(Rewriter *rewriter, Expression *expression) {
    const ArrayPlacements *layout = rewriter->state;
    rewriter_descend(rewriter, expression, relocate);
    if (!expression->variable)
        return expression;
    const ArrayPlacement *placed = &layout->by_variable[expression->variable->index];
    if (!placed->placement.memory)
        return expression;
    Expression *address = rewriter_number(rewriter, placed->placement.address);
    address->constant = placed->name;
    if (expression->left && !expression_is_number(expression->left, 0))
        address = VALUE(rewriter, rewriter->arithmetic, "$0 * $1 + $2", expression->left,
                        placed->placement.stride, address);
    return expression_element(rewriter->program, placed->placement.memory, address);
}

static bool counts_in_variable(Rewriter *rewriter, const Statement *loop) {
    (void)rewriter;
    return loop->target->variable->memory != MEMORY_PERSISTENT;
}

static ArrayPlacements find_used(Program *program) {
    ArrayPlacements layout = {
        .by_variable = arena_new_many(program->arena, ArrayPlacement, program->variables.count)};
    ExpressionList all = block_expressions(program->arena, &program->body);
    array_each (node, &all)
        if ((*node)->variable && layout.by_variable[(*node)->variable->index].use_count++ == 0)
            array_push(program->arena, &layout.used, (*node)->variable);
    return layout;
}

void place_arrays(Translation *translation) {
    static const RewriteStep step = {.operand = relocate, .ignores_ranges = true};
    Program *program = translation->program;
    ArrayPlacements layout = find_used(program);
    Block start = {0};
    array_each (variable, &layout.used)
        if ((*variable)->initial.count && !is_preset_by_target(translation, *variable))
            assign_initial_values(program, *variable, &start);
    block_prepend(program, &program->body, start);
    if (!target_lacks(translation, FEATURE_ARRAYS))
        return;
    Rewriter *rewriter = rewriter_new(translation, &step, &layout);
    if (open_for_loops(rewriter, counts_in_variable))
        layout = find_used(program);
    /* Persistent variables come first, so that constant tables do not move their addresses. */
    for (int round = 0; round < 2; round++)
        array_each (variable, &layout.used) {
            bool persists = (*variable)->memory == MEMORY_PERSISTENT;
            if (round == 0 ? persists : !persists && (*variable)->length)
                place_variable(translation, &layout, *variable);
        }
    if (layout.first_overflowing)
        report_missing_cells(translation, &layout);
    rewriter_run(rewriter);
}
