/* The rewriter's walk over the statements. rewriter_output.c has what a step adds through it. */
#include "translate/core/rewriter.h"

Rewriter *rewriter_new(Translation *translation, const RewriteStep *step, void *state) {
    Rewriter *rewriter = arena_new(translation->arena, Rewriter);
    *rewriter = (Rewriter){
        .translation = translation,
        .program = translation->program,
        .arena = translation->arena,
        .target = translation->options.target,
        .arithmetic = translation->dialect->arithmetic,
        .all = block_flatten(translation->arena, &translation->program->body),
        .step = step,
        .state = state,
        .scope = "",
    };
    if (!step->ignores_ranges) {
        translation_forget_flow(translation);
        rewriter->flow = translation_flow(translation);
        flow_prepare(rewriter->flow, FLOW_RANGES | FLOW_CALLS | step->analyses);
    }
    return rewriter;
}

void rewriter_remark(Rewriter *rewriter, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *reason = arena_format_list(rewriter->arena, format, arguments);
    va_end(arguments);
    translation_remark(rewriter->translation, rewriter->statement->span, STATUS_ADAPTED, "%s",
                       reason);
}

Expression *rewriter_give_up(Rewriter *rewriter, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!rewriter->failure)
        rewriter->failure = arena_format_list(rewriter->arena, format, arguments);
    va_end(arguments);
    return rewriter_number(rewriter, 0);
}

/* ---- Operands ---- */

static OperandUseKind use_in_items(const ItemList *items, Expression **slot,
                                   OperandUseKind otherwise) {
    array_each (item, items)
        if (slot == &item->value && item->kind != ITEM_STRING)
            return item->kind == ITEM_BYTE ? USE_BYTE : USE_DECIMAL;
    return otherwise;
}

static OperandUse use_as_value(const Statement *statement) {
    switch (statement->kind) {
    case STATEMENT_ASSIGN:
        return (OperandUse){USE_STORED, statement->target->variable};
    case STATEMENT_PIN_WRITE:
    case STATEMENT_PIN_LATCH:
    case STATEMENT_PIN_DIRECTION:
    case STATEMENT_PIN_PULL_UP:
    case STATEMENT_MASK:
        return (OperandUse){USE_TRUTH, NULL};
    default:
        return (OperandUse){USE_NUMBER, NULL};
    }
}

static OperandUse use_of(const Statement *statement, Expression **slot, Access access) {
    bool has_target = statement->kind == STATEMENT_ASSIGN || statement->kind == STATEMENT_FOR;
    if (access != ACCESS_READ)
        return (OperandUse){has_target || access == ACCESS_REFERENCE ? USE_TARGET : USE_FILLED,
                            NULL};
    if (slot == &statement->condition || slot == &statement->until)
        return (OperandUse){USE_CONDITION, NULL};
    if (slot == &statement->value)
        return use_as_value(statement);
    if (slot == &statement->time.count || slot == &statement->width.count ||
        slot == &statement->rate.count || slot == &statement->fraction.count)
        return (OperandUse){USE_QUANTITY, NULL};
    const Routine *routine = statement->label ? statement->label->routine : NULL;
    for (size_t index = 0; routine && index < statement->arguments.count; index++)
        if (slot == &statement->arguments.items[index] && index < routine->parameters.count)
            return (OperandUse){USE_STORED, routine->parameters.items[index]};
    const Transfer *transfer = statement->transfer;
    if (!transfer)
        return (OperandUse){USE_NUMBER, NULL};
    OperandUseKind kind = use_in_items(&transfer->qualifiers, slot, USE_NUMBER);
    return (OperandUse){use_in_items(&transfer->items, slot, kind), NULL};
}

typedef struct {
    Rewriter *rewriter;
    ExpressionRewrite *rewrite;
} OperandVisit;

static void rewrite_inner(void *context, Expression **slot, Access access) {
    (void)access;
    const OperandVisit *visit = context;
    *slot = visit->rewrite(visit->rewriter, *slot);
}

