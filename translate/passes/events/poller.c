/* The helper routines that stand in for a device's handlers. */
#include "translate/passes/events/poller.h"

#include "translate/passes/control/edit.h"

static Expression *is_set(Program *program, Variable *flag, int64_t value) {
    return flag ? variable_compare(program, flag, OPERATOR_EQUAL, value) : NULL;
}

static Expression *both(Program *program, Expression *first, Expression *second) {
    return condition_join(program, OPERATOR_LOGICAL_AND, first, second);
}

/* Appends a conditional, and moves `*block` on to its `else`. */
static Block *add_case(Program *program, Block **block, const Statement *origin,
                       Expression *condition) {
    Statement *test = add_if(program, *block, origin, condition);
    *block = &test->otherwise;
    return &test->body;
}

static void add_edge_test(Program *program, const Watch *watch, Block *block) {
    array_each (arm, &watch->arms) {
        Expression *holds =
            both(program, is_set(program, watch->armed, arm - watch->arms.items + 1),
                 expression_copy(program, (*arm)->condition));
        Block *body = add_case(program, &block, *arm, holds);
        Statement *is_new = add_if(program, body, *arm, is_set(program, watch->was_true, 0));
        add_set(program, &is_new->body, *arm, watch->pending, 1);
        add_set(program, body, *arm, watch->was_true, 1);
    }
    add_set(program, block, NO_ORIGIN, watch->was_true, 0);
}

static Expression *is_due(Program *program, const Watch *watch, size_t number) {
    Expression *due = watch->pending
                          ? is_set(program, watch->pending, 1)
                          : expression_copy(program, watch->arms.items[number]->condition);
    if (!watch->pending || watch->arms.count > 1)
        due = both(program, is_set(program, watch->armed, (int64_t)number + 1), due);
    return both(program, due, is_set(program, watch->masked, 0));
}

static void add_service(Poller *poller, const Watch *watch, const Statement *arm, Block *block) {
    Program *program = poller->program;
    if (watch->pending)
        add_set(program, block, arm, watch->pending, 0);
    if (watch->handler->fires_once)
        add_set(program, block, arm, watch->armed, 0);
    if (poller->busy)
        add_set(program, block, arm, poller->busy, 1);
    add_labelled(program, block, arm, STATEMENT_CALL, arm->label);
    if (poller->busy)
        add_set(program, block, arm, poller->busy, 0);
    if (watch->handler->ends_delay && poller->wait_left)
        add_set(program, block, arm, poller->wait_left, 0)->comment = "a delay is cut short";
}

static void add_return_if_busy(Poller *poller, Block *block, Statement *first) {
    if (!poller->busy)
        return;
    Statement *test =
        add_if(poller->program, block, NO_ORIGIN, is_set(poller->program, poller->busy, 1));
    if (first)
        block_add(poller->program, &test->body, first);
    add_plain(poller->program, &test->body, NO_ORIGIN, STATEMENT_RETURN);
}

Label *poller_poll(Poller *poller) {
    Program *program = poller->program;
    Label *known = translation_find_helper(poller->translation, "poll");
    if (known)
        return known;
    Statement *helper = translation_add_helper(poller->translation, "poll",
                                               "Runs the interrupt handlers that are due.");
    add_return_if_busy(poller, &helper->body, NULL);
    Statement *loop = add_plain(program, &helper->body, NO_ORIGIN, STATEMENT_LOOP);
    array_each (watch, &poller->watches)
        if (watch->was_true && watch->arms.count)
            add_edge_test(program, watch, &loop->body);
    Block *block = &loop->body;
    array_each (watch, &poller->watches)
        for (size_t number = 0; number < watch->arms.count; number++)
            add_service(poller, watch, watch->arms.items[number],
                        add_case(program, &block, watch->arms.items[number],
                                 is_due(program, watch, number)));
    Statement *only = block_only(&loop->body);
    if (only && block == &only->otherwise) {
        loop->condition = only->condition;
        loop->body = only->body;
    } else {
        add_plain(program, block, NO_ORIGIN, STATEMENT_BREAK)->loop = loop;
    }
    return helper->label;
}

