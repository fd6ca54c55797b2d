/* Runs one hardware step over the program. */
#include "translate/passes/hardware/adapter.h"

void adapter_remark(Adapter *adapter, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *reason = arena_format_list(adapter->arena, format, arguments);
    va_end(arguments);
    translation_remark(adapter->translation, adapter->statement->span, STATUS_ADAPTED, "%s",
                       reason);
}

Expression *adapter_give_up(Adapter *adapter, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!adapter->failure)
        adapter->failure = arena_format_list(adapter->arena, format, arguments);
    va_end(arguments);
    return number(adapter, 0);
}

static bool is_wanted_input(const Adapter *adapter, const Expression *expression) {
    return expression->kind == EXPRESSION_INPUT && adapter->step->wants_input &&
           adapter->step->wants_input(adapter->translation, expression->input);
}

static bool is_wanted(const Adapter *adapter, const Statement *statement) {
    return adapter->step->wants && adapter->step->wants(adapter->translation, statement);
}

static void adapt_input(void *context, Expression **slot, Access access) {
    (void)access;
    Adapter *adapter = context;
    if (is_wanted_input(adapter, *slot))
        *slot = adapter->step->adapt_input(adapter, *slot);
}

/* Gives the statements that must run before each reading of `*slot`. */
static Block adapt_inputs_of(Adapter *adapter, Expression **slot) {
    Block before = {0};
    adapter_open(adapter, &before);
    expression_walk(slot, ACCESS_READ, adapt_input, adapter);
    adapter_close(adapter);
    return before;
}

typedef struct {
    Program *program;
    const Statement *loop;
    Block before_test;
} LoopEnd;

static void prepare_continue(void *context, Statement *statement, Block *output) {
    LoopEnd *end = context;
    if (statement->kind == STATEMENT_CONTINUE && statement->loop == end->loop)
        array_each (step, &end->before_test)
            block_add(end->program, output, statement_copy(end->program, *step));
    block_add(end->program, output, statement);
}

static void adapt_loop_tests(Adapter *adapter, Statement *loop) {
    Block body = adapt_inputs_of(adapter, &loop->condition);
    LoopEnd end = {adapter->program, loop, adapt_inputs_of(adapter, &loop->until)};
    if (end.before_test.count) {
        block_rewrite(&loop->body, prepare_continue, &end);
        block_add_all(adapter->program, &loop->body, &end.before_test);
    }
    if (body.count) {
        adapter_open(adapter, &body);
        adapter_leave_if(adapter, expression_negate(adapter->program, loop->condition),
                         STATEMENT_BREAK, loop);
        adapter_close(adapter);
        block_add_all(adapter->program, &body, &loop->body);
        loop->body = body;
        loop->condition = NULL;
    }
}

static void adapt_inputs(Adapter *adapter, Statement *statement) {
    if (statement->kind == STATEMENT_LOOP)
        adapt_loop_tests(adapter, statement);
    else
        statement_walk_expressions(statement, adapt_input, adapter);
    if (statement->kind == STATEMENT_ARM && adapter->output->count)
        adapter_give_up(adapter, "%s cannot watch this input in the background",
                        adapter->target->title);
}

/* A statement that steers the program stays, under its TODO, so that the rest keeps its shape. */
static void leave_for_a_person(Adapter *adapter, Statement *statement) {
    bool steers = statement->kind >= STATEMENT_IF && statement->kind <= STATEMENT_RETURN;
    adapter->output->count = 0;
    Statement *todo =
        steers ? adapter_add(adapter, STATEMENT_TODO) : adapter_keep(adapter, statement);
    translation_leave(adapter->translation, todo, "%s", adapter->failure);
    if (steers)
        adapter_keep(adapter, statement);
}

static void adapt_statement(void *context, Statement *statement, Block *output) {
    Adapter *adapter = context;
    Block replacement = {0};
    adapter->statement = statement;
    adapter->output = &replacement;
    adapter->failure = NULL;
    adapt_inputs(adapter, statement);
    if (!adapter->failure && is_wanted(adapter, statement))
        adapter->step->adapt(adapter, statement);
    else
        adapter_keep(adapter, statement);
    if (adapter->failure)
        leave_for_a_person(adapter, statement);
    if (!replacement.count && (statement->comment || statement->comments_before.count))
        adapter_add(adapter, STATEMENT_NOTHING);
    if (replacement.count && replacement.items[0] != statement) {
        statement_move_comments(adapter->program, statement, replacement.items[0]);
        replacement.items[0]->is_continuation = statement->is_continuation;
        statement->is_continuation = true;
    }
    block_add_all(adapter->program, output, &replacement);
    adapter->output = NULL;
}

typedef struct {
    const Adapter *adapter;
    bool has_work;
} Search;

static void look_for_input(void *context, Expression **slot, Access access) {
    (void)access;
    Search *search = context;
    search->has_work |= is_wanted_input(search->adapter, *slot);
}

static bool has_work(const Adapter *adapter) {
    Search search = {adapter, false};
    array_each (statement, &adapter->all) {
        statement_walk_expressions(*statement, look_for_input, &search);
        if (search.has_work ||
            (!adapter->step->starts_from_inputs && is_wanted(adapter, *statement)))
            return true;
    }
    return false;
}

/* The comments at the top of the program stay there. */
static void add_prologue(Adapter *adapter) {
    Block *body = &adapter->program->body;
    if (!adapter->prologue.count)
        return;
    array_each (statement, &adapter->prologue)
        (*statement)->is_continuation = false;
    if (body->count && body->items[0]->kind != STATEMENT_ROUTINE) {
        adapter->prologue.items[0]->comments_before = body->items[0]->comments_before;
        body->items[0]->comments_before = (StringList){0};
    }
    block_add_all(adapter->program, &adapter->prologue, body);
    *body = adapter->prologue;
}

void adapter_run(Translation *translation, const HardwareStep *step) {
    Program *program = translation->program;
    Adapter adapter = {.translation = translation,
                       .program = program,
                       .arena = translation->arena,
                       .target = translation->options.target,
                       .step = step,
                       .all = block_flatten(translation->arena, &program->body)};
    if (!has_work(&adapter))
        return;
    adapter.flow = translation_flow(translation);
    flow_prepare(adapter.flow, FLOW_RANGES | step->analyses);
    if (step->prepare) {
        adapter.statement = statement_new(program, STATEMENT_NOTHING, (Span){0});
        adapter.output = &adapter.prologue;
        step->prepare(&adapter);
    }
    block_rewrite(&program->body, adapt_statement, &adapter);
    add_prologue(&adapter);
    translation_join_helpers(translation);
    translation_forget_flow(translation);
}
