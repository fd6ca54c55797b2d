/*
 * Timers, UART interrupts and watchpoints.
 *
 * The firmware stops the program when it meets a watchpoint's `on` a second time, even after `off`
 * or in a branch that it skips. So an `on` stays in its place only if that is passed exactly once.
 * Any other is made at the start, and watches a flag too, which arming and disarming set.
 */
#include "frontend/stickos/listing.h"
#include "translate/emit/stickos/lister.h"

#include <string.h>

static Watchpoint *find_watch(Lister *lister, const Statement *arm) {
    array_each (watch, &lister->watches)
        if (watch->arm->handler == arm->handler && watch->arm->label == arm->label &&
            expression_equals(watch->arm->condition, arm->condition))
            return watch;
    return NULL;
}

static size_t count_watches(const Lister *lister, const Handler *handler) {
    size_t count = 0;
    array_each (watch, &lister->watches)
        count += watch->arm->handler == handler;
    return count;
}

typedef struct {
    Lister *lister;
    size_t *switches; /* how many statements arm or disarm each handler */
} SwitchCounts;

static void notice_switch(void *context, Statement *statement) {
    SwitchCounts *counts = context;
    Lister *lister = counts->lister;
    if (statement->kind != STATEMENT_ARM && statement->kind != STATEMENT_DISARM)
        return;
    counts->switches[statement->handler->index]++;
    if (statement->kind == STATEMENT_ARM && statement->condition && !find_watch(lister, statement))
        array_push(lister->arena, &lister->watches,
                   (Watchpoint){statement,
                                .number = (int64_t)count_watches(lister, statement->handler) + 1});
}

static const char *spell_watch(Lister *lister, const Watchpoint *watch) {
    Program *program = lister->program;
    Expression *condition = watch->arm->condition;
    if (watch->armed) {
        Expression *is_armed = expression_variable(program, watch->armed);
        if (count_watches(lister, watch->arm->handler) > 1)
            is_armed = expression_test(program, OPERATOR_EQUAL, is_armed,
                                       expression_number(program, watch->number));
        condition = expression_test(program, OPERATOR_LOGICAL_AND, is_armed, condition);
    }
    const char *text = lister_spell(lister, condition);
    bool is_misread = string_starts_with(text, "timer") || string_starts_with(text, "uart");
    return is_misread ? arena_format(lister->arena, "(%s)", text) : text;
}

void lister_find_watches(Lister *lister) {
    Program *program = lister->program;
    SwitchCounts counts = {lister, arena_new_many(lister->arena, size_t, program->handlers.count)};
    block_walk(&program->body, notice_switch, &counts);
    array_each (statement, &program->body)
        if ((*statement)->kind == STATEMENT_ARM)
            counts.switches[(*statement)->handler->index] -=
                counts.switches[(*statement)->handler->index] == 1;

    Variable **flags = arena_new_many(lister->arena, Variable *, program->handlers.count);
    array_each (watch, &lister->watches) {
        size_t index = watch->arm->handler->index;
        if (counts.switches[index] && !flags[index])
            flags[index] = variable_new_temporary(program, "armed", TYPE_BYTE);
        watch->armed = flags[index];
        watch->text = spell_watch(lister, watch);
    }
}

static void write_on(Lister *lister, const char *source, const Label *label) {
    const char *row =
        arena_format(lister->arena, "on %s do gosub %s", source, lister_sub_name(lister, label));
    if (strlen(row) > lister->width || stickos_finds_keyword(source, "do"))
        lister_leave(lister, "the condition of this interrupt does not fit an `on` line");
    else
        lister_row(lister, "%s", row);
}

void lister_start_watches(Lister *lister) {
    array_each (watch, &lister->watches) {
        lister->statement = watch->arm;
        if (watch->armed)
            write_on(lister, watch->text, watch->arm->label);
    }
    lister->statement = NULL;
}

static void write_mask(Lister *lister, const Statement *statement, const char *source) {
    int64_t is_masked = 1;
    expression_is_constant(statement->value, &is_masked);
    lister_row(lister, "%s %s", is_masked ? "mask" : "unmask", source);
}

static void write_watch_handling(Lister *lister, const Statement *statement) {
    if (statement->kind == STATEMENT_ARM) {
        const Watchpoint *watch = find_watch(lister, statement);
        if (watch->armed)
            lister_item(lister, "let", "%s = %lld", lister_name(lister, watch->armed),
                        (long long)watch->number);
        else
            write_on(lister, watch->text, statement->label);
        return;
    }
    array_each (watch, &lister->watches) {
        if (watch->arm->handler != statement->handler)
            continue;
        if (statement->kind == STATEMENT_MASK)
            write_mask(lister, statement, watch->text);
        else if (watch->number == 1)
            lister_item(lister, "let", "%s = 0", lister_name(lister, watch->armed));
    }
}

/* Timers are numbered in the order of their handlers, which keeps their priority. */
static const char *spell_source(const Lister *lister, const Handler *handler) {
    if (handler->trigger != TRIGGER_TIMER)
        return arena_format(lister->arena, "uart %d %s", handler->port,
                            handler->trigger == TRIGGER_SENT ? "output" : "input");
    size_t number = 0;
    for (size_t index = 0; index < handler->index; index++)
        number += lister->program->handlers.items[index]->trigger == TRIGGER_TIMER;
    return arena_format(lister->arena, "timer %zu", number);
}

void lister_write_handling(Lister *lister, const Statement *statement) {
    Trigger trigger = statement->handler->trigger;
    if (trigger == TRIGGER_EDGE || trigger == TRIGGER_LEVEL) {
        write_watch_handling(lister, statement);
        return;
    }
    const char *source = spell_source(lister, statement->handler);
    if (statement->kind == STATEMENT_ARM)
        write_on(lister, source, statement->label);
    else if (statement->kind == STATEMENT_DISARM)
        lister_row(lister, "off %s", source);
    else if (statement->kind == STATEMENT_MASK)
        write_mask(lister, statement, source);
    else
        lister_row(lister, "configure %s for %s", source,
                   lister_duration(lister, statement->time,
                                   lister->width - strlen("configure timer 0 for ")));
}
