/*
 * Temporaries live for one statement, so a small pool of them is handed out again and again. Where
 * a handler may cut in, each routine has its own. A send of several items is rewritten item by item
 * and joined up again, so that its items can share one temporary, and any of them can become a
 * call.
 */
#include "translate/passes/values/lowering.h"

#include "rules/value.h"

Lowering *lowering_new(Translation *translation, const Step *step, void *state) {
    Lowering *lowering = arena_new(translation->arena, Lowering);
    *lowering = (Lowering){
        .translation = translation,
        .program = translation->program,
        .arena = translation->program->arena,
        .arithmetic = translation->options.target->dialect->arithmetic,
        .step = step,
        .state = state,
        .scope = "",
    };
    if (!step->ignores_ranges) {
        translation_forget_flow(translation);
        lowering->flow = translation_flow(translation);
        flow_prepare(lowering->flow, FLOW_RANGES | FLOW_CALLS);
    }
    return lowering;
}

Range lowering_unwrapped_range(const Lowering *lowering, const Expression *expression) {
    if (expression->kind == EXPRESSION_NUMBER)
        return range_of(expression->number, expression->number);
    Range range = flow_unwrapped_range(lowering->flow, expression);
    if (!range_is_empty(range))
        return range;
    if (expression->kind == EXPRESSION_OPERATION) {
        Range left = lowering_range(lowering, expression->left);
        Range right = expression->right ? lowering_range(lowering, expression->right) : left;
        range = range_apply(expression->operation, expression->type, left, right);
    } else if (expression->variable) {
        range = flow_variable_range(lowering->flow, expression->variable);
    }
    return range_is_empty(range) ? range_of_type(expression->type) : range;
}

Range lowering_range(const Lowering *lowering, const Expression *expression) {
    if (expression->kind == EXPRESSION_NUMBER)
        return range_of(expression->number, expression->number);
    Range range = flow_range(lowering->flow, expression);
    if (!range_is_empty(range))
        return range;
    return range_wrap(lowering_unwrapped_range(lowering, expression), expression->type);
}

Statement *lowering_emit(Lowering *lowering, Statement *statement) {
    return block_add(lowering->program, lowering->output, statement);
}

static bool is_same_variable(const Expression *first, const Expression *second) {
    return first->kind == EXPRESSION_VARIABLE && second->kind == EXPRESSION_VARIABLE &&
           first->variable == second->variable;
}

void lowering_assign(Lowering *lowering, Expression *target, Expression *value) {
    Program *program = lowering->program;
    if (!is_same_variable(target, value))
        lowering_emit(lowering, statement_assign(program, lowering->statement,
                                                 expression_copy(program, target), value));
}

Expression *lowering_temporary(Lowering *lowering, Type type) {
    Program *program = lowering->program;
    bool outlasts_statement = lowering->statement->kind == STATEMENT_FOR;
    if (outlasts_statement)
        return expression_variable(program, variable_new_temporary(program, "bound", type));
    array_each (temporary, &lowering->temporaries)
        if (!temporary->is_taken && type_equals(temporary->variable->type, type)) {
            temporary->is_taken = true;
            return expression_variable(program, temporary->variable);
        }
    Variable *variable = variable_new_temporary(program, "temp", type);
    variable->is_scratch = true;
    array_push(lowering->arena, &lowering->temporaries, (Temporary){variable, true});
    return expression_variable(program, variable);
}

void lowering_report_cut(Lowering *lowering, Type type) {
    translation_remark(lowering->translation, lowering->statement->span, STATUS_ADAPTED,
                       "the target takes this value only from %lld to %lld",
                       (long long)type_minimum(type), (long long)type_maximum(type));
}

void lowering_assume(Lowering *lowering, const Expression *value, Range range) {
    const Variable *variable = value->variable;
    const char *what = "a value";
    if (variable && !variable->is_temporary)
        what = variable->name;
    else if (value->span.source && value->span.end > value->span.start)
        what = span_text(lowering->arena, value->span);
    translation_remark(lowering->translation, lowering->statement->span, STATUS_ADAPTED,
                       "assumes that %s stays within %lld to %lld", what, (long long)range.low,
                       (long long)range.high);
}

