/*
 * Separates variables from the memory that they are slices of.
 *
 * An element at a fixed address becomes a slice like any other, unless a computed address may reach
 * it too. A computed address that may reach a variable goes through a helper, which compares it
 * with each address in use. So variables keep their names, and only those accesses are slower.
 *
 * The range analysis cannot bound a pointer that might overwrite the counter of its own loop. So
 * the program is first analysed as if the variables lay elsewhere. If no pointer then reaches their
 * addresses, none does in the real program, which runs the same up to the first such access.
 */
#include "translate/passes/values/arrays.h"

typedef struct {
    Variable **cells;   /* the slice that is exactly this element, once there is one */
    bool *has_variable; /* some variable in use covers the element */
    Label *reader, *writer;
    Variable *address, *content;
} AddressSpace;

typedef struct {
    Program *program;
    ArrayExtent *extents;
    AddressSpace *spaces; /* by Variable.index */
    VariableList slices;
} Memories;

static AddressSpace *space_of(Memories *memories, const Variable *array) {
    AddressSpace *space = &memories->spaces[array->index];
    if (!space->cells) {
        space->cells = arena_new_many(memories->program->arena, Variable *, array->length);
        space->has_variable = arena_new_many(memories->program->arena, bool, array->length);
    }
    return space;
}

static void record_slice(Memories *memories, Variable *slice) {
    if (!slice->base || !slice->base->length)
        return;
    array_push(memories->program->arena, &memories->slices, slice);
    const Variable *array = slice->base;
    AddressSpace *space = space_of(memories, array);
    uint32_t first = slice->bit_offset / array->type.bits;
    uint32_t last = (slice->bit_offset + variable_bits(slice) - 1) / array->type.bits;
    for (uint32_t cell = first; cell <= last && cell < array->length; cell++)
        space->has_variable[cell] = true;
    if (first == last && type_equals(slice->type, array->type) && !space->cells[first])
        space->cells[first] = slice;
}

static Expression *cell_at(Memories *memories, Variable *array, int64_t address) {
    Program *program = memories->program;
    Variable **cell = &space_of(memories, array)->cells[address];
    if (!*cell) {
        const char *name = arena_format(program->arena, "%s_%lld", array->name, (long long)address);
        *cell = variable_new_slice(program, name, array->type, array,
                                   (uint32_t)address * array->type.bits);
        array_push(program->arena, &memories->slices, *cell);
    }
    return expression_variable(program, *cell);
}

static bool reaches_variable(Rewriter *rewriter, const Expression *expression) {
    int64_t address = 0;
    if (expression->kind != EXPRESSION_ELEMENT ||
        expression_is_constant(expression->left, &address))
        return false;
    const AddressSpace *space = space_of(rewriter->state, expression->variable);
    Range reach = element_range(rewriter, expression);
    for (address = reach.low; address <= reach.high; address++)
        if (space->has_variable[address])
            return true;
    return false;
}

static bool becomes_variable(Rewriter *rewriter, const Variable *array, int64_t address) {
    Memories *memories = rewriter->state;
    Range computed = memories->extents[array->index].computed;
    if (address < 0 || address >= array->length || array->is_string)
        return false;
    if (array->memory == MEMORY_VARIABLE)
        return range_is_empty(computed) &&
               target_lacks(rewriter->translation, FEATURE_ELEMENT_VALUES);
    return (array->memory == MEMORY_RAM || array->memory == MEMORY_SCRATCHPAD) &&
           !range_has(computed, address);
}

static void build_transfer(Builder out, const AddressSpace *space, Expression *place,
                           bool is_write) {
    Expression *content = expression_variable(out.program, space->content);
    build_store(out, is_write ? place : content, is_write ? content : place);
}

static Label *add_dispatcher(Rewriter *rewriter, Variable *array, bool is_write) {
    Memories *memories = rewriter->state;
    Program *program = rewriter->program;
    const AddressSpace *space = space_of(memories, array);
    Statement *routine = translation_add_helper(
        rewriter->translation,
        arena_format(rewriter->arena, "%s_%s", is_write ? "write" : "read", array->name),
        is_write ? "Stores content at an address, which may be a variable's"
                 : "Fetches content from an address, which may be a variable's");
    Range reach = memories->extents[array->index].computed;
    Builder rest = {program, routine, &routine->body};
    bool reaches_array = false;
    for (int64_t address = reach.low; address <= reach.high; address++) {
        reaches_array = reaches_array || !space->has_variable[address];
        if (!space->has_variable[address])
            continue;
        Builder then =
            build_case(&rest, variable_compare(program, space->address, OPERATOR_EQUAL, address));
        build_transfer(then, space, cell_at(memories, array, address), is_write);
    }
    Expression *element =
        expression_element(program, array, rewriter_read(rewriter, space->address));
    if (reaches_array)
        build_transfer(rest, space, element, is_write);
    return routine->label;
}

