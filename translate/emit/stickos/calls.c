/* Subs and calls. The firmware passes every bare name by reference, and `name+0` by value. */
#include "translate/emit/stickos/lister.h"

#include <string.h>

/* Whether to pass by value. A reference is enough if neither side can change in the call. */
static bool needs_copy(Lister *lister, const Expression *argument, const Variable *parameter) {
    bool is_constant =
        argument->kind == EXPRESSION_NUMBER && lister_constant_name(lister, argument);
    const Variable *variable = argument->kind == EXPRESSION_VARIABLE ? argument->variable : NULL;
    if (parameter->is_reference && variable)
        return false;
    if (is_constant || (variable && variable->owner && !variable->is_reference))
        return map_get_pointer(&lister->written_parameters, parameter) ||
               (variable && !type_equals(variable->type, parameter->type));
    return variable || argument->kind == EXPRESSION_INPUT;
}

/* The firmware declares each parameter before it reads the next argument, which then sees it. */
static bool is_hidden(Lister *lister, const Expression *argument, const Routine *callee,
                      size_t position) {
    if (!argument)
        return false;
    for (size_t index = 0; argument->variable && index < position; index++)
        if (string_equals(lister_name(lister, argument->variable),
                          lister_name(lister, callee->parameters.items[index])))
            return true;
    return is_hidden(lister, argument->left, callee, position) ||
           is_hidden(lister, argument->right, callee, position);
}

static const char *spell_argument(Lister *lister, const Statement *call, size_t position,
                                  size_t room) {
    const Routine *callee = call->label->routine;
    const Variable *parameter = callee->parameters.items[position];
    const Expression *argument = call->arguments.items[position];
    bool is_reference = parameter->is_reference && argument->kind == EXPRESSION_VARIABLE;
    if (is_hidden(lister, argument, callee, position) && is_reference)
        lister_leave(lister, "an earlier parameter hides a variable that is passed below");
    else if (is_hidden(lister, argument, callee, position) ||
             (!is_reference && !lister_fits(lister, argument, room)))
        argument = lister_keep(lister, argument);
    return arena_format(lister->arena, "%s%s", lister_value(lister, argument, lister->width),
                        needs_copy(lister, argument, parameter) ? "+0" : "");
}

void lister_write_call(Lister *lister, const Statement *call) {
    enum { SHORTEST_ARGUMENT = sizeof ", part2+0" };
    Text row = text_start(lister->arena);
    text_format(&row, "gosub %s", lister_sub_name(lister, call->label));
    for (size_t index = 0; index < call->arguments.count; index++) {
        text_add(&row, index ? ", " : " ");
        size_t taken =
            row.length + strlen("+0") + (call->arguments.count - index - 1) * SHORTEST_ARGUMENT;
        size_t room = taken < lister->width ? lister->width - taken : 0;
        text_add(&row, spell_argument(lister, call, index, room));
    }
    lister_row(lister, "%s", row.bytes);
}

static void write_head(Lister *lister, const Statement *statement) {
    const Routine *routine = statement->label->routine;
    Text row = text_start(lister->arena);
    text_format(&row, "sub %s", lister_sub_name(lister, statement->label));
    for (size_t index = 0; routine && index < routine->parameters.count; index++)
        text_format(&row, "%s%s", index ? ", " : " ",
                    lister_name(lister, routine->parameters.items[index]));
    lister_row(lister, "%s", row.bytes);
}

void lister_write_routine(Lister *lister, const Statement *statement) {
    Label *label = statement->label;
    lister->routine = label->routine ? label->routine : routine_new(lister->program, label);
    lister_gap(lister);
    lister_begin(lister, statement);
    write_head(lister, statement);

    RowList *rows = lister->rows, body = {0};
    lister->depth++;
    lister->rows = &body;
    lister_write_block(lister, &statement->body);
    lister->rows = rows;
    lister->statement = NULL;
    lister_declare_locals(lister, lister->routine);
    lister_append(lister, &body);
    lister->depth--;

    Row *last = &array_last(rows);
    if (last->kind == ROW_CODE && string_equals(last->text, "return")) {
        last->text = "endsub";
        last->depth--;
    } else {
        lister_row(lister, "endsub");
        array_last(rows).origin = statement->end_span;
    }
    lister->routine = NULL;
}