Expression *lowering_hoist(Lowering *lowering, Expression *value) {
    Type arithmetic = lowering->arithmetic;
    bool fits = type_contains(arithmetic, value->type);
    Expression *temporary = lowering_temporary(lowering, fits ? arithmetic : value->type);
    lowering_assign(lowering, temporary, value);
    return temporary;
}

Expression *lowering_settle(Lowering *lowering, Expression *value) {
    int64_t number = 0;
    bool is_renamed = expression_is_operation(value, OPERATOR_CONVERT) &&
                      value->left->kind == EXPRESSION_VARIABLE &&
                      value->type.bits == lowering->arithmetic.bits;
    if (value->kind == EXPRESSION_NUMBER || value->kind == EXPRESSION_VARIABLE || is_renamed)
        return value;
    return expression_is_constant(value, &number) ? lowering_number(lowering, number)
                                                  : lowering_hoist(lowering, value);
}

bool target_interrupts(const Translation *translation) {
    return translation->program->handlers.count && target_has_statement(translation, STATEMENT_ARM);
}

bool lowering_can_use_target(const Lowering *lowering, const Expression *whole, Range held,
                             const Expression *kept) {
    const Statement *statement = lowering->statement;
    const Expression *target = statement->target;
    if (statement->kind != STATEMENT_ASSIGN || statement->value != whole ||
        target->kind != EXPRESSION_VARIABLE)
        return false;
    const Variable *variable = target->variable;
    return variable->memory != MEMORY_PERSISTENT && range_fits(held, variable->type) &&
           !expression_reads(kept, variable) && !target_interrupts(lowering->translation);
}

Expression *lowering_result(Lowering *lowering, const Expression *whole, Type type, Range held,
                            const Expression *kept) {
    if (lowering_can_use_target(lowering, whole, held, kept))
        return expression_variable(lowering->program, lowering->statement->target->variable);
    return lowering_temporary(lowering, type);
}

Expression *lowering_stand_in(Lowering *lowering, Type type, Expression *old_value) {
    const Statement *statement = lowering->statement;
    Expression *temporary = lowering_temporary(lowering, type);
    bool may_give_up = statement->kind == STATEMENT_RECEIVE &&
                       (statement->transfer->never_waits || statement->time.count);
    if (may_give_up)
        lowering_assign(lowering, temporary, old_value);
    return temporary;
}

typedef struct {
    Lowering *lowering;
    Rewrite *rewrite;
} Descent;

static void rewrite_inner(void *context, Expression **slot, Access access) {
    (void)access;
    Descent *descent = context;
    *slot = descent->rewrite(descent->lowering, *slot);
}

void lowering_descend(Lowering *lowering, Expression *expression, Rewrite *rewrite) {
    expression_each_operand(expression, rewrite_inner, &(Descent){lowering, rewrite});
}

/* ---- Statements ---- */

static UseKind use_in_items(const ItemList *items, Expression **slot, UseKind otherwise) {
    array_each (item, items)
        if (slot == &item->value && item->kind != ITEM_STRING)
            return item->kind == ITEM_BYTE ? USE_BYTE : USE_DECIMAL;
    return otherwise;
}

static Use use_as_value(const Statement *statement) {
    switch (statement->kind) {
    case STATEMENT_ASSIGN:
        return (Use){USE_STORED, statement->target->variable};
    case STATEMENT_PIN_WRITE:
    case STATEMENT_PIN_LATCH:
    case STATEMENT_PIN_DIRECTION:
    case STATEMENT_PIN_PULL_UP:
    case STATEMENT_MASK:
        return (Use){USE_TRUTH, NULL};
    default:
        return (Use){USE_NUMBER, NULL};
    }
}