/* Reads the element into `content`, or with a value, writes it. */
static Expression *dispatch(Rewriter *rewriter, const Expression *element, Expression *value) {
    Program *program = rewriter->program;
    Variable *array = element->variable;
    AddressSpace *space = space_of(rewriter->state, array);
    if (!space->address) {
        space->address = variable_new_temporary(program, "address", TYPE_WORD);
        space->content = variable_new_temporary(program, "content", array->type);
    }
    Label **helper = value ? &space->writer : &space->reader;
    if (!*helper)
        *helper = add_dispatcher(rewriter, array, value != NULL);
    build_assign(rewriter->out, space->address, expression_copy(program, element->left));
    if (value)
        build_assign(rewriter->out, space->content, value);
    build_call(rewriter->out, *helper, NULL);
    return rewriter_read(rewriter, space->content);
}

static Expression *rewrite(Rewriter *rewriter, Expression *expression) {
    bool is_dispatched = reaches_variable(rewriter, expression);
    rewriter_descend(rewriter, expression, rewrite);
    if (is_dispatched) {
        Expression *content = dispatch(rewriter, expression, NULL);
        Expression *value = rewriter_result(rewriter, expression, content->type, RANGE_EMPTY, NULL);
        rewriter_assign(rewriter, value, content);
        return value;
    }
    int64_t address = 0;
    if (expression->kind == EXPRESSION_ELEMENT &&
        expression_is_constant(expression->left, &address) &&
        becomes_variable(rewriter, expression->variable, address))
        return cell_at(rewriter->state, expression->variable, address);
    return expression;
}

static Expression *rewrite_operand(Rewriter *rewriter, Expression *operand) {
    if (rewriter->use.kind != USE_FILLED || !reaches_variable(rewriter, operand))
        return rewrite(rewriter, operand);
    operand->left = rewriter_hoist(rewriter, rewrite(rewriter, operand->left));
    Expression *stand_in = rewriter_temporary(rewriter, operand->type);
    rewriter_open(rewriter, &rewriter->after);
    dispatch(rewriter, operand, rewriter_copy(rewriter, stand_in));
    rewriter_close(rewriter);
    return stand_in;
}

static bool replace_assignment(Rewriter *rewriter, Statement *statement) {
    if (statement->kind != STATEMENT_ASSIGN || !reaches_variable(rewriter, statement->target))
        return false;
    Expression *value = rewrite(rewriter, statement->value);
    rewriter_descend(rewriter, statement->target, rewrite);
    dispatch(rewriter, statement->target, value);
    return true;
}

static bool has_plain_counter(Rewriter *rewriter, const Statement *loop) {
    (void)rewriter;
    return loop->target->kind == EXPRESSION_VARIABLE;
}

static void name_fixed_address(void *context, Expression **slot, Access access) {
    (void)access;
    Variable *array = (*slot)->variable;
    int64_t address = 0;
    if ((*slot)->kind == EXPRESSION_ELEMENT && expression_is_constant((*slot)->left, &address) &&
        address >= 0 && address < array->length && space_of(context, array)->has_variable[address])
        *slot = cell_at(context, array, address);
}

/* Analyses the program as if its variables lay in a copy of their memory. */
static Rewriter *analyse_without_aliasing(Translation *translation, const RewriteStep *step,
                                          Memories *memories) {
    Program *program = memories->program;
    Variable **counterparts =
        arena_new_many(program->arena, Variable *, 2 * program->variables.count);
    array_each (slice, &memories->slices) {
        Variable *memory = (*slice)->base;
        if (!counterparts[memory->index]) {
            Variable *copy = variable_new_temporary(program, memory->name, memory->type);
            copy->length = memory->length;
            copy->initial = memory->initial;
            counterparts[memory->index] = copy;
            counterparts[copy->index] = memory;
        }
        (*slice)->base = counterparts[memory->index];
    }
    Rewriter *rewriter = rewriter_new(translation, step, memories);
    array_each (slice, &memories->slices)
        (*slice)->base = counterparts[(*slice)->base->index];
    return rewriter;
}

void separate_memories(Translation *translation) {
    static const RewriteStep step = {.operand = rewrite_operand, .replace = replace_assignment};
    static const RewriteStep opening = {.ignores_ranges = true};
    Program *program = translation->program;
    if (!program_has_expression(translation, is_element))
        return;
    open_for_loops(rewriter_new(translation, &opening, NULL), has_plain_counter);
    Memories memories = {.program = program};
    memories.spaces = arena_new_many(program->arena, AddressSpace, program->variables.count);
    VariableList used = program_used_variables(program);
    array_each (variable, &used)
        record_slice(&memories, *variable);
    block_walk_expressions(&program->body, name_fixed_address, &memories);

    Rewriter *rewriter = analyse_without_aliasing(translation, &step, &memories);
    ExpressionList all = block_expressions(program->arena, &program->body);
    bool is_variable_reached = false;
    array_each (node, &all)
        is_variable_reached |= reaches_variable(rewriter, *node);
    if (is_variable_reached)
        rewriter = rewriter_new(translation, &step, &memories);
    memories.extents = extents_measure(rewriter);
    rewriter_run(rewriter);
}
