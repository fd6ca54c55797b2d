/*
 * From forward jumps to structure. At each label, the code since the first jump to it is folded:
 *
 *   a jump just before the label        is dropped
 *   jumps in a loop just before it      become breaks
 *   `if c ... jump end; rest`           becomes `if c ... else rest end`
 *
 * Any jumps left become continues if the label ends a loop, or copies of what follows the label if
 * that is short. Otherwise they are breaks from a loop that runs once.
 */
#include "translate/passes/control/arrange.h"
#include "translate/passes/control/edit.h"

enum {
    MOST_GUARDS = 4, /* conditionals within each other, for the sake of one label */
    MOST_COPIED = 2, /* statements after a label */
};

typedef struct {
    Translation *translation;
    Program *program;
    Map reshaped; /* the conditionals that have lost a jump */
} Folding;

typedef struct {
    const Label *label;
    StatementKind kind;
    Statement *loop;
    Block copied;
} Replacement;

static void replace_by_exit(void *context, Statement *jump) {
    const Replacement *replacement = context;
    if (jump->kind != STATEMENT_GOTO || jump->label != replacement->label)
        return;
    statement_reset(jump, replacement->kind);
    jump->loop = replacement->loop;
}

static void leave_loop(Statement *loop, StatementKind kind, const Block *block,
                       const Label *label) {
    block_walk(block, replace_by_exit, &(Replacement){.label = label, .kind = kind, .loop = loop});
}

static void replace_by_copy(void *context, Statement *jump, Builder out) {
    const Replacement *replacement = context;
    if (jump->kind != STATEMENT_GOTO || jump->label != replacement->label) {
        build_keep(out, jump);
        return;
    }
    build_comments_of(out, jump);
    array_each (statement, &replacement->copied)
        build_keep(out, statement_copy(out.program, *statement));
}

/* The arm that may take in what follows the conditional, as the other never gets there. */
static Block *only_way_on(Statement *conditional) {
    if (!block_goes_on(&conditional->body))
        return &conditional->otherwise;
    return block_goes_on(&conditional->otherwise) ? NULL : &conditional->body;
}

/* `label` follows the block. An `elseif` is no deeper than its `if`. */
static void fold(Folding *folding, Block *block, const Label *label, size_t depth, bool is_else) {
    const Statement *first = block_first(block), *last = block_last(block);
    for (size_t index = 0; index < block->count; index++) {
        Statement *statement = block->items[index];
        if (statement == last && statement_is_loop(statement))
            leave_loop(statement, STATEMENT_BREAK, &statement->body, label);
        if (statement == last && statement->kind == STATEMENT_GOTO && statement->label == label)
            statement_reset(statement, STATEMENT_NOTHING);
        if (statement->kind != STATEMENT_IF || !statement_jumps_to(statement, label))
            continue;
        bool is_chained = is_else && statement == first && block_size(&statement->body);
        if (statement != last) {
            Block *arm = depth < MOST_GUARDS || is_chained ? only_way_on(statement) : NULL;
            if (!arm)
                continue;
            Block rest = block_part(block, index + 1, block->count);
            if (arm->count)
                block_add_all(folding->program, arm, &rest);
            else
                *arm = rest;
            block->count = block->capacity = index + 1;
            map_put_pointer(folding->program->arena, &folding->reshaped, statement, statement);
        }
        fold(folding, &statement->body, label, depth + !is_chained, false);
        fold(folding, &statement->otherwise, label, depth + !is_chained, true);
        return;
    }
}

/* The statements at the start of `rest`, if they are few and simple and end in a dead end. */
static Block short_tail(const Block *rest) {
    for (size_t index = 0; index < rest->count && index <= MOST_COPIED; index++) {
        const Statement *statement = rest->items[index];
        if (statement->kind == STATEMENT_LABEL || statement->body.count ||
            statement->otherwise.count || statement_is_loop(statement))
            break;
        if (!statement_goes_on(statement))
            return block_part(rest, 0, index + 1);
    }
    return (Block){0};
}

/*
 * `owner` is the statement whose body holds the label, if any; `rest` follows the label. Tells
 * whether all jumps are gone, which a target that has them does not need.
 */
static bool remove_jumps(Folding *folding, Block *before, const Label *label, const Block *rest,
                         Statement *owner) {
    Program *program = folding->program;
    fold(folding, before, label, 0, false);
    if (!block_jumps_to(before, label))
        return true;
    if (!target_lacks(folding->translation, FEATURE_GOTO))
        return false;
    if (owner && owner->kind == STATEMENT_LOOP && !owner->until && !block_first(rest) &&
        !target_lacks(folding->translation, FEATURE_CONTINUE)) {
        leave_loop(owner, STATEMENT_CONTINUE, before, label);
        return true;
    }
    Replacement replacement = {label, .copied = short_tail(rest)};
    if (replacement.copied.count) {
        block_rebuild(program, before, replace_by_copy, &replacement);
        return true;
    }
    Statement *once = statement_new(program, STATEMENT_LOOP, (Span){0});
    once->until = expression_number(program, 1);
    once->body = *before;
    array_push(program->arena, &once->comments_before, "runs once; leaving it skips the rest");
    leave_loop(once, STATEMENT_BREAK, before, label);
    *before = (Block){0};
    block_add(program, before, once);
    return true;
}