static Use use_of(const Statement *statement, Expression **slot, Access access) {
    bool has_target = statement->kind == STATEMENT_ASSIGN || statement->kind == STATEMENT_FOR;
    if (access != ACCESS_READ)
        return (Use){has_target || access == ACCESS_REFERENCE ? USE_TARGET : USE_FILLED, NULL};
    if (slot == &statement->condition || slot == &statement->until)
        return (Use){USE_CONDITION, NULL};
    if (slot == &statement->value)
        return use_as_value(statement);
    if (slot == &statement->time.count || slot == &statement->width.count ||
        slot == &statement->rate.count || slot == &statement->fraction.count)
        return (Use){USE_QUANTITY, NULL};
    const Routine *routine = statement->label ? statement->label->routine : NULL;
    for (size_t index = 0; routine && index < statement->arguments.count; index++)
        if (slot == &statement->arguments.items[index] && index < routine->parameters.count)
            return (Use){USE_STORED, routine->parameters.items[index]};
    const Transfer *transfer = statement->transfer;
    if (!transfer)
        return (Use){USE_NUMBER, NULL};
    UseKind kind = use_in_items(&transfer->qualifiers, slot, USE_NUMBER);
    return (Use){use_in_items(&transfer->items, slot, kind), NULL};
}

static void rewrite_operand(void *context, Expression **slot, Access access) {
    Lowering *lowering = context;
    *slot = lowering->step->operand(lowering, *slot, use_of(lowering->statement, slot, access));
}

void lowering_survey(Lowering *lowering, Statement *statement, OperandRewrite *visit) {
    const Step *step = lowering->step;
    lowering->step = &(Step){.operand = visit};
    lowering->statement = statement;
    statement_each_expression(statement, rewrite_operand, lowering);
    lowering->step = step;
}

/* If a loop's test needs statements first, gives those and a break to stand in for it. */
static Block rewrite_test(Lowering *lowering, Statement *loop, Expression **test) {
    Program *program = lowering->program;
    Block steps = {0};
    if (!*test)
        return steps;
    lowering->output = &steps;
    rewrite_operand(lowering, test, ACCESS_READ);
    if (steps.count) {
        Statement *leave = statement_derive(program, STATEMENT_BREAK, loop);
        leave->loop = loop;
        Expression *is_over = test == &loop->until ? *test : expression_negate(program, *test);
        block_add(program, &steps, statement_if(program, loop, is_over, leave));
        *test = NULL;
    }
    return steps;
}

static void rewrite_loop(Lowering *lowering, Statement *loop) {
    Block *output = lowering->output;
    Block body = rewrite_test(lowering, loop, &loop->condition);
    Block bottom = rewrite_test(lowering, loop, &loop->until);
    block_add_all(lowering->program, &body, &loop->body);
    block_add_all(lowering->program, &body, &bottom);
    loop->body = body;
    lowering->output = output;
    lowering_emit(lowering, loop);
}

static void rewrite_operands(Lowering *lowering, Statement *statement) {
    Block *output = lowering->output;
    size_t start = output->count;
    if (statement->kind != STATEMENT_TODO)
        statement_each_expression(statement, rewrite_operand, lowering);
    bool has_steps = output->count > start;
    if (has_steps && statement->kind == STATEMENT_ARM) {
        output->count = start;
        translation_leave(lowering->translation, statement,
                          "the target cannot watch a condition that takes several steps");
    }
    if (!has_steps || statement->kind != STATEMENT_ASSIGN ||
        !is_same_variable(statement->target, statement->value))
        lowering_emit(lowering, statement);
    block_add_all(lowering->program, output, &lowering->after);
}

/* The comments above a statement go to the first that it became, and none is lost with it. */
static void hand_over(Lowering *lowering, Statement *statement, size_t start) {
    Block *output = lowering->output;
    if (output->count == start)
        lowering_emit(lowering, statement_derive(lowering->program, STATEMENT_NOTHING, statement));
    Statement *first = output->items[start];
    if (first == statement)
        return;
    first->is_continuation = statement->is_continuation;
    statement->is_continuation = true;
    if (!first->assumption)
        first->assumption = statement->assumption;
    statement_move_comments(lowering->program, statement, first);
}