static void rewrite_outer(void *context, Expression **slot, Access access) {
    Rewriter *rewriter = ((const OperandVisit *)context)->rewriter;
    rewriter->use = use_of(rewriter->statement, slot, access);
    rewrite_inner(context, slot, access);
}

void rewriter_descend(Rewriter *rewriter, Expression *expression, ExpressionRewrite *rewrite) {
    expression_each_operand(expression, rewrite_inner, &(OperandVisit){rewriter, rewrite});
}

void rewriter_each_operand(Rewriter *rewriter, Statement *statement, ExpressionRewrite *rewrite) {
    rewriter->statement = statement;
    statement_each_expression(statement, rewrite_outer, &(OperandVisit){rewriter, rewrite});
}

static void rewrite_operands(Rewriter *rewriter, Statement *statement) {
    if (statement->kind != STATEMENT_TODO)
        rewriter_each_operand(rewriter, statement, rewriter->step->operand);
    bool has_hoisted = rewriter->replacement.count > 0;
    if (has_hoisted && statement->kind == STATEMENT_ARM)
        rewriter_give_up(rewriter, "the target cannot watch a condition that takes several steps");
    bool is_done = has_hoisted && statement->kind == STATEMENT_ASSIGN &&
                   statement->target->kind == EXPRESSION_VARIABLE &&
                   statement->value->kind == EXPRESSION_VARIABLE &&
                   statement->target->variable == statement->value->variable;
    if (!is_done)
        build_keep(rewriter->out, statement);
    build_all(rewriter->out, &rewriter->after);
}

/* ---- Loop tests ---- */

/* If the test needs statements first, returns those, and a break that replaces it. */
static Block hoist_test(Rewriter *rewriter, Statement *loop, Expression **test) {
    Block hoisted = {0};
    if (!*test)
        return hoisted;
    rewriter_open(rewriter, &hoisted);
    rewrite_outer(&(OperandVisit){rewriter, rewriter->step->operand}, test, ACCESS_READ);
    bool is_until = test == &loop->until;
    if (hoisted.count && !(is_until && rewriter->step->keeps_until)) {
        build_break_if(rewriter->out,
                       is_until ? *test : expression_negate(rewriter->program, *test), loop);
        *test = NULL;
    }
    rewriter_close(rewriter);
    return hoisted;
}

typedef struct {
    const Statement *loop;
    Block test;
} LoopEnd;

static void test_before_continue(void *context, Statement *statement, Builder out) {
    const LoopEnd *end = context;
    if (statement->kind == STATEMENT_CONTINUE && statement->loop == end->loop)
        array_each (part, &end->test)
            build_copy(out, *part);
    build_keep(out, statement);
}

static void rewrite_loop(Rewriter *rewriter, Statement *loop) {
    Program *program = rewriter->program;
    Block top = hoist_test(rewriter, loop, &loop->condition);
    LoopEnd end = {loop, hoist_test(rewriter, loop, &loop->until)};
    if (end.test.count)
        block_rebuild(program, &loop->body, test_before_continue, &end);
    block_prepend(program, &loop->body, top);
    block_add_all(program, &loop->body, &end.test);
    build_keep(rewriter->out, loop);
}

/* ---- Statements ---- */

/* A control-flow statement stays, below its TODO, so that the program keeps its structure. */
static void leave_todo(Rewriter *rewriter, Statement *statement) {
    bool is_control = statement->kind >= STATEMENT_IF && statement->kind <= STATEMENT_RETURN;
    rewriter->replacement.count = 0;
    Statement *todo = is_control ? build_statement(rewriter->out, STATEMENT_TODO) : statement;
    translation_leave(rewriter->translation, todo, "%s", rewriter->failure);
    build_keep(rewriter->out, statement);
}

/* The comments of a statement go to the first one that replaces it. */
static void keep_comments(Rewriter *rewriter, Statement *statement) {
    const Block *replacement = &rewriter->replacement;
    if (!replacement->count && (statement->comment || statement->comments_before.count))
        build_statement(rewriter->out, STATEMENT_NOTHING);
    if (!replacement->count || replacement->items[0] == statement)
        return;
    replacement->items[0]->is_continuation = statement->is_continuation;
    statement->is_continuation = true;
    statement_move_comments(rewriter->program, statement, replacement->items[0]);
}

