/* Calls, and the instances of subs that they ask for. */
#include "frontend/stickos/reader.h"
#include "program/suggest.h"

/* What one parameter, written or hidden, stands for in one call. */
typedef struct {
    Node *name;
    Binding *binding;  /* NULL for a plain number */
    Expression *value; /* of a plain number */
    bool is_hidden;
} Argument;
typedef ARRAY(Argument) ArgumentList;

/* Only RAM is passed; a pin, flash, remote or register variable is named in the routine itself. */
static bool is_passed(const Argument *argument) {
    return !argument->binding || argument->binding->kind == BOUND_RAM;
}

static const char *instance_key(Reader *reader, const Sub *sub, const ArgumentList *arguments) {
    Text key = text_start(reader->arena);
    text_format(&key, "%p", (const void *)sub);
    array_each (argument, arguments) {
        const Binding *binding = argument->binding;
        const Variable plain = {.type = TYPE_INT32};
        const Variable *shape = binding ? binding->variable : &plain;
        if (is_passed(argument))
            text_format(&key, " %s:%d,%u,%d,%d", argument->name->text, shape->type.bits,
                        shape->length, shape->is_string, binding && binding->count);
        else
            text_format(&key, " %s:%p", argument->name->text, (const void *)binding);
    }
    return key.bytes;
}

static Variable *add_parameter(Reader *reader, Routine *routine, const char *name,
                               const Variable *shape) {
    Variable *parameter = variable_new(reader->program, name, shape ? shape->type : TYPE_INT32);
    parameter->length = shape ? shape->length : 0;
    parameter->is_string = shape && shape->is_string;
    parameter->owner = routine;
    array_push(reader->arena, &routine->parameters, parameter);
    return parameter;
}

static void bind_parameter(Reader *reader, const Argument *argument) {
    Instance *instance = reader->instance;
    Binding *binding = arena_new(reader->arena, Binding);
    if (argument->binding)
        *binding = *argument->binding;
    const char *key = stickos_name_key(&reader->outline, argument->name);
    if (!argument->is_hidden)
        binding->name = stickos_name_of(reader, argument->name, NAME_VARIABLE);
    if (is_passed(argument)) {
        binding->variable =
            add_parameter(reader, instance->routine, binding->name->name, binding->variable);
        binding->variable->span = binding->name->definition;
        if (!binding->name->variable)
            binding->name->variable = binding->variable;
        if (binding->count)
            binding->count = add_parameter(reader, instance->routine, binding->count->name, NULL);
    }
    binding->branch = NULL;
    binding->line = argument->is_hidden ? NULL : instance->sub->head;
    if (argument->is_hidden)
        map_put(reader->arena, &instance->scope, key, binding);
    else
        stickos_bind(reader, argument->name, binding, NAME_VARIABLE);
}

static Instance *new_instance(Reader *reader, Sub *sub, const char *name, Span span) {
    Instance *instance = arena_new(reader->arena, Instance);
    Label *label = label_new(reader->program, name);
    label->span = span;
    instance->sub = sub;
    instance->routine = routine_new(reader->program, label);
    instance->statement = statement_new(reader->program, STATEMENT_ROUTINE, span);
    instance->statement->label = label;
    instance->is_unused = reader->instance->is_unused;
    array_push(reader->arena, &reader->instances, instance);
    return instance;
}

