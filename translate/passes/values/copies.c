/*
 * Copy propagation and dead store removal for temporaries. Removes one that only carries a value to
 * a single use close by, one that only repeats another variable, and one that is never read.
 */
#include "translate/passes/values/steps.h"

/* Each round recomputes liveness, and later rounds find little. */
enum { MAX_ROUNDS = 4, MAX_USE_DISTANCE = 8 };

typedef struct {
    Program *program;
    Flow *flow;
    bool has_changed;
} CopyRemoval;

/* The uses of a variable in one statement. */
typedef struct {
    const Variable *variable;
    Expression **read; /* the last read */
    size_t read_count;
    bool is_written, has_input;
} Uses;

static void record_use(void *context, Expression **slot, Access access) {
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
    statement_walk_expressions(statement, record_use, &uses);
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

static void find_trap(void *may_trap, Expression **slot, Access access) {
    (void)access;
    *(bool *)may_trap |=
        (*slot)->traps && (*slot)->right && (*slot)->right->kind != EXPRESSION_NUMBER;
}

static bool has_effect(Expression *value) {
    bool may_trap = false;
    expression_walk(&value, ACCESS_READ, find_trap, &may_trap);
    return may_trap || expression_reads_input(value);
}

/* Whether the statement reads its operands once, before it does anything else. */
static bool reads_operands_first(const Statement *statement) {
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

static bool is_last_use(const CopyRemoval *removal, const Statement *user,
                        const Variable *temporary) {
    return temporary_set_by(user) == temporary || !flow_live_after(removal->flow, user, temporary);
}

/* Whether the value would be the same after the statement as before it. */
static bool is_unchanged_by(const Expression *value, Statement *statement) {
    if (statement->kind != STATEMENT_ASSIGN)
        return false;
    if (value->kind == EXPRESSION_NUMBER)
        return true;
    return value->kind == EXPRESSION_VARIABLE && value->variable->is_temporary &&
           !uses_in(statement, value->variable).is_written;
}

/* Moves the value of the assignment at `index` into its only use, if that follows closely. */
static bool forward_value(CopyRemoval *removal, const Block *block, size_t index) {
    Statement *assignment = block->items[index];
    const Variable *temporary = assignment->target->variable;
    Expression *value = assignment->value;
    if (!type_contains(temporary->type, value->type))
        return false;
    for (size_t next = index + 1; next < block->count && next <= index + MAX_USE_DISTANCE; next++) {
        Statement *user = block->items[next];
        Uses uses = uses_in(user, temporary);
        if (uses.read_count == 1 && reads_operands_first(user) &&
            is_last_use(removal, user, temporary) &&
            !(has_effect(value) && (uses.has_input || user->kind == STATEMENT_SEND))) {
            *uses.read = value;
            return true;
        }
        if (uses.read_count || uses.is_written || !is_unchanged_by(value, user))
            return false;
    }
    return false;
}

/* Turns `receive temporary; x = temporary` into `receive x`. `index` is that of the assignment. */
static bool receive_in_place(CopyRemoval *removal, const Block *block, size_t index) {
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
        flow_live_after(removal->flow, copy, (*filled)->variable))
        return false;
    *filled = copy->target;
    return true;
}

/* Returns whether the statement at `index` can be dropped; may rewrite another to allow that. */
static bool try_remove(CopyRemoval *removal, const Block *block, size_t index) {
    Statement *statement = block->items[index];
    if (statement->kind == STATEMENT_IF)
        return statement->is_continuation && !statement->body.count &&
               !statement->otherwise.count && !has_effect(statement->condition);
    if (receive_in_place(removal, block, index))
        return true;
    const Variable *temporary = temporary_set_by(statement);
    if (!temporary || !flow_is_reachable(removal->flow, statement))
        return false;
    if (!flow_live_after(removal->flow, statement, temporary))
        return !has_effect(statement->value);
    return expression_equals(statement->target, statement->value) ||
           forward_value(removal, block, index);
}

/* The next statement takes over the comments of the one that is removed. */
static void keep_comments(CopyRemoval *removal, Statement *removed, Statement *next, Block *kept) {
    bool has_comments = removed->comment || removed->comments_before.count;
    if (has_comments && (!next || !next->is_continuation)) {
        build_comments_of((Builder){removal->program, removed, kept}, removed)->is_continuation =
            true;
    } else if (next) {
        statement_move_comments(removal->program, removed, next);
        next->is_continuation = next->is_continuation && removed->is_continuation;
    }
}

static void remove_in_block(CopyRemoval *removal, Block *block) {
    Block kept = {0};
    for (size_t index = 0; index < block->count; index++) {
        Statement *statement = block->items[index];
        remove_in_block(removal, &statement->body);
        remove_in_block(removal, &statement->otherwise);
        if (!try_remove(removal, block, index)) {
            block_add(removal->program, &kept, statement);
            continue;
        }
        removal->has_changed = true;
        keep_comments(removal, statement, index + 1 < block->count ? block->items[index + 1] : NULL,
                      &kept);
    }
    *block = kept;
}

static bool is_temporary(const Translation *translation, const Expression *expression) {
    (void)translation;
    return expression->kind == EXPRESSION_VARIABLE && expression->variable->is_temporary;
}

void drop_needless_temporaries(Translation *translation) {
    CopyRemoval removal = {translation->program, NULL, true};
    for (int round = 0; round < MAX_ROUNDS && removal.has_changed &&
                        program_has_expression(translation, is_temporary);
         round++) {
        translation_forget_flow(translation);
        removal.flow = translation_flow(translation);
        flow_prepare(removal.flow, FLOW_LIVENESS);
        removal.has_changed = false;
        remove_in_block(&removal, &removal.program->body);
    }
    translation_forget_flow(translation);
}