typedef struct {
    size_t *firsts; /* by Label.index: 1 + the place of the first statement that jumps there */
    size_t start, place;
} Noting;

static void note_jump(void *context, Statement *statement) {
    const Noting *noting = context;
    if (statement->kind != STATEMENT_GOTO)
        return;
    size_t *first = &noting->firsts[statement->label->index];
    if (!*first || *first > noting->start)
        *first = noting->place + 1;
}

/* Takes note of the jumps from `start` on, where the block has changed. */
static void note_jumps(size_t *firsts, const Block *block, size_t start) {
    Noting noting = {.start = start};
    noting.firsts = firsts;
    for (noting.place = block->count; noting.place-- > start;)
        block_walk(&(Block){&block->items[noting.place], 1, 1}, note_jump, &noting);
}

static void keep_as_comment(Program *program, Statement *statement) {
    const Label *label = statement->label;
    if (!label->is_generated) {
        array_push(program->arena, &statement->comments_before,
                   arena_format(program->arena, "%s:%s%s", label->name,
                                statement->comment ? " " : "",
                                statement->comment ? statement->comment : ""));
        statement->comment = NULL;
    }
    statement_reset(statement, STATEMENT_NOTHING);
}

static void fold_block(Folding *folding, size_t *firsts, Block *block, Statement *owner) {
    Program *program = folding->program;
    bool has_labels = false;
    array_each (item, block) {
        fold_block(folding, firsts, &(*item)->body, *item);
        fold_block(folding, firsts, &(*item)->otherwise, NULL);
    }
    array_each (item, block) {
        has_labels |= (*item)->kind == STATEMENT_LABEL;
        if ((*item)->kind == STATEMENT_LABEL)
            firsts[(*item)->label->index] = 0;
    }
    if (!has_labels)
        return;
    Block output = {0};
    for (size_t index = 0; index < block->count; index++) {
        Statement *statement = block->items[index];
        size_t start = output.count;
        bool is_idle_label = statement->kind == STATEMENT_LABEL;
        if (is_idle_label && firsts[statement->label->index]) {
            start = firsts[statement->label->index] - 1;
            Block jumping = block_part(&output, start, output.count), before = {0};
            Block rest = block_part(block, index + 1, block->count);
            block_add_all(program, &before, &jumping);
            is_idle_label = remove_jumps(folding, &before, statement->label, &rest, owner);
            output.count = start;
            block_add_all(program, &output, &before);
        }
        if (is_idle_label)
            keep_as_comment(program, statement);
        block_add(program, &output, statement);
        note_jumps(firsts, &output, start);
    }
    *block = output;
}

static bool starts_earlier(const Block *first, const Block *second) {
    Span one = span_outermost(block_first(first)->span);
    Span other = span_outermost(block_first(second)->span);
    return one.source && other.source && one.start < other.start;
}

static bool is_negative(const Expression *condition) {
    return expression_is_operation(condition, OPERATOR_NOT_EQUAL) ||
           expression_is_operation(condition, OPERATOR_LOGICAL_NOT);
}

/* The source's order stands, unless it puts a short arm behind a long one and a negation. */
static bool reads_better_inverted(const Statement *conditional) {
    size_t first = block_size(&conditional->body), second = block_size(&conditional->otherwise);
    if (is_negative(conditional->condition) ? second < first : first < second)
        return is_negative(conditional->condition);
    return starts_earlier(&conditional->otherwise, &conditional->body);
}

/* The last test of a chain should read like those before it. */
static void straighten_chain(Folding *folding, const Statement *conditional) {
    Statement *next =
        block_is_chain(&conditional->otherwise) ? block_first(&conditional->otherwise) : NULL;
    if (next && map_get_pointer(&folding->reshaped, next) && is_negative(next->condition) &&
        !is_negative(conditional->condition) && block_first(&next->otherwise) &&
        !block_is_chain(&next->otherwise))
        conditional_invert(folding->program, next);
}

/* A dead end needs no `else`, and an `elseif` is better than an `if` within. */
static void straighten(void *context, Statement *statement, Builder out) {
    Folding *folding = context;
    Block *body = &statement->body, *otherwise = &statement->otherwise;
    build_keep(out, statement);
    if (!map_get_pointer(&folding->reshaped, statement))
        return;
    if (!block_first(body) && block_first(otherwise))
        conditional_invert(out.program, statement);
    if (!block_first(otherwise)) {
        conditional_join_inner(out.program, statement);
        return;
    }
    bool is_settled = block_is_chain(otherwise) && block_size(body);
    if (!is_settled && block_goes_on(body) &&
        (!block_goes_on(otherwise) || block_is_chain(body) || reads_better_inverted(statement)))
        conditional_invert(out.program, statement);
    if (!is_settled && !block_goes_on(body)) {
        build_all(out, otherwise);
        *otherwise = (Block){0};
    }
    straighten_chain(folding, statement);
}

void fold_jumps(Translation *translation, Block *block) {
    Program *program = translation->program;
    Folding folding = {.translation = translation, .program = program};
    fold_block(&folding, arena_new_many(program->arena, size_t, program->labels.count), block,
               NULL);
    block_rebuild(program, block, straighten, &folding);
}