static Instance *find_instance(Reader *reader, Sub *sub, const ArgumentList *arguments) {
    const char *key = instance_key(reader, sub, arguments);
    Instance *instance = map_get(&reader->instances_by_key, key);
    if (instance)
        return instance;
    InstanceList *siblings = map_get_pointer(&reader->instances_by_sub, sub);
    if (!siblings) {
        siblings = arena_new(reader->arena, InstanceList);
        map_put_pointer(reader->arena, &reader->instances_by_sub, sub, siblings);
    }
    const Node *title = sub->head->statement->first;
    const char *name = title->text;
    if (siblings->count > 0) {
        name = arena_format(reader->arena, "%s_%zu", name, siblings->count + 1);
        stickos_count_expansion(reader, sub->lines.count + arguments->count + 1);
    }
    instance = new_instance(reader, sub, name, sub->head->span);
    instance->routine->label->span = title->span;
    if (sub->end)
        instance->statement->end_span = sub->end->span;
    array_push(reader->arena, siblings, instance);
    map_put(reader->arena, &reader->instances_by_key, key, instance);

    Instance *caller = reader->instance;
    reader->instance = instance;
    array_each (argument, arguments) {
        bind_parameter(reader, argument);
    }
    reader->instance = caller;
    return instance;
}

static bool mentions(Reader *reader, const Node *node, const char *key) {
    for (; node; node = node->next) {
        if (stickos_is_variable_name(node)
                ? string_equals(stickos_name_key(&reader->outline, node), key)
                : mentions(reader, node->first, key))
            return true;
    }
    return false;
}

static Argument read_argument(Reader *reader, Node *parameter, Node *node) {
    Argument argument = {.name = parameter};
    Node *inner = node_unwrap(node);
    if (node_is(inner, "name")) {
        argument.binding = stickos_binding(reader, inner);
        return argument;
    }
    argument.value = stickos_expression(reader, node);
    if (expression_is_place(argument.value))
        argument.value =
            expression_unary(reader->program, OPERATOR_CONVERT, TYPE_INT32, argument.value);
    if (mentions(reader, node->next, stickos_name_key(&reader->outline, parameter))) {
        argument.binding = arena_new(reader->arena, Binding);
        argument.binding->variable = stickos_temporary(reader, parameter->text, TYPE_INT32, 0);
        stickos_assign(reader, argument.binding->variable, argument.value);
    }
    return argument;
}

/* The firmware declares each parameter before it reads the next argument, which can see it. */
static ArgumentList read_arguments(Reader *reader, const Sub *sub, Node *first) {
    ArgumentList arguments = {0};
    Map so_far = {0};
    reader->parameters_so_far = &so_far;
    Node *node = first;
    for (Node *name = sub->head->statement->first->next; name; name = name->next) {
        Argument argument = {.name = name, .value = stickos_number(reader, 0)};
        if (node) {
            argument = read_argument(reader, name, node);
            node = node->next;
        }
        if (argument.binding && node)
            map_put(reader->arena, &so_far, stickos_name_key(&reader->outline, name),
                    argument.binding);
        array_push(reader->arena, &arguments, argument);
    }
    reader->parameters_so_far = NULL;
    array_each (name, &sub->needs) {
        Binding *binding =
            map_get(&reader->instance->scope, stickos_name_key(&reader->outline, *name));
        if (!binding || !reader->instance->routine)
            continue;
        stickos_count_expansion(reader, 1);
        array_push(reader->arena, &binding->name->uses, (*name)->span);
        array_push(reader->arena, &arguments, (Argument){*name, binding, .is_hidden = true});
    }
    return arguments;
}

static void add_call(Reader *reader, Sub *sub, Node *first_argument) {
    ArgumentList arguments = read_arguments(reader, sub, first_argument);
    Instance *callee = find_instance(reader, sub, &arguments);
    Statement *call = stickos_add(reader, STATEMENT_CALL);
    call->label = callee->routine->label;
    CallSite site = {callee, reader->instance->now};
    array_each (argument, &arguments) {
        const Binding *binding = argument->binding;
        site.usage.amounts[USAGE_VARIABLES] += !argument->is_hidden;
        site.usage.amounts[USAGE_BYTES] += binding ? 0 : TYPE_INT32.bits / 8;
        if (!is_passed(argument))
            continue;
        callee->routine->parameters.items[call->arguments.count]->is_reference |= binding != NULL;
        array_push(reader->arena, &call->arguments,
                   binding ? stickos_value_of(reader, binding->variable) : argument->value);
        if (binding && binding->count)
            array_push(reader->arena, &call->arguments, stickos_value_of(reader, binding->count));
    }
    array_push(reader->arena, &reader->instance->calls, site);
}

