/* A routine's result goes through a variable, where the target has no results or none so wide. */
#include "translate/passes/control/control.h"
#include "translate/passes/control/edit.h"

typedef struct {
    Program *program;
    Map variables;    /* by the routine's label */
    Variable *result; /* of the routine being rewritten */
} Results;

static void widen_type(void *context, Statement *statement) {
    Type *type = context;
    if (statement->kind != STATEMENT_RETURN || !statement->value ||
        type_contains(*type, statement->value->type))
        return;
    *type = type_contains(statement->value->type, *type) ? statement->value->type : TYPE_INT32;
}

static void store_result(void *context, Statement *statement, Block *output) {
    Results *results = context;
    if (statement->kind == STATEMENT_RETURN && statement->value) {
        statement_move_comments(
            results->program, statement,
            add_store(results->program, output, statement, results->result, statement->value));
        statement->value = NULL;
    }
    block_add(results->program, output, statement);
}

static void fetch_result(void *context, Statement *call, Block *output) {
    Results *results = context;
    Program *program = results->program;
    block_add(program, output, call);
    Variable *result = call->kind == STATEMENT_CALL && call->target
                           ? map_get_pointer(&results->variables, call->label)
                           : NULL;
    if (!result)
        return;
    block_add(program, output,
              statement_assign(program, call, call->target, expression_variable(program, result)));
    call->target = NULL;
}

void lower_results(Translation *translation) {
    Program *program = translation->program;
    Results results = {.program = program};
    array_each (item, &program->body) {
        Statement *routine = *item;
        Label *label = routine->label;
        if (routine->kind != STATEMENT_ROUTINE || !label->routine || !label->routine->has_result)
            continue;
        Type type = TYPE_BIT;
        block_walk(&routine->body, widen_type, &type);
        if (!target_lacks(translation, FEATURE_RESULTS) &&
            type_contains(translation->options.target->dialect->arithmetic, type))
            continue;
        results.result = variable_new_temporary(
            program, arena_format(program->arena, "%s_result", label->name), type);
        map_put_pointer(program->arena, &results.variables, label, results.result);
        label->routine->has_result = false;
        if (block_goes_on(&routine->body))
            add_plain(program, &routine->body, routine, STATEMENT_RETURN)->value =
                expression_number(program, 0);
        block_rewrite(&routine->body, store_result, &results);
    }
    if (results.variables.count)
        block_rewrite(&program->body, fetch_result, &results);
}