void poller_add_watchpoints(Poller *poller, Block *block) {
    Program *program = poller->program;
    const Watch *watch = poller->watches.items;
    for (size_t number = 0; number < watch->arms.count; number++) {
        const Statement *origin = watch->arms.items[number];
        Statement *helper = translation_add_helper(
            poller->translation, "serve", "Runs the interrupt handler, once for each arming.");
        add_service(poller, watch, origin, &helper->body);
        Statement *arm = add_labelled(program, block, origin, STATEMENT_ARM, helper->label);
        arm->handler = handler_new(program, watch->handler->name, TRIGGER_EDGE);
        arm->condition =
            both(program, is_due(program, watch, number), is_set(program, poller->busy, 0));
    }
}

static void add_tick(Poller *poller, Block *block) {
    Program *program = poller->program;
    ticks_add_delay(&poller->ticks, block);
    array_each (watch, &poller->watches) {
        if (!watch->ticks_left)
            continue;
        Block *running = &ticks_add_countdown(&poller->ticks, block, watch->ticks_left)->body;
        Statement *test =
            add_if(program, running, NO_ORIGIN, is_set(program, watch->ticks_left, 0));
        add_store(program, &test->body, NO_ORIGIN, watch->ticks_left,
                  expression_variable(program, watch->period));
        add_set(program, &test->body, NO_ORIGIN, watch->pending, 1);
    }
}

static Statement *add_waiting_helper(Poller *poller, const char *name, const char *purpose,
                                     Variable **count) {
    Program *program = poller->program;
    int64_t tick = poller->ticks.milliseconds;
    const char *unit = tick == 1
                           ? "milliseconds"
                           : arena_format(program->arena, "ticks of %lld ms", (long long)tick);
    Statement *helper = translation_add_helper(
        poller->translation, name,
        arena_format(program->arena, "Waits for so many %s, %s.", unit, purpose));
    *count = variable_new_temporary(program, "duration", ticks_type(&poller->ticks));
    (*count)->owner = helper->label->routine;
    array_push(program->arena, &(*count)->owner->parameters, *count);
    return helper;
}

Label *poller_hold(Poller *poller) {
    Program *program = poller->program;
    Label *known = translation_find_helper(poller->translation, "hold");
    if (known)
        return known;
    Variable *count = NULL;
    Statement *helper = add_waiting_helper(poller, "hold", "within a handler", &count);
    Statement *loop = add_plain(program, &helper->body, NO_ORIGIN, STATEMENT_LOOP);
    loop->condition = variable_compare(program, count, OPERATOR_GREATER, 0);
    add_step(program, &loop->body, NO_ORIGIN, count, -1);
    ticks_add_countdown(&poller->ticks, &loop->body, poller->wait_left);
    add_tick(poller, &loop->body);
    return helper->label;
}

Label *poller_wait(Poller *poller) {
    Program *program = poller->program;
    Label *known = translation_find_helper(poller->translation, "idle");
    if (known)
        return known;
    Variable *count = NULL;
    Statement *helper = add_waiting_helper(
        poller, "idle",
        poller->uses_watchpoints ? "or until an interrupt" : "and runs handlers meanwhile", &count);
    if (poller->busy && poller->has_shared_code) {
        Statement *hold =
            statement_with_label(program, STATEMENT_CALL, NO_ORIGIN, poller_hold(poller));
        array_push(program->arena, &hold->arguments, expression_variable(program, count));
        add_return_if_busy(poller, &helper->body, hold);
    }
    add_store(program, &helper->body, NO_ORIGIN, poller->wait_left,
              expression_variable(program, count));
    Statement *loop = add_plain(program, &helper->body, NO_ORIGIN, STATEMENT_LOOP);
    loop->condition = variable_compare(program, poller->wait_left, OPERATOR_GREATER, 0);
    add_step(program, &loop->body, NO_ORIGIN, poller->wait_left, -1);
    add_tick(poller, &loop->body);
    if (!poller->uses_watchpoints)
        add_labelled(program, &loop->body, NO_ORIGIN, STATEMENT_CALL, poller_poll(poller));
    return helper->label;
}