static size_t count_from(const Node *node) {
    size_t count = 0;
    for (; node; node = node->next)
        count++;
    return count;
}

static Sub *find_sub(Reader *reader, Node *title) {
    Sub *sub = map_get(&reader->outline.by_name, title->text);
    if (sub) {
        stickos_note_use(reader, stickos_name_of(reader, sub->head->statement->first, NAME_ROUTINE),
                         title);
    } else if (!reader->program->is_fragment && !stickos_is_skipped(reader) &&
               !map_get(&reader->listing->refused_words, title->text)) {
        Suggestion suggestion = {.wanted = title->text};
        for (size_t index = 0; index < reader->outline.subs.count && index < SUGGESTED_NAMES;
             index++)
            suggestion_offer(&suggestion,
                             reader->outline.subs.items[index]->head->statement->first->text);
        diagnostics_add(reader->diagnostics, "undefined-name", title->span,
                        "there is no sub '%s'%s", title->text,
                        suggestion.best ? suggestion_hint(reader->arena, &suggestion)
                                        : "; if it is in the library, name that with --library");
    }
    return sub;
}

void stickos_lower_gosub(Reader *reader, Node *node) {
    Node *title = node->first;
    Sub *sub = find_sub(reader, title);
    if (!sub) {
        reader->program->has_gaps |= !stickos_is_skipped(reader);
        for (Node *argument = title->next; argument; argument = argument->next)
            stickos_expression(reader, argument);
        return;
    }
    size_t given = count_from(title->next), wanted = count_from(sub->head->statement->first->next);
    if (given != wanted) {
        Diagnostic *finding = diagnostics_add(reader->diagnostics, "argument-count", node->span,
                                              "%s takes %zu argument%s, not %zu", title->text,
                                              wanted, plural(wanted), given);
        diagnostic_relate(reader->arena, finding, sub->head->span, "declared here");
    }
    add_call(reader, sub, title->next);
}

Label *stickos_handler_label(Reader *reader, Node *statement) {
    bool is_bare_call = node_is(statement, "gosub") && !statement->first->next;
    Sub *sub = is_bare_call ? find_sub(reader, statement->first) : NULL;
    Instance *instance;
    if (sub && !sub->head->statement->first->next) {
        instance = find_instance(reader, sub, &(ArgumentList){0});
    } else {
        sub = arena_new(reader->arena, Sub);
        sub->in_library = reader->instance->sub->in_library;
        ListingLine *line = arena_new(reader->arena, ListingLine);
        *line = (ListingLine){.span = statement ? statement->span : reader->line->span,
                              .statement = statement};
        if (statement)
            array_push(reader->arena, &sub->lines, line);
        instance = new_instance(reader, sub, "handler", line->span);
        instance->routine->label->is_generated = instance->statement->is_implied = true;
        instance->outer = reader->instance;
        instance->branch = stickos_is_skipped(reader) ? reader->branch : NULL;
    }
    array_push(reader->arena, &reader->handler_entries, instance);
    return instance->routine->label;
}

void stickos_mark_sub(Reader *reader, bool is_top_level) {
    Sub *sub = map_get_pointer(&reader->outline.by_head, reader->line);
    if (is_top_level) {
        Statement *marker = stickos_add(reader, STATEMENT_ROUTINE);
        map_put_pointer(reader->arena, &reader->subs_by_marker, marker, sub);
    } else {
        stickos_add(reader, STATEMENT_FAULT)->text = "the program ran into a sub";
    }
}

