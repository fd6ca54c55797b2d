/*
 * Reference parameters. Mostly the value can be copied in and out again, which frames.c does. That
 * is wrong where the routine also reaches the variable through an alias, and impossible for an
 * array. For each such binding the routine is copied, with the variable in place of the parameter.
 */
#include "translate/passes/control/control.h"
#include "translate/passes/control/edit.h"
#include "translate/passes/control/effects.h"

/* A routine with reference parameters, and the versions of it that calls use. */
typedef struct {
    Statement *original, *pattern; /* the pattern is an untouched copy */
    Block used;
} Variants;

typedef struct {
    Translation *translation;
    Program *program;
    Effects *effects;
    Map variants; /* by the label of the original routine */
    Map labels;   /* of the copies, by a key that describes the bindings */
    Block pending;
    Routine *routine; /* the one being rewritten, or NULL */
} Binding;

static bool is_reference(const Statement *call, size_t index) {
    const VariableList *parameters = &call->label->routine->parameters;
    return index < parameters->count && parameters->items[index]->is_reference &&
           expression_is_place(call->arguments.items[index]);
}

static bool is_written(const Binding *binding, const Statement *call, size_t index) {
    return effects_of_call(binding->effects, call->label, EFFECT_WRITES,
                           call->label->routine->parameters.items[index]);
}

static bool is_passed_twice(const Binding *binding, const Statement *call, size_t index) {
    const Expression *argument = call->arguments.items[index];
    for (size_t other = 0; other < call->arguments.count; other++) {
        if (other == index || !is_reference(call, other))
            continue;
        const Expression *alias = call->arguments.items[other];
        int64_t first = 0, second = 0;
        bool are_distinct = expression_is_constant(argument->left, &first) &&
                            expression_is_constant(alias->left, &second) && first != second;
        if (variables_overlap(argument->variable, alias->variable) && !are_distinct &&
            (is_written(binding, call, index) || is_written(binding, call, other)))
            return true;
    }
    return false;
}

static bool must_bind(Binding *binding, const Statement *call, size_t index) {
    if (!is_reference(call, index))
        return false;
    const Routine *routine = call->label->routine;
    const Variable *variable = call->arguments.items[index]->variable;
    bool cannot_copy =
        routine->parameters.items[index]->length || is_passed_twice(binding, call, index);
    if (variable->owner != routine)
        return cannot_copy ||
               effects_of_call(binding->effects, call->label,
                               is_written(binding, call, index) ? EFFECT_USES : EFFECT_WRITES,
                               variable);
    if (cannot_copy)
        translation_remark(binding->translation, call->span, STATUS_INCOMPLETE,
                           "'%s' cannot be shared between two calls of '%s' on this target",
                           variable->name, call->label->name);
    return false;
}

typedef struct {
    Program *program;
    const Variable *parameter;
    Variable *variable, *index; /* `index` is NULL unless it is bound to an element */
} Substitution;

static void substitute_variable(const Substitution *substitution, Variable **slot) {
    if (*slot == substitution->parameter)
        *slot = substitution->variable;
}

static void substitute_items(const Substitution *substitution, const ItemList *items) {
    array_each (item, items)
        substitute_variable(substitution, &item->string);
}

static void substitute_expression(void *context, Expression **slot, Access access) {
    (void)access;
    const Substitution *substitution = context;
    Expression *expression = *slot;
    if (expression->variable == substitution->parameter && substitution->index) {
        expression->kind = EXPRESSION_ELEMENT;
        expression->left = expression_variable(substitution->program, substitution->index);
    }
    substitute_variable(substitution, &expression->variable);
    for (size_t side = 0; expression->texts && side < 2; side++)
        substitute_items(substitution, &expression->texts[side]);
}

static void substitute_statement(void *substitution, Statement *statement) {
    statement_walk_expressions(statement, substitute_expression, substitution);
    substitute_variable(substitution, &statement->variable);
    if (statement->transfer)
        substitute_items(substitution, &statement->transfer->items);
}

/* The copy shares the original's other variables, which the routines that it calls may name. */
static Statement *copy_routine(Binding *binding, const Variants *variants, const Statement *call,
                               const bool *is_bound) {
    Program *program = binding->program;
    Routine *original = call->label->routine;
    Statement *pattern = variants->pattern;
    Statement *copy = block_copy_relabelled(program, &(Block){&pattern, 1, 1}, &(Map){0}).items[0];
    copy->label = label_new(program, call->label->name);
    Routine *routine = routine_new(program, copy->label);
    routine->has_result = original->has_result;
    array_each (local, &original->locals)
        array_push(program->arena, &routine->locals, *local);
    for (size_t index = 0; index < original->parameters.count; index++) {
        Variable *parameter = original->parameters.items[index];
        if (index >= call->arguments.count || !is_bound[index]) {
            array_push(program->arena, &routine->parameters, parameter);
            continue;
        }
        const Expression *argument = call->arguments.items[index];
        Substitution substitution = {program, parameter, argument->variable, NULL};
        copy->label->name =
            arena_format(program->arena, "%s_%s", copy->label->name, argument->variable->name);
        if (argument->kind == EXPRESSION_ELEMENT) {
            const char *name = arena_format(program->arena, "%s_index", parameter->name);
            substitution.index = variable_new_temporary(program, name, TYPE_INT32);
            substitution.index->owner = routine;
            array_push(program->arena, &routine->parameters, substitution.index);
        }
        block_walk(&copy->body, substitute_statement, &substitution);
    }
    return copy;
}

