/* The `dim` lines and initial values. Only variables that were given a name are declared. */
#include "translate/emit/stickos/lister.h"

enum { MOST_WITHOUT_DATA = 3 };

static bool is_named(const Lister *lister, const Variable *variable) {
    return map_get_pointer(&lister->names, variable) != NULL;
}

static bool is_in_flash(const Variable *variable) {
    return variable->memory == MEMORY_PERSISTENT;
}

static const char *type_words(const Variable *variable) {
    if (is_in_flash(variable))
        return " as flash";
    if (variable->is_string || variable->type.bits > TYPE_WORD.bits)
        return "";
    return variable->type.bits > TYPE_BYTE.bits ? " as short" : " as byte";
}

static void declare(Lister *lister, const Variable *variable) {
    const char *size =
        variable->length ? arena_format(lister->arena, "[%u]", variable->length) : "";
    lister->comment = variable->comment;
    lister_item(lister, "dim", "%s%s%s%s", lister_name(lister, variable),
                variable->is_string ? "$" : "", size, type_words(variable));
}

void lister_declare_locals(Lister *lister, const Routine *routine) {
    array_each (local, &routine->locals)
        if (is_named(lister, *local))
            declare(lister, *local);
}

/* The elements from the first to the last that is not zero. */
typedef struct {
    size_t first, end;
} IndexRange;

static IndexRange preset_range(const Lister *lister, const Variable *variable) {
    const NumberList *initial = &variable->initial;
    IndexRange range = {0, is_named(lister, variable) ? initial->count : 0};
    while (range.end > 0 && initial->items[range.end - 1] == 0)
        range.end--;
    while (range.first < range.end && initial->items[range.first] == 0)
        range.first++;
    return range;
}

/* Flash is filled last, since a later run skips it and so does not read its data. */
static VariableList preset_variables(const Lister *lister, bool in_flash) {
    VariableList variables = {0};
    array_each (variable, &lister->program->variables)
        if (preset_range(lister, *variable).end > 0 && is_in_flash(*variable) == in_flash)
            array_push(lister->arena, &variables, *variable);
    return variables;
}

static bool needs_data(const Lister *lister, const Variable *variable) {
    IndexRange range = preset_range(lister, variable);
    return range.end - range.first > MOST_WITHOUT_DATA;
}

static void fill(Lister *lister, const Variable *variable) {
    IndexRange range = preset_range(lister, variable);
    const char *name = lister_name(lister, variable);
    const int64_t *values = variable->initial.items;
    if (!variable->length) {
        lister_item(lister, "let", "%s = %lld", name, (long long)values[0]);
    } else if (!needs_data(lister, variable)) {
        for (size_t index = range.first; index < range.end; index++)
            lister_item(lister, "let", "%s[%zu] = %lld", name, index, (long long)values[index]);
    } else {
        const char *index = lister_name(lister, lister_scratch(lister, "i", 0, TYPE_INT32, 0));
        lister_row(lister, "for %s = %zu to %zu", index, range.first, range.end - 1);
        lister_inner_row(lister, "read %s[%s]", name, index);
        lister_row(lister, "next");
    }
}

static void fill_flash(Lister *lister, const VariableList *variables) {
    Variable *flag = variable_new_temporary(lister->program, "is_preset", TYPE_INT32);
    flag->memory = MEMORY_PERSISTENT;
    lister->comment = "only on the first run";
    lister_row(lister, "if !%s then", lister_name(lister, flag));
    lister->depth++;
    array_each (variable, variables)
        fill(lister, *variable);
    lister_item(lister, "let", "%s = 1", lister_name(lister, flag));
    lister->depth--;
    lister_row(lister, "endif");
}

static void set_first_values(Lister *lister) {
    array_each (constant, &lister->constants) {
        lister->comment = (*constant)->comment;
        lister_item(lister, "let", "%s = %lld",
                    (const char *)map_get_pointer(&lister->names, *constant),
                    (long long)(*constant)->value);
    }
    VariableList in_ram = preset_variables(lister, false),
                 in_flash = preset_variables(lister, true);
    array_each (variable, &in_ram)
        fill(lister, *variable);
    if (in_flash.count)
        fill_flash(lister, &in_flash);
}

void lister_declare_globals(Lister *lister) {
    RowList *rows = lister->rows, first_values = {0};
    lister->rows = &first_values;
    set_first_values(lister);
    lister->rows = rows;

    lister_declare_pins(lister);
    RowList variables = {0}; /* a list of their own, so that none extends a pin's `dim` */
    lister->rows = &variables;
    array_each (variable, &lister->program->variables)
        if (!(*variable)->owner && is_named(lister, *variable))
            declare(lister, *variable);
    array_each (constant, &lister->constants)
        lister_item(lister, "dim", "%s", (const char *)map_get_pointer(&lister->names, *constant));
    lister->rows = rows;
    lister_append(lister, &variables);
    lister_append(lister, &first_values);
}

static void write_data(Lister *lister, bool in_flash) {
    VariableList variables = preset_variables(lister, in_flash);
    array_each (variable, &variables) {
        if (!needs_data(lister, *variable))
            continue;
        IndexRange range = preset_range(lister, *variable);
        lister_gap(lister);
        lister_remark(lister, arena_format(lister->arena, "The contents of %s",
                                           lister_name(lister, *variable)));
        for (size_t index = range.first; index < range.end; index++)
            lister_item(lister, "data", "%lld", (long long)(*variable)->initial.items[index]);
    }
}

void lister_write_data(Lister *lister) {
    write_data(lister, false);
    write_data(lister, true);
}
