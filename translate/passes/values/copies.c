/*
 * Removes needless temporaries: one that only carries a value to the next
 * statement, one that only repeats another variable, and one that is never read.
 */
#include "translate/passes/values/steps.h"

/* Each round needs the liveness anew. Later ones find little. */
enum { MOST_ROUNDS = 4, FARTHEST_USE = 8 };

typedef struct {
    Translation *translation;
    Program *program;
    Flow *flow;
    bool has_changed;
} Sweep;

/* The uses of a variable in one statement. */
typedef struct {
    const Variable *variable;
    Expression **read; /* the last */
    size_t read_count;
    bool is_written, has_input;
} Uses;

static void notice_use(void *context, Expression **slot, Access access) {
    Uses *uses = context;
    uses->has_input = uses->has_input || (*slot)->kind == EXPRESSION_INPUT;
    if (!(*slot)->variable || !variables_overlap((*slot)->variable, uses->variable))
        return;
    uses->is_written = uses->is_written || access != ACCESS_READ;
    if (access != ACCESS_WRITE) {
        uses->read = slot;
        uses->read_count += access == ACCESS_READ ? 1 : 2;
    }
}

static Uses uses_in(Statement *statement, const Variable *variable) {
    Uses uses = {.variable = variable};
    statement_walk_expressions(statement, notice_use, &uses);
    return uses;
}

static const Variable *temporary_set_by(const Statement *statement) {
    if (statement->kind != STATEMENT_ASSIGN || statement->target->kind != EXPRESSION_VARIABLE)
        return NULL;
    const Variable *variable = statement->target->variable;
    bool is_plain =
        !variable->base && !variable->is_reference && variable->memory == MEMORY_VARIABLE;
    return variable->is_temporary && is_plain ? variable : NULL;
}

static void notice_trap(void *may_trap, Expression **slot, Access access) {
    (void)access;
    *(bool *)may_trap |=
        (*slot)->traps && (*slot)->right && (*slot)->right->kind != EXPRESSION_NUMBER;
}

static bool has_effect(Expression *value) {
    bool may_trap = false;
    expression_walk(&value, ACCESS_READ, notice_trap, &may_trap);
    return may_trap || expression_reads_input(value);
}

/* Whether it reads its operands once, before it does anything else. */
static bool reads_at_once(const Statement *statement) {
    switch (statement->kind) {
    case STATEMENT_ASSIGN:
    case STATEMENT_IF:
    case STATEMENT_DELAY:
    case STATEMENT_PIN_WRITE:
    case STATEMENT_SEND:
        return true;
    default:
        return false;
    }
}

static bool is_last_use(const Sweep *sweep, const Statement *user, const Variable *temporary) {
    return temporary_set_by(user) == temporary || !flow_live_after(sweep->flow, user, temporary);
}

/* Whether the value would be the same after the statement as before it. */
static bool outlasts(const Expression *value, Statement *statement) {
    if (statement->kind != STATEMENT_ASSIGN)
        return false;
    if (value->kind == EXPRESSION_NUMBER)
        return true;
    return value->kind == EXPRESSION_VARIABLE && value->variable->is_temporary &&
           !uses_in(statement, value->variable).is_written;
}

/* Moves the value of the assignment at `index` into its only use, if that follows closely. */
static bool forward_value(Sweep *sweep, const Block *block, size_t index) {
    Statement *assignment = block->items[index];
    const Variable *temporary = assignment->target->variable;
    Expression *value = assignment->value;
    if (!type_contains(temporary->type, value->type))
        return false;
    for (size_t next = index + 1; next < block->count && next <= index + FARTHEST_USE; next++) {
        Statement *user = block->items[next];
        Uses uses = uses_in(user, temporary);
        if (uses.read_count == 1 && reads_at_once(user) && is_last_use(sweep, user, temporary) &&
            !(has_effect(value) && (uses.has_input || user->kind == STATEMENT_SEND))) {
            *uses.read = value;
            return true;
        }
        if (uses.read_count || uses.is_written || !outlasts(value, user))
            return false;
    }
    return false;
}

/* Has a receive fill the place that this assignment copies its temporary to. */
static bool receive_in_place(Sweep *sweep, const Block *block, size_t index) {
    Statement *copy = block->items[index];
    Statement *receive = index ? block->items[index - 1] : NULL;
    if (!receive || receive->kind != STATEMENT_RECEIVE || copy->kind != STATEMENT_ASSIGN ||
        receive->time.count || receive->transfer->never_waits ||
        receive->transfer->items.count != 1)
        return false;
    Expression **filled = &receive->transfer->items.items[0].value;
    const Expression *target = copy->target;
    if (!*filled || (*filled)->kind != EXPRESSION_VARIABLE ||
        !expression_equals(*filled, copy->value) || target->kind != EXPRESSION_VARIABLE ||
        target->variable->memory != MEMORY_VARIABLE ||
        !type_equals(target->type, (*filled)->type) || !(*filled)->variable->is_scratch ||
        flow_live_after(sweep->flow, copy, (*filled)->variable))
        return false;
    *filled = copy->target;
    return true;
}

static bool is_idle(Sweep *sweep, const Block *block, size_t index) {
    Statement *statement = block->items[index];
    if (statement->kind == STATEMENT_IF)
        return statement->is_continuation && !statement->body.count &&
               !statement->otherwise.count && !has_effect(statement->condition);
    if (receive_in_place(sweep, block, index))
        return true;
    const Variable *temporary = temporary_set_by(statement);
    if (!temporary || !flow_is_reachable(sweep->flow, statement))
        return false;
    if (!flow_live_after(sweep->flow, statement, temporary))
        return !has_effect(statement->value);
    return expression_equals(statement->target, statement->value) ||
           forward_value(sweep, block, index);
}

/* The next statement takes over the comments of the one that is removed. */
static void keep_comments(Sweep *sweep, Statement *gone, Statement *next, Block *kept) {
    bool has_comments = gone->comment || gone->comments_before.count;
    if (has_comments && (!next || !next->is_continuation)) {
        build_comments_of((Builder){sweep->program, gone, kept}, gone)->is_continuation = true;
    } else if (next) {
        statement_move_comments(sweep->program, gone, next);
        next->is_continuation = next->is_continuation && gone->is_continuation;
    }
}

static void sweep_block(Sweep *sweep, Block *block) {
    Block kept = {0};
    for (size_t index = 0; index < block->count; index++) {
        Statement *statement = block->items[index];
        sweep_block(sweep, &statement->body);
        sweep_block(sweep, &statement->otherwise);
        if (!is_idle(sweep, block, index)) {
            block_add(sweep->program, &kept, statement);
            continue;
        }
        sweep->has_changed = true;
        keep_comments(sweep, statement, index + 1 < block->count ? block->items[index + 1] : NULL,
                      &kept);
    }
    *block = kept;
}

static bool is_temporary(const Translation *translation, const Expression *expression) {
    (void)translation;
    return expression->kind == EXPRESSION_VARIABLE && expression->variable->is_temporary;
}

void drop_needless_temporaries(Translation *translation) {
    Sweep sweep = {translation, translation->program, NULL, true};
    for (int round = 0; round < MOST_ROUNDS && sweep.has_changed &&
                        program_has_expression(translation, is_temporary);
         round++) {
        translation_forget_flow(translation);
        sweep.flow = translation_flow(translation);
        flow_prepare(sweep.flow, FLOW_LIVENESS);
        sweep.has_changed = false;
        sweep_block(&sweep, &sweep.program->body);
    }
    translation_forget_flow(translation);
}
