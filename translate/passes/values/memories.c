/*
 * Variables leave the memory that they are slices of.
 *
 * An element at a fixed address becomes a slice like any other, unless a computed address may reach
 * it too. A computed address that may reach a variable goes through a helper, which compares it
 * with each address in use. So variables keep their names, and only such accesses pay.
 */
#include "translate/passes/values/arrays.h"

typedef struct {
    Variable **cells; /* the slice that is exactly this element, once there is one */
    bool *is_named;   /* some variable in use covers the element */
    Label *reader, *writer;
    Expression *address, *content;
} Space;

typedef struct {
    Program *program;
    Extent *extents;
    Space *spaces; /* by Variable.index */
} Memories;

static Space *space_of(Memories *memories, const Variable *array) {
    Space *space = &memories->spaces[array->index];
    if (!space->cells) {
        space->cells = arena_new_many(memories->program->arena, Variable *, array->length);
        space->is_named = arena_new_many(memories->program->arena, bool, array->length);
    }
    return space;
}

static void notice_slice(void *context, Expression **slot, Access access) {
    (void)access;
    Variable *slice = (*slot)->variable;
    if (!slice || !slice->base || !slice->base->length)
        return;
    const Variable *array = slice->base;
    Space *space = space_of(context, array);
    uint32_t first = slice->bit_offset / array->type.bits;
    uint32_t last = (slice->bit_offset + variable_bits(slice) - 1) / array->type.bits;
    for (uint32_t cell = first; cell <= last && cell < array->length; cell++)
        space->is_named[cell] = true;
    if (first == last && type_equals(slice->type, array->type) && !space->cells[first])
        space->cells[first] = slice;
}

static Expression *cell_at(Memories *memories, Variable *array, int64_t address) {
    Program *program = memories->program;
    Variable **cell = &space_of(memories, array)->cells[address];
    if (!*cell) {
        const char *name = arena_format(program->arena, "%s_%lld",
                                        string_equals(array->name, "@") ? "cell" : array->name,
                                        (long long)address);
        *cell = variable_new_slice(program, name, array->type, array,
                                   (uint32_t)address * array->type.bits);
    }
    return expression_variable(program, *cell);
}

static bool reaches_variable(Lowering *lowering, const Expression *expression) {
    int64_t address = 0;
    if (expression->kind != EXPRESSION_ELEMENT ||
        expression_is_constant(expression->left, &address))
        return false;
    const Space *space = space_of(lowering->state, expression->variable);
    Range reach = element_range(lowering, expression);
    for (address = reach.low; address <= reach.high; address++)
        if (space->is_named[address])
            return true;
    return false;
}

static bool becomes_variable(Lowering *lowering, const Variable *array, int64_t address) {
    Memories *memories = lowering->state;
    Range computed = memories->extents[array->index].computed;
    if (address < 0 || address >= array->length)
        return false;
    if (space_of(memories, array)->is_named[address])
        return true;
    if (array->memory == MEMORY_VARIABLE)
        return range_is_empty(computed) && target_lacks(lowering->translation, "element-values");
    return (array->memory == MEMORY_RAM || array->memory == MEMORY_SCRATCHPAD) &&
           !range_has(computed, address);
}

static Statement *transfer(Program *program, const Statement *origin, const Space *space,
                           Expression *place, bool is_write) {
    Expression *content = expression_copy(program, space->content);
    return statement_assign(program, origin, is_write ? place : content,
                            is_write ? content : place);
}