static void rewrite_whole(Lowering *lowering, Statement *statement, Block *output) {
    size_t start = output->count;
    lowering->statement = statement;
    lowering->output = output;
    lowering->after = (Block){0};
    array_each (temporary, &lowering->temporaries)
        temporary->is_taken = false;
    if (statement->kind == STATEMENT_LOOP)
        rewrite_loop(lowering, statement);
    else if (!lowering->step->replace || !lowering->step->replace(lowering, statement))
        rewrite_operands(lowering, statement);
    hand_over(lowering, statement, start);
}

static bool is_divisible_send(const Statement *statement) {
    if (statement->kind != STATEMENT_SEND || statement->transfer->items.count < 2)
        return false;
    Channel channel = statement->transfer->channel;
    return channel == CHANNEL_CONSOLE || channel == CHANNEL_SERIAL;
}

static void rewrite_by_item(Lowering *lowering, Statement *send, Block *output) {
    Program *program = lowering->program;
    ItemList items = send->transfer->items;
    send->transfer->items = (ItemList){0};
    Statement *blank = statement_copy(program, send);
    blank->comments_before = (StringList){0};
    blank->comment = NULL;
    blank->is_continuation = true;
    Statement *open = NULL;
    array_each (item, &items) {
        Statement *piece = item == items.items ? send : statement_copy(program, blank);
        items_add(program, &piece->transfer->items, *item);
        size_t start = output->count;
        rewrite_whole(lowering, piece, output);
        bool is_last = array_last(output) == piece && piece->kind == STATEMENT_SEND;
        if (open && is_last && output->count == start + 1) {
            array_each (joined, &piece->transfer->items)
                items_add(program, &open->transfer->items, *joined);
            output->count--;
        } else {
            open = is_last ? piece : NULL;
        }
    }
}

static void rewrite_statement(void *context, Statement *statement, Block *output) {
    Lowering *lowering = context;
    if (is_divisible_send(statement))
        rewrite_by_item(lowering, statement, output);
    else
        rewrite_whole(lowering, statement, output);
}

static void rewrite_routine(Lowering *lowering, Statement *routine) {
    if (!target_interrupts(lowering->translation)) {
        block_rewrite(&routine->body, rewrite_statement, lowering);
        return;
    }
    TemporaryList outer = lowering->temporaries;
    lowering->temporaries = (TemporaryList){0};
    if (lowering->flow && routine->body.count &&
        flow_runners(lowering->flow, routine->body.items[0]) == FLOW_IN_HANDLER)
        lowering->scope = "_h";
    block_rewrite(&routine->body, rewrite_statement, lowering);
    lowering->scope = "";
    lowering->temporaries = outer;
}

void lowering_run(Lowering *lowering) {
    Program *program = lowering->program;
    Block output = {0};
    array_each (entry, &program->body) {
        Block one = {0};
        block_add(program, &one, *entry);
        if ((*entry)->kind == STATEMENT_ROUTINE)
            rewrite_routine(lowering, *entry);
        else
            block_rewrite(&one, rewrite_statement, lowering);
        block_add_all(program, &output, &one);
    }
    program->body = output;
    translation_join_helpers(lowering->translation);
    translation_forget_flow(lowering->translation);
}

typedef struct {
    Lowering *lowering;
    LoopTest *is_kept;
    bool has_opened;
} Opening;

static void open_loop(void *context, Statement *statement, Block *output) {
    Opening *opening = context;
    if (statement->kind == STATEMENT_FOR && !opening->is_kept(opening->lowering, statement)) {
        for_to_loop(opening->lowering->translation, statement, output);
        opening->has_opened = true;
    } else {
        block_add(opening->lowering->program, output, statement);
    }
}

bool lowering_open_loops(Lowering *lowering, LoopTest *is_kept) {
    Opening opening = {lowering, is_kept, false};
    block_rewrite(&lowering->program->body, open_loop, &opening);
    if (opening.has_opened && lowering->flow)
        *lowering = *lowering_new(lowering->translation, lowering->step, lowering->state);
    return opening.has_opened;
}