/* Leaves the result in `replacement`. */
static void rewrite_whole(Rewriter *rewriter, Statement *statement) {
    rewriter->statement = statement;
    rewriter->out = (Builder){rewriter->program, statement, &rewriter->replacement};
    rewriter->replacement.count = rewriter->after.count = 0;
    rewriter->failure = NULL;
    array_each (temporary, &rewriter->temporaries)
        temporary->is_taken = false;
    if (statement->kind == STATEMENT_LOOP)
        rewrite_loop(rewriter, statement);
    else if (!rewriter->step->replace || !rewriter->step->replace(rewriter, statement))
        rewrite_operands(rewriter, statement);
    if (rewriter->failure)
        leave_todo(rewriter, statement);
    keep_comments(rewriter, statement);
}

static bool is_divisible_send(const Statement *statement) {
    if (statement->kind != STATEMENT_SEND || statement->transfer->items.count < 2)
        return false;
    Channel channel = statement->transfer->channel;
    return channel == CHANNEL_CONSOLE || channel == CHANNEL_SERIAL;
}

/* The items can then share one temporary, and any can become a call. The others are rejoined. */
static void rewrite_by_item(Rewriter *rewriter, Statement *send, Builder out) {
    Program *program = rewriter->program;
    const Block *result = &rewriter->replacement;
    ItemList items = send->transfer->items;
    send->transfer->items = (ItemList){0};
    const Statement *blank = build_copy(builder_into(out, &(Block){0}), send);
    Statement *open = NULL;
    array_each (item, &items) {
        Statement *piece = item == items.items ? send : statement_copy(program, blank);
        items_add(program, &piece->transfer->items, *item);
        rewrite_whole(rewriter, piece);
        bool is_last =
            result->count && array_last(result) == piece && piece->kind == STATEMENT_SEND;
        if (open && is_last && result->count == 1) {
            array_each (joined, &piece->transfer->items)
                items_add(program, &open->transfer->items, *joined);
        } else {
            build_all(out, result);
            open = is_last ? piece : NULL;
        }
    }
}

static void rewrite_statement(void *context, Statement *statement, Builder out) {
    Rewriter *rewriter = context;
    translation_limit_growth(rewriter->translation);
    if (!rewriter->step->keeps_sends_whole && is_divisible_send(statement)) {
        rewrite_by_item(rewriter, statement, out);
    } else {
        rewrite_whole(rewriter, statement);
        build_all(out, &rewriter->replacement);
    }
}

/* Where a handler may interrupt, each routine has its own temporaries. */
static void rewrite_routine(Rewriter *rewriter, Statement *routine) {
    if (!target_interrupts(rewriter->translation)) {
        block_rebuild(rewriter->program, &routine->body, rewrite_statement, rewriter);
        return;
    }
    TemporaryPool outer = rewriter->temporaries;
    rewriter->temporaries = (TemporaryPool){0};
    if (rewriter->flow && routine->body.count &&
        flow_runners(rewriter->flow, routine->body.items[0]) == FLOW_IN_HANDLER)
        rewriter->scope = "_h";
    block_rebuild(rewriter->program, &routine->body, rewrite_statement, rewriter);
    rewriter->scope = "";
    rewriter->temporaries = outer;
}

void rewriter_run(Rewriter *rewriter) {
    Program *program = rewriter->program;
    Block output = {0};
    array_each (entry, &program->body) {
        Block one = {0};
        block_add(program, &one, *entry);
        if ((*entry)->kind == STATEMENT_ROUTINE)
            rewrite_routine(rewriter, *entry);
        else
            block_rebuild(rewriter->program, &one, rewrite_statement, rewriter);
        block_add_all(program, &output, &one);
    }
    program->body = output;
    translation_join_helpers(rewriter->translation);
    translation_forget_flow(rewriter->translation);
}