static Label *add_dispatcher(Lowering *lowering, Variable *array, bool is_write) {
    Memories *memories = lowering->state;
    Program *program = lowering->program;
    const Space *space = space_of(memories, array);
    Statement *routine = translation_add_helper(
        lowering->translation,
        arena_format(lowering->arena, "%s_%s", is_write ? "write" : "read", array->name),
        is_write ? "Stores content at an address, which may be a variable's"
                 : "Fetches content from an address, which may be a variable's");
    Range reach = memories->extents[array->index].computed;
    Block *rest = &routine->body;
    bool reaches_array = false;
    for (int64_t address = reach.low; address <= reach.high; address++) {
        reaches_array = reaches_array || !space->is_named[address];
        if (!space->is_named[address])
            continue;
        Expression *is_there = VALUE(lowering, TYPE_WORD, "$0 == $1", space->address,
                                     lowering_number(lowering, address));
        Statement *move =
            transfer(program, routine, space, cell_at(memories, array, address), is_write);
        rest = &block_add(program, rest, statement_if(program, routine, is_there, move))->otherwise;
    }
    Expression *element =
        expression_element(program, array, expression_copy(program, space->address));
    if (reaches_array)
        block_add(program, rest, transfer(program, routine, space, element, is_write));
    return routine->label;
}

/* Reads the element into `content`, or with a value, writes it. */
static Expression *dispatch(Lowering *lowering, const Expression *element, Expression *value) {
    Program *program = lowering->program;
    Variable *array = element->variable;
    Space *space = space_of(lowering->state, array);
    if (!space->address) {
        space->address =
            expression_variable(program, variable_new_temporary(program, "address", TYPE_WORD));
        space->content =
            expression_variable(program, variable_new_temporary(program, "content", array->type));
    }
    Label **helper = value ? &space->writer : &space->reader;
    if (!*helper)
        *helper = add_dispatcher(lowering, array, value != NULL);
    lowering_assign(lowering, space->address, expression_copy(program, element->left));
    if (value)
        lowering_assign(lowering, space->content, value);
    lowering_emit(lowering,
                  statement_with_label(program, STATEMENT_CALL, lowering->statement, *helper));
    return expression_copy(program, space->content);
}

static Expression *rewrite(Lowering *lowering, Expression *expression) {
    bool is_dispatched = reaches_variable(lowering, expression);
    lowering_descend(lowering, expression, rewrite);
    if (is_dispatched) {
        Expression *content = dispatch(lowering, expression, NULL);
        Expression *value = lowering_result(lowering, expression, content->type, RANGE_EMPTY, NULL);
        lowering_assign(lowering, value, content);
        return value;
    }
    int64_t address = 0;
    if (expression->kind == EXPRESSION_ELEMENT &&
        expression_is_constant(expression->left, &address) &&
        becomes_variable(lowering, expression->variable, address))
        return cell_at(lowering->state, expression->variable, address);
    return expression;
}

static Expression *rewrite_operand(Lowering *lowering, Expression *operand, Use use) {
    if (use.kind != USE_FILLED || !reaches_variable(lowering, operand))
        return rewrite(lowering, operand);
    operand->left = lowering_hoist(lowering, rewrite(lowering, operand->left));
    Expression *stand_in = lowering_temporary(lowering, operand->type);
    Block *output = lowering->output;
    lowering->output = &lowering->after;
    dispatch(lowering, operand, expression_copy(lowering->program, stand_in));
    lowering->output = output;
    return stand_in;
}

static bool replace_assignment(Lowering *lowering, Statement *statement) {
    if (statement->kind != STATEMENT_ASSIGN || !reaches_variable(lowering, statement->target))
        return false;
    Expression *value = rewrite(lowering, statement->value);
    lowering_descend(lowering, statement->target, rewrite);
    dispatch(lowering, statement->target, value);
    return true;
}

static bool has_plain_counter(Lowering *lowering, const Statement *loop) {
    (void)lowering;
    return loop->target->kind == EXPRESSION_VARIABLE;
}

void separate_memories(Translation *translation) {
    static const Step step = {.operand = rewrite_operand, .replace = replace_assignment};
    Program *program = translation->program;
    if (!program_has_expression(translation, is_element))
        return;
    Memories memories = {.program = program};
    Lowering *lowering = lowering_new(translation, &step, &memories);
    lowering_open_loops(lowering, has_plain_counter);
    memories.extents = extents_measure(lowering);
    memories.spaces = arena_new_many(program->arena, Space, program->variables.count);
    program_walk_expressions(program, notice_slice, &memories);
    lowering_run(lowering);
}
