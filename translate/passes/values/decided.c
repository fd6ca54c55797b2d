/*
 * Removes generated tests whose outcome the ranges decide: the bounds of a `lookup`, a carry that
 * cannot occur, the sign in a helper that never sees a negative number. Helpers that are then not
 * called are removed too. A test that the user wrote always stays.
 */
#include "translate/passes/control/edit.h"
#include "translate/passes/values/steps.h"

typedef struct {
    Translation *translation;
    Flow *flow;
    bool has_changed;
} Decider;

/* A number that the user wrote has a place in the source. */
static bool is_generated_test(const Translation *translation, const Expression *test) {
    if (expression_is_operation(test, OPERATOR_LOGICAL_AND) ||
        expression_is_operation(test, OPERATOR_LOGICAL_OR))
        return is_generated_test(translation, test->left) &&
               is_generated_test(translation, test->right);
    return test->kind == EXPRESSION_OPERATION && operator_is_comparison(test->operation) &&
           test->right->kind == EXPRESSION_NUMBER && !test->right->span.source;
}

static bool is_part_of(const Block *block, const Statement *whole) {
    array_each (entry, block) {
        const Statement *part = *entry;
        bool is_jump = part->kind == STATEMENT_LABEL || part->kind == STATEMENT_GOTO ||
                       part->kind == STATEMENT_BREAK || part->kind == STATEMENT_RETURN;
        if (is_jump || part->span.source != whole->span.source ||
            part->span.start != whole->span.start || !is_part_of(&part->body, whole) ||
            !is_part_of(&part->otherwise, whole))
            return false;
    }
    return true;
}

static void decide(void *context, Statement *statement, Builder out) {
    Decider *decider = context;
    bool is_generated = statement->kind == STATEMENT_IF &&
                        is_generated_test(decider->translation, statement->condition) &&
                        !expression_reads_input(statement->condition) &&
                        is_part_of(&statement->body, statement) &&
                        is_part_of(&statement->otherwise, statement);
    Range truth = is_generated ? flow_range(decider->flow, statement->condition) : RANGE_EMPTY;
    if (!range_is_single(truth)) {
        build_keep(out, statement);
        return;
    }
    Block *taken = truth.low ? &statement->body : &statement->otherwise;
    if (!taken->count && (statement->comment || statement->comments_before.count))
        build_statement(builder_into(out, taken), STATEMENT_NOTHING);
    if (taken->count) {
        taken->items[0]->is_continuation = statement->is_continuation;
        statement_move_comments(out.program, statement, taken->items[0]);
    }
    build_all(out, taken);
    decider->has_changed = true;
}

/* Says whether there was one, which may have been the last to call another. */
static bool drop_uncalled_helpers(Translation *translation) {
    Program *program = translation->program;
    const size_t *calls = count_label_uses(program, &program->body);
    Block kept = {0};
    array_each (entry, &program->body) {
        const Label *label = (*entry)->label;
        if ((*entry)->kind == STATEMENT_ROUTINE && !calls[label->index] &&
            translation_find_helper(translation, label->name) == label)
            map_put(program->arena, &translation->helpers, label->name, NULL);
        else
            block_add(program, &kept, *entry);
    }
    bool has_dropped = kept.count < program->body.count;
    program->body = kept;
    return has_dropped;
}

void drop_decided_tests(Translation *translation) {
    if (!program_has_expression(translation, is_generated_test))
        return;
    translation_forget_flow(translation);
    Decider decider = {translation, translation_flow(translation), false};
    flow_prepare(decider.flow, FLOW_RANGES);
    block_rebuild(translation->program, &translation->program->body, decide, &decider);
    translation_forget_flow(translation);
    while (decider.has_changed)
        decider.has_changed = drop_uncalled_helpers(translation);
}
