/*
 * Where a target's one array cannot hold everything, the longest of the arrays that are only read
 * become routines, which pick an entry by comparing the index.
 */
#include "translate/passes/values/arrays.h"

/* Cells that are left for variables to spill to. */
enum { SPARE_CELLS = 4 };

typedef struct {
    Label **routines; /* by Variable.index; NULL for an array that stays one */
    Expression *index, *entry;
} Tables;

static int64_t entry_at(const Variable *table, size_t index) {
    return index < table->initial.count ? table->initial.items[index] : 0;
}

static Label *add_routine(Lowering *lowering, const Variable *table) {
    const Tables *tables = lowering->state;
    Statement *routine = translation_add_helper(
        lowering->translation, arena_format(lowering->arena, "look_up_%s", table->name),
        arena_format(lowering->arena, "Looks up an entry of %s", table->name));
    lowering->statement = routine;
    lowering->output = &routine->body;
    for (size_t index = 0; index < table->length; index++)
        if (!index || entry_at(table, index) != entry_at(table, index - 1))
            EMIT(lowering, TYPE_WORD, index ? "if $0 >= $2 { $1 = $3; }" : "$1 = $3;",
                 tables->index, tables->entry, lowering_number(lowering, (int64_t)index),
                 lowering_number(lowering, entry_at(table, index)));
    return routine->label;
}

static Expression *look_up(Lowering *lowering, Expression *expression) {
    const Tables *tables = lowering->state;
    lowering_descend(lowering, expression, look_up);
    if (expression->kind != EXPRESSION_ELEMENT || !tables->routines[expression->variable->index])
        return expression;
    lowering_assign(lowering, tables->index, expression->left);
    lowering_emit(lowering,
                  statement_with_label(lowering->program, STATEMENT_CALL, lowering->statement,
                                       tables->routines[expression->variable->index]));
    return lowering_hoist(lowering, expression_copy(lowering->program, tables->entry));
}

static Expression *look_up_operand(Lowering *lowering, Expression *operand, Use use) {
    (void)use;
    return look_up(lowering, operand);
}

static int compare_lengths(const void *first, const void *second) {
    const Variable *one = *(Variable *const *)first;
    const Variable *other = *(Variable *const *)second;
    if (one->length != other->length)
        return one->length > other->length ? -1 : 1;
    return one->index < other->index ? -1 : 1;
}

void spell_out_tables(Translation *translation) {
    static const Step step = {.operand = look_up_operand, .ignores_ranges = true};
    Program *program = translation->program;
    int64_t room = translation->dialect->facts.array_cells;
    if (!room)
        return;
    VariableList used = program_used_variables(program);
    array_each (variable, &used)
        room -= (*variable)->length;
    if (room >= SPARE_CELLS)
        return;
    array_sort(&used, compare_lengths);
    Tables tables = {
        arena_new_many(program->arena, Label *, program->variables.count),
        expression_variable(program, variable_new_temporary(program, "index", TYPE_WORD)),
        expression_variable(program, variable_new_temporary(program, "entry", TYPE_INT32))};
    Lowering *lowering = lowering_new(translation, &step, &tables);
    array_each (variable, &used) {
        if (room >= SPARE_CELLS || !(*variable)->length || (*variable)->memory != MEMORY_CONSTANT)
            continue;
        tables.routines[(*variable)->index] = add_routine(lowering, *variable);
        room += (*variable)->length;
    }
    lowering_run(lowering);
}