/* A sub without `endsub` goes on into the next, unless it has returned. */
static void lower_missing_end(Reader *reader, const Sub *sub, Block *body) {
    StatementKind last = body->count ? array_last(body)->kind : STATEMENT_NOTHING;
    if (last == STATEMENT_RETURN || last == STATEMENT_END || last == STATEMENT_HALT)
        return;
    if (!reader->listing->has_block_gaps)
        diagnostics_add(reader->diagnostics, "unbalanced-block", sub->head->span,
                        "this `sub` has no `endsub`");
    reader->program->has_gaps |= !sub->falls_into;
    stickos_begin_line(reader, sub->falls_into ? sub->falls_into->head : sub->head);
    reader->block = body;
    if (sub->falls_into)
        add_call(reader, sub->falls_into, NULL);
    else
        stickos_add(reader, STATEMENT_END);
}

static void lower_instances(Reader *reader, size_t *next) {
    for (; *next < reader->instances.count && !reader->diagnostics->refusal; ++*next) {
        Instance *instance = reader->instance = reader->instances.items[*next];
        const Sub *sub = instance->sub;
        reader->branch = instance->branch;
        stickos_lower_lines(reader, &sub->lines, &instance->statement->body);
        if (sub->head && !sub->end)
            lower_missing_end(reader, sub, &instance->statement->body);
    }
}

/* A sub that nothing calls is still checked, as if given plain numbers. */
static void lower_unused_subs(Reader *reader, size_t *next) {
    Instance no_caller = {.is_unused = true};
    array_each (each, &reader->outline.subs) {
        Sub *sub = *each;
        const Node *title = sub->head->statement->first;
        const Sub *first = map_get(&reader->outline.by_name, title->text);
        if (sub->in_library)
            continue;
        if (first != sub)
            diagnostic_relate(reader->arena,
                              diagnostics_add(reader->diagnostics, "duplicate-name", title->span,
                                              "'%s' is already a sub, so this one is never called",
                                              title->text),
                              first->head->span, "the first is here");
        else
            stickos_name_of(reader, title, NAME_ROUTINE);
        if (map_get_pointer(&reader->instances_by_sub, sub))
            continue;
        reader->instance = &no_caller;
        ArgumentList arguments = read_arguments(reader, sub, NULL);
        find_instance(reader, sub, &arguments);
        lower_instances(reader, next);
    }
    reader->instance = &reader->main;
}

/* Routines take the position of their subs; any others go after the main program. */
static void place_routines(Reader *reader, const Block *main) {
    Program *program = reader->program;
    Map placed = {0};
    array_each (statement, main) {
        const Sub *sub = map_get_pointer(&reader->subs_by_marker, *statement);
        const InstanceList *instances = map_get_pointer(&reader->instances_by_sub, sub);
        if (!instances) {
            block_add(program, &program->body, *statement);
            continue;
        }
        array_each (instance, instances) {
            Statement *routine = block_add(program, &program->body, (*instance)->statement);
            routine->command = (*statement)->command;
            routine->comments_before = (*statement)->comments_before;
            routine->comment = (*statement)->comment;
            map_put_pointer(reader->arena, &placed, routine, routine);
        }
    }
    if (program->body.count == 0 || array_last(&program->body)->kind != STATEMENT_ROUTINE) {
        Statement *end =
            block_add(program, &program->body, statement_new(program, STATEMENT_END, (Span){0}));
        end->is_implied = true;
    }
    array_each (instance, &reader->instances) {
        if (!map_get_pointer(&placed, (*instance)->statement))
            block_add(program, &program->body, (*instance)->statement);
    }
}

void stickos_lower_program(Reader *reader) {
    Block main = {0};
    size_t next = 0;
    reader->main.sub = &reader->outline.main;
    reader->instance = &reader->main;
    stickos_lower_lines(reader, &reader->outline.main.lines, &main);
    lower_instances(reader, &next);
    lower_unused_subs(reader, &next);
    place_routines(reader, &main);
}
