/*
 * Where the target's single array cannot hold all data, turns the longest read-only arrays into
 * routines, which pick an entry by comparing the index.
 */
#include "translate/passes/values/steps.h"

/* Cells that are left for variables to spill to. */
enum { SPARE_CELLS = 4 };

typedef struct {
    Label **routines; /* by Variable.index; NULL for an array that is kept */
    Variable *index, *entry;
} Tables;

static int64_t entry_at(const Variable *table, size_t index) {
    return index < table->initial.count ? table->initial.items[index] : 0;
}

static Label *add_routine(Rewriter *rewriter, const Variable *table) {
    const Tables *tables = rewriter->state;
    Statement *routine = translation_add_helper(
        rewriter->translation, arena_format(rewriter->arena, "look_up_%s", table->name),
        arena_format(rewriter->arena, "Looks up an entry of %s", table->name));
    rewriter->out = (Builder){rewriter->program, routine, &routine->body};
    for (size_t index = 0; index < table->length; index++)
        if (!index || entry_at(table, index) != entry_at(table, index - 1))
            EMIT(rewriter, TYPE_WORD, index ? "if $0 >= $2 { $1 = $3; }" : "$1 = $3;",
                 tables->index, tables->entry, (int64_t)index, entry_at(table, index));
    return routine->label;
}

static Expression *look_up(Rewriter *rewriter, Expression *expression) {
    const Tables *tables = rewriter->state;
    rewriter_descend(rewriter, expression, look_up);
    if (expression->kind != EXPRESSION_ELEMENT || !tables->routines[expression->variable->index])
        return expression;
    build_assign(rewriter->out, tables->index, expression->left);
    build_call(rewriter->out, tables->routines[expression->variable->index], NULL);
    return rewriter_hoist(rewriter, rewriter_read(rewriter, tables->entry));
}

static int compare_lengths(const void *first, const void *second) {
    const Variable *one = *(Variable *const *)first;
    const Variable *other = *(Variable *const *)second;
    if (one->length != other->length)
        return one->length > other->length ? -1 : 1;
    return one->index < other->index ? -1 : 1;
}

void spell_out_tables(Translation *translation) {
    static const RewriteStep step = {.operand = look_up, .ignores_ranges = true};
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
    Tables tables = {arena_new_many(program->arena, Label *, program->variables.count),
                     variable_new_temporary(program, "index", TYPE_WORD),
                     variable_new_temporary(program, "entry", TYPE_INT32)};
    Rewriter *rewriter = rewriter_new(translation, &step, &tables);
    array_each (variable, &used) {
        if (room >= SPARE_CELLS || !(*variable)->length || (*variable)->memory != MEMORY_CONSTANT)
            continue;
        tables.routines[(*variable)->index] = add_routine(rewriter, *variable);
        room += (*variable)->length;
    }
    rewriter_run(rewriter);
}