/* Saves the index, so that the value is copied back to the element chosen before the call. */
static void save_index(Routine *routine, Expression *element, Builder out) {
    int64_t value = 0;
    if (element->kind != EXPRESSION_ELEMENT || expression_is_constant(element->left, &value))
        return;
    element->left = build_temporary(out, "index", element->left->type, element->left);
    element->left->variable->owner = routine;
    if (routine)
        array_push(out.program->arena, &routine->locals, element->left->variable);
}

static void bind_call(void *context, Statement *call, Builder out) {
    Binding *binding = context;
    Arena *arena = out.program->arena;
    Variants *variants =
        call->kind == STATEMENT_CALL ? map_get_pointer(&binding->variants, call->label) : NULL;
    if (!variants) {
        build_keep(out, call);
        return;
    }
    bool *is_bound = arena_new_many(arena, bool, call->arguments.count);
    bool is_original = true;
    Text key = text_start(arena);
    text_format(&key, "%zu", call->label->index);
    ExpressionList arguments = {0};
    for (size_t index = 0; index < call->arguments.count; index++)
        is_bound[index] = must_bind(binding, call, index);
    for (size_t index = 0; index < call->arguments.count; index++) {
        Expression *argument = call->arguments.items[index];
        if (is_bound[index])
            text_format(&key, " %zu:%zu", index, argument->variable->index);
        else if (is_reference(call, index) && is_written(binding, call, index))
            save_index(binding->routine, argument, out);
        if (!is_bound[index] || argument->left)
            array_push(arena, &arguments, is_bound[index] ? argument->left : argument);
        is_original &= !is_bound[index];
    }
    if (!map_get(&binding->labels, key.bytes)) {
        Statement *routine =
            is_original ? variants->original : copy_routine(binding, variants, call, is_bound);
        map_put(arena, &binding->labels, key.bytes, routine->label);
        block_add(out.program, &variants->used, routine);
        block_add(out.program, &binding->pending, routine);
    }
    call->label = map_get(&binding->labels, key.bytes);
    call->arguments = arguments;
    build_keep(out, call);
}

static bool has_references(const Statement *statement) {
    if (statement->kind != STATEMENT_ROUTINE || !statement->label->routine)
        return false;
    array_each (parameter, &statement->label->routine->parameters)
        if ((*parameter)->is_reference)
            return true;
    return false;
}

static void bind_pending(Binding *binding) {
    for (size_t index = 0; index < binding->pending.count; index++) {
        Statement *routine = binding->pending.items[index];
        binding->routine = routine->label->routine;
        block_rebuild(binding->program, &routine->body, bind_call, binding);
    }
}

void bind_references(Translation *translation) {
    Program *program = translation->program;
    Binding binding = {.translation = translation, .program = program};
    array_each (statement, &program->body) {
        if (has_references(*statement)) {
            Variants *variants = arena_new(program->arena, Variants);
            *variants = (Variants){*statement, statement_copy(program, *statement), {0}};
            map_put_pointer(program->arena, &binding.variants, (*statement)->label, variants);
        } else if ((*statement)->kind == STATEMENT_ROUTINE) {
            block_add(program, &binding.pending, *statement);
        }
    }
    if (!binding.variants.count)
        return;
    binding.effects = effects_new(program, NULL);
    Block rewritten = {0}, body = {0};
    array_each (statement, &program->body) {
        Block one = {statement, 1, 1};
        if ((*statement)->kind != STATEMENT_ROUTINE)
            block_rebuild(program, &one, bind_call, &binding);
        block_add_all(program, &rewritten, &one);
    }
    bind_pending(&binding);
    array_each (statement, &rewritten) {
        const Variants *variants = has_references(*statement)
                                       ? map_get_pointer(&binding.variants, (*statement)->label)
                                       : NULL;
        block_add_all(program, &body, variants ? &variants->used : &(Block){statement, 1, 1});
        for (size_t index = 0; variants && index < (*statement)->label->routine->parameters.count;
             index++) {
            Variable *parameter = (*statement)->label->routine->parameters.items[index];
            parameter->is_reference &=
                effects_of_call(binding.effects, (*statement)->label, EFFECT_WRITES, parameter);
        }
    }
    program->body = body;
}
