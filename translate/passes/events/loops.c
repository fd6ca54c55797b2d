#include "translate/passes/events/loops.h"

#include "translate/passes/control/edit.h"

enum {
    MOST_SEARCHED = 50,    /* statements that are searched for a delay */
    MOST_CALLS = 3,        /* calls that are followed */
    SHORTEST_DELAY = 1000, /* microseconds that count as a delay */
};

static bool waits(const Loops *loops, const Statement *statement) {
    int64_t count = 0;
    if (statement->kind == STATEMENT_CALL)
        return map_get_pointer(&loops->waiting_labels, statement->label);
    return statement->kind == STATEMENT_DELAY &&
           (!expression_is_constant(statement->time.count, &count) ||
            quantity_time(statement->time, count, 0) >= SHORTEST_DELAY);
}

static bool starts_waiting(const Loops *loops, const Block *block, size_t first) {
    for (size_t index = first; index < block->count && index < first + MOST_SEARCHED; index++) {
        const Statement *statement = block->items[index];
        Block one = block_part(block, index, index + 1);
        bool always_enters =
            statement->kind == STATEMENT_FOR && statement->for_style == FOR_TEST_LAST;
        if (waits(loops, statement) ||
            (always_enters && starts_waiting(loops, &statement->body, 0)))
            return true;
        if (!statement_goes_on(statement) || statement_jumps_to(statement, NULL) ||
            block_has(&one, STATEMENT_CONTINUE) || block_has(&one, STATEMENT_RETURN))
            break;
    }
    return false;
}

static void find_waiting_labels(Loops *loops, Program *program) {
    for (size_t index = program->body.count; index-- > 0;) {
        const Statement *statement = program->body.items[index];
        if ((statement->kind == STATEMENT_LABEL && starts_waiting(loops, &program->body, index)) ||
            (statement->kind == STATEMENT_ROUTINE && starts_waiting(loops, &statement->body, 0)))
            map_put_pointer(program->arena, &loops->waiting_labels, statement->label, statement);
    }
}

Loops loops_survey(Program *program) {
    Loops loops = {0};
    Map seen = {0};
    Block all = block_flatten(program->arena, &program->body);
    array_each (item, &all) {
        if ((*item)->kind == STATEMENT_LABEL)
            map_put_pointer(program->arena, &seen, (*item)->label, *item);
        LabelList targets = statement_targets(program->arena, *item);
        array_each (label, &targets)
            if (!statement_calls(*item) && map_get_pointer(&seen, *label))
                map_put_pointer(program->arena, &loops.loop_labels, *label, *label);
    }
    for (int depth = 0; depth < MOST_CALLS; depth++)
        find_waiting_labels(&loops, program);
    return loops;
}

bool loops_is_busy(const Loops *loops, const Block *block, size_t index) {
    const Statement *statement = block->items[index];
    if (statement_is_loop(statement))
        return !starts_waiting(loops, &statement->body, 0);
    return statement->kind == STATEMENT_LABEL &&
           map_get_pointer(&loops->loop_labels, statement->label) &&
           !starts_waiting(loops, block, index);
}
