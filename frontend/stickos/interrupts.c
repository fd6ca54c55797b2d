/* Timers, UART interrupts and watchpoints. A watchpoint is known by its expression. */
#include "frontend/stickos/reader.h"

static void add_spelling(Text *text, const Node *node) {
    for (; node; node = node->next) {
        if (node->text) {
            text_add(text, node->text);
            continue;
        }
        bool is_grouped = !node_is(node, "parenthesized");
        text_add(text, is_grouped ? "(" : "");
        add_spelling(text, node->first);
        text_add(text, is_grouped ? ")" : "");
    }
}

static Handler *find_handler(Reader *reader, const char *key, const char *name, Trigger trigger) {
    Handler *handler = map_get(&reader->handlers, key);
    if (!handler) {
        handler = handler_new(reader->program, name, trigger);
        map_put(reader->arena, &reader->handlers, key, handler);
    }
    return handler;
}

static Handler *numbered_handler(Reader *reader, const Node *node, const char *kind,
                                 Trigger trigger) {
    int number = (int)node_number(node_field(node, "number"));
    const char *name = arena_format(reader->arena, "%s %d", kind, number);
    Handler *handler = find_handler(reader, name, name, trigger);
    handler->port = (uint8_t)number;
    return handler;
}

static Handler *handler_of(Reader *reader, Node *source) {
    if (node_is(source, "timer_source"))
        return numbered_handler(reader, source, "timer", TRIGGER_TIMER);
    if (node_says(source, "direction", "input"))
        return numbered_handler(reader, source, "uart input", TRIGGER_RECEIVED);
    if (node_says(source, "direction", "output"))
        return numbered_handler(reader, source, "uart output", TRIGGER_SENT);
    Node alone = *source;
    alone.next = NULL;
    Text key = text_start(reader->arena);
    add_spelling(&key, &alone);
    return find_handler(reader, key.bytes, span_text(reader->arena, source->span), TRIGGER_EDGE);
}

/* A watchpoint never frees its slot, not even at `off`, and a second `on` is an error. */
static bool claim_watchpoint(Reader *reader, Handler *handler, const Node *node) {
    const Node *earlier = map_get_pointer(&reader->watchpoints, handler);
    int64_t limit = reader->device->limits.handler_count;
    if (!earlier)
        map_put_pointer(reader->arena, &reader->watchpoints, handler, node);
    if (reader->loops.count > 0)
        diagnostics_add(reader->diagnostics, "misplaced-declaration", node->span,
                        "a watchpoint's `on` stops the program when it is met a second time, even "
                        "in a skipped branch; move it above the loop")
            ->severity = SEVERITY_WARNING;
    if (earlier && earlier != node)
        diagnostic_relate(reader->arena,
                          diagnostics_add(reader->diagnostics, "duplicate-name", node->span,
                                          "this expression is already watched, which stops the "
                                          "program even after `off`; use `mask` and `unmask`"),
                          earlier->span, "watched here");
    else if (!earlier && (int64_t)reader->watchpoints.count > limit)
        diagnostics_add(reader->diagnostics, "handler-count", node->span,
                        "this is watchpoint %zu and StickOS has %lld; join two conditions with ||",
                        reader->watchpoints.count, (long long)limit);
    else
        return true;
    return false;
}

/* Only plain expressions can be watched; the steps that others need are noted and left out. */
static Expression *lower_watched(Reader *reader, Node *source) {
    Block steps = {0}, *outer = reader->block;
    reader->block = &steps;
    Expression *condition = stickos_expression(reader, source);
    reader->block = outer;
    bool only_guards = true;
    array_each (step, &steps) {
        only_guards &=
            (*step)->kind == STATEMENT_IF && (*step)->body.items[0]->kind == STATEMENT_FAULT;
    }
    if (!only_guards)
        stickos_add(reader, STATEMENT_NATIVE)->text = "watchpoint on a uart or an array of pins";
    return condition;
}

void stickos_lower_interrupt(Reader *reader, Node *node) {
    Node *source = node->first;
    Handler *handler = handler_of(reader, source);
    Expression *condition = handler->trigger == TRIGGER_EDGE ? lower_watched(reader, source) : NULL;
    if (condition && node_is(node, "on") && !claim_watchpoint(reader, handler, node))
        stickos_add(reader, STATEMENT_FAULT)->text = "no watchpoint is free for this expression";
    Statement *statement =
        stickos_add(reader, node_is(node, "off") ? STATEMENT_DISARM : STATEMENT_MASK);
    statement->handler = handler;
    if (node_is(node, "on")) {
        statement->kind = STATEMENT_ARM;
        statement->condition = condition;
        statement->label = stickos_handler_label(reader, source->next);
    } else if (statement->kind == STATEMENT_MASK) {
        statement->value = stickos_number(reader, node_is(node, "mask"));
    }
}

void stickos_lower_configure_timer(Reader *reader, Node *node) {
    Quantity time = stickos_duration(reader, node);
    Statement *statement = stickos_add(reader, STATEMENT_SET_TIMER);
    statement->handler = numbered_handler(reader, node, "timer", TRIGGER_TIMER);
    statement->time = time;
}

/* UARTs go first, then timers, each by number, then watchpoints. */
static size_t rank(const Handler *handler) {
    enum { GROUP = 1000 };
    if (handler->trigger == TRIGGER_EDGE)
        return (size_t)2 * GROUP + handler->index;
    size_t group = handler->trigger == TRIGGER_TIMER ? GROUP : 0;
    return group + (size_t)2 * handler->port + (handler->trigger == TRIGGER_SENT);
}

static int compare_handlers(const void *left, const void *right) {
    return rank(*(Handler *const *)left) < rank(*(Handler *const *)right) ? -1 : 1;
}

void stickos_order_handlers(Reader *reader) {
    array_sort(&reader->program->handlers, compare_handlers);
    for (size_t index = 0; index < reader->program->handlers.count; index++)
        reader->program->handlers.items[index]->index = index;
}
