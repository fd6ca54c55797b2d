/*
 * On a 16-bit target, 32-bit values become one word or two.
 *
 * One word will do where the range fits a signed or an unsigned word, and also where nothing looks
 * at more than the low word. So the demand for high words is traced back from what needs them, a
 * comparison, a division or a printed number, through assignments to the variables that must be
 * split. Afterwards no type is wider than a word, and each value that is looked at has its old one.
 *
 * With --narrow, each range is cut to a word first, and every cut that matters is reported.
 */
#include "translate/passes/values/pairs.h"

/* A value that is assigned or passed to a variable. */
typedef struct {
    Statement *statement;
    const Expression *value;
} Store;

typedef struct {
    Variable *high;
    bool is_split;
    ARRAY(Store) stores;
} Storage;

typedef struct {
    Lowering *lowering;
    size_t count;
    Storage *storage; /* by Variable.index */
    VariableList pending;
} Wide;

static bool fits_word(Range range) {
    return range_fits(range, TYPE_WORD) || range_fits(range, TYPE_INT16);
}

static Range assume(const Lowering *lowering, Range range) {
    if (!lowering->translation->options.narrow || fits_word(range))
        return range;
    Type type = range.low < 0 ? TYPE_INT16 : TYPE_WORD;
    Range cut = range_clip(range, type_minimum(type), type_maximum(type));
    return range_is_empty(cut) ? range : cut;
}

static Range range_at(const Lowering *lowering, const Expression *expression) {
    return assume(lowering, lowering_range(lowering, expression));
}

static Type word_type(const Lowering *lowering, Range range) {
    Type other = {16, !lowering->arithmetic.is_signed};
    return !range_fits(range, lowering->arithmetic) && range_fits(range, other)
               ? other
               : lowering->arithmetic;
}

static bool is_shift(const Expression *operation) {
    return operation->operation == OPERATOR_SHIFT_LEFT ||
           operation->operation == OPERATOR_SHIFT_RIGHT;
}

/* ---- Demand ---- */

static void demand(Wide *wide, const Expression *expression, bool needs_high) {
    if (!expression)
        return;
    Range range = range_at(wide->lowering, expression);
    if (needs_high && fits_word(range) && !fits_word(lowering_range(wide->lowering, expression)))
        lowering_assume(wide->lowering, expression, range);
    needs_high = needs_high && !fits_word(range);
    Variable *variable = expression->variable;
    if (variable && needs_high && !wide->storage[variable->index].is_split) {
        wide->storage[variable->index].is_split = true;
        array_push(wide->lowering->arena, &wide->pending, variable);
    }
    if (expression->kind != EXPRESSION_OPERATION) {
        demand(wide, expression->left, false);
        return;
    }
    bool is_modular = operator_is_modular(expression->operation);
    bool shifts_left = expression->operation == OPERATOR_SHIFT_LEFT;
    demand(wide, expression->left, needs_high || !(is_modular || shifts_left));
    demand(wide, expression->right, needs_high || !is_modular);
}

static Expression *survey_operand(Lowering *lowering, Expression *operand, Use use) {
    Wide *wide = lowering->state;
    if (use.kind == USE_STORED)
        array_push(lowering->arena, &wide->storage[use.store->index].stores,
                   (Store){lowering->statement, operand});
    demand(wide, operand,
           use.kind != USE_STORED && use.kind != USE_BYTE && use.kind != USE_TARGET &&
               use.kind != USE_FILLED);
    return operand;
}

static void survey_statement(void *context, Statement *statement) {
    lowering_survey(context, statement, survey_operand);
}

static void trace_demand(Wide *wide) {
    block_walk(&wide->lowering->program->body, survey_statement, wide->lowering);
    while (wide->pending.count) {
        const Variable *variable = array_pop(&wide->pending);
        array_each (store, &wide->storage[variable->index].stores) {
            wide->lowering->statement = store->statement;
            demand(wide, store->value, true);
        }
    }
}

static void split_variable(Lowering *lowering, Variable *variable, Storage *storage) {
    Variable *high = variable_new(
        lowering->program, arena_format(lowering->arena, "%s_high", variable->name), TYPE_WORD);
    high->span = variable->span;
    high->length = variable->length;
    high->memory = variable->memory;
    high->owner = variable->owner;
    high->is_temporary = variable->is_temporary;
    array_each (value, &variable->initial)
        array_push(lowering->arena, &high->initial, (int64_t)((uint64_t)*value >> 16 & 0xFFFF));
    storage->high = high;
}

static void retype_variables(Wide *wide) {
    Lowering *lowering = wide->lowering;
    Type *types = arena_new_many(lowering->arena, Type, wide->count);
    for (size_t index = 0; index < wide->count; index++) {
        Range held = flow_variable_range(lowering->flow, lowering->program->variables.items[index]);
        types[index] = word_type(lowering, assume(lowering, held));
    }
    for (size_t index = 0; index < wide->count; index++) {
        Variable *variable = lowering->program->variables.items[index];
        Storage *storage = &wide->storage[index];
        if (variable->type.bits <= 16)
            continue;
        if (storage->is_split)
            split_variable(lowering, variable, storage);
        variable->type = storage->is_split ? TYPE_WORD : types[index];
        array_each (value, &variable->initial)
            *value = type_wrap(variable->type, *value);
    }
}

/* ---- Rewriting ---- */

static Variable *high_of(const Lowering *lowering, const Variable *variable) {
    const Wide *wide = lowering->state;
    return variable->index < wide->count ? wide->storage[variable->index].high : NULL;
}

static Expression *word(Lowering *lowering, Expression *expression);
static Pair pair(Lowering *lowering, Expression *expression, const Pair *into);

static Expression *convert(Lowering *lowering, Expression *value, Type type) {
    if (value->kind == EXPRESSION_NUMBER && type_wrap(type, value->number) == value->number)
        return value;
    return lowering_operation(lowering, OPERATOR_CONVERT, type, value, NULL);
}

static Expression *place(Lowering *lowering, Expression *expression) {
    lowering_descend(lowering, expression, word);
    expression->type = expression->variable->type;
    return expression;
}

static Pair places(Lowering *lowering, Expression *expression) {
    place(lowering, expression);
    if (expression->left)
        expression->left = lowering_settle(lowering, expression->left);
    Expression *high = expression_copy(lowering->program, expression);
    high->variable = high_of(lowering, expression->variable);
    return (Pair){expression, high, RANGE_EMPTY};
}

/* The value; or 65535 where it is not a word, which is then as far out of range as it was. */
static Expression *saturate(Lowering *lowering, Expression *expression) {
    if (fits_word(range_at(lowering, expression)))
        return word(lowering, expression);
    Pair value = pair(lowering, expression, NULL);
    Expression *result = lowering_temporary(lowering, TYPE_WORD);
    EMIT(lowering, TYPE_WORD, "$0 = $1; if $2 != 0 { $0 = 65535; }", result, value.low, value.high);
    return result;
}

static Expression *truth(Lowering *lowering, Expression *expression) {
    if (fits_word(range_at(lowering, expression)))
        return word(lowering, expression);
    Pair value = pair(lowering, expression, NULL);
    return VALUE(lowering, TYPE_WORD, "$0 != 0 || $1 != 0", value.low, value.high);
}

static Pair apply_to_pairs(Lowering *lowering, Expression *operation, const Pair *into) {
    Pair left = pair(lowering, operation->left, NULL);
    Pair right = left;
    if (is_shift(operation))
        right.low = convert(lowering, saturate(lowering, operation->right), TYPE_WORD);
    else if (operation->right)
        right = pair(lowering, operation->right, NULL);
    if (operator_is_comparison(operation->operation))
        return (Pair){pair_compare(lowering, operation->operation, left, right), NULL, RANGE_EMPTY};
    return pair_apply(lowering, operation->operation, left, right, into);
}

static Expression *word_operation(Lowering *lowering, Expression *operation, Range range) {
    Operator kind = operation->operation;
    Type type = operation->type.bits > 16 ? word_type(lowering, range) : operation->type;
    Range both = range_at(lowering, operation->left);
    if (operation->right && !is_shift(operation))
        both = range_join(both, range_at(lowering, operation->right));
    if (operator_is_logical(kind)) {
        lowering_descend(lowering, operation, truth);
    } else if (operator_is_modular(kind)) {
        lowering_descend(lowering, operation, word);
    } else if (kind != OPERATOR_SHIFT_LEFT && !fits_word(both)) {
        return convert(lowering, apply_to_pairs(lowering, operation, NULL).low, type);
    } else if (is_shift(operation)) {
        operation->left = word(lowering, operation->left);
        operation->right = saturate(lowering, operation->right);
    } else {
        Type common = kind == OPERATOR_MULTIPLY_HIGH ? TYPE_WORD : word_type(lowering, both);
        lowering_descend(lowering, operation, word);
        operation->left = convert(lowering, operation->left, common);
        if (operation->right)
            operation->right = convert(lowering, operation->right, common);
        /* A bound is expanded in its own type, which must hold both sides. */
        if ((kind == OPERATOR_SMALLER || kind == OPERATOR_LARGER) && !range_fits(both, type)) {
            operation->type = common;
            return convert(lowering, operation, type);
        }
    }
    operation->type = type;
    return operation;
}

/* One word that is the value, if that fits a word, and otherwise agrees with it in its low word. */
static Expression *word(Lowering *lowering, Expression *expression) {
    Range range = range_at(lowering, expression);
    Type type = word_type(lowering, range);
    int64_t number = 0;
    switch (expression->kind) {
    case EXPRESSION_NUMBER:
        if (!fits_word(range))
            return lowering_number(lowering, type_wrap(type, expression->number));
        expression->type = expression->type.bits > 16 ? type : expression->type;
        return expression;
    case EXPRESSION_OPERATION:
        if (expression->type.bits > 16 && expression_is_constant(expression, &number))
            return word(lowering, lowering_number(lowering, number));
        return word_operation(lowering, expression, range);
    case EXPRESSION_VARIABLE:
    case EXPRESSION_ELEMENT:
        place(lowering, expression);
        return fits_word(range) && !range_fits(range, expression->type)
                   ? convert(lowering, expression, type)
                   : expression;
    default:
        lowering_descend(lowering, expression, word);
        expression->type = expression->type.bits > 16 ? type : expression->type;
        return expression;
    }
}

static Pair extend(Lowering *lowering, Expression *value, Range range) {
    Expression *low = convert(lowering, value, TYPE_WORD);
    if (range.low >= 0 || range.high < 0)
        return (Pair){low, lowering_number(lowering, range.low < 0 ? 0xFFFF : 0), range};
    low = lowering_settle(lowering, low);
    return (Pair){low, VALUE(lowering, TYPE_WORD, "($0 >> 15) * 0xffff", low), range};
}

static Pair pair(Lowering *lowering, Expression *expression, const Pair *into) {
    Range range = range_at(lowering, expression);
    if (fits_word(range))
        return extend(lowering, word(lowering, expression), range);
    int64_t number = 0;
    if (expression_is_constant(expression, &number))
        return (Pair){lowering_number(lowering, number & 0xFFFF),
                      lowering_number(lowering, (int64_t)((uint64_t)number >> 16 & 0xFFFF)), range};
    if (expression->kind == EXPRESSION_INPUT) {
        translation_remark(lowering->translation, lowering->statement->span, STATUS_ADAPTED,
                           "on the target this reading starts again after 65535");
        expression->type = TYPE_WORD;
        return (Pair){expression, lowering_number(lowering, 0), range};
    }
    Pair result = expression->kind == EXPRESSION_OPERATION
                      ? apply_to_pairs(lowering, expression, into)
                      : places(lowering, expression);
    result.range = range;
    return result;
}

static Expression *fill(Lowering *lowering, Expression *target) {
    Type type = lowering->arithmetic;
    bool is_cut = !fits_word(lowering_range(lowering, target));
    if (is_cut)
        lowering_report_cut(lowering, type);
    if (!high_of(lowering, target->variable))
        return place(lowering, target);
    Range range = is_cut ? range_of_type(type) : lowering_range(lowering, target);
    Pair both = places(lowering, target);
    Block *output = lowering->output;
    lowering->output = &lowering->after;
    Expression *low = expression_copy(lowering->program, both.low);
    lowering_assign(lowering, both.high, extend(lowering, low, range).high);
    lowering->output = output;
    return both.low;
}

static Expression *rewrite_operand(Lowering *lowering, Expression *operand, Use use) {
    int64_t number = 0;
    switch (use.kind) {
    case USE_STORED:
    case USE_BYTE:
        return word(lowering, operand);
    case USE_TARGET:
        return place(lowering, operand);
    case USE_FILLED:
        return fill(lowering, operand);
    case USE_CONDITION:
    case USE_TRUTH:
        return truth(lowering, operand);
    default:
        break;
    }
    if (fits_word(range_at(lowering, operand)))
        return word(lowering, operand);
    if (use.kind == USE_QUANTITY && expression_is_constant(operand, &number))
        return lowering_number(lowering, number);
    StatementKind kind = lowering->statement->kind;
    if (kind != STATEMENT_GOTO_TABLE && kind != STATEMENT_CALL_TABLE)
        lowering_report_cut(lowering, TYPE_WORD);
    return saturate(lowering, operand);
}

/* The high words of split parameters follow the other arguments. */
static bool replace_call(Lowering *lowering, Statement *call) {
    const Routine *routine = call->label->routine;
    size_t count = routine ? call->arguments.count : 0;
    for (size_t index = 0; index < count; index++) {
        Expression *argument = call->arguments.items[index];
        Pair value = {0};
        if (high_of(lowering, routine->parameters.items[index]))
            value = pair(lowering, argument, NULL);
        call->arguments.items[index] = value.low ? value.low : word(lowering, argument);
        if (value.high)
            array_push(lowering->arena, &call->arguments, value.high);
    }
    if (call->target)
        call->target = fill(lowering, call->target);
    lowering_emit(lowering, call);
    block_add_all(lowering->program, lowering->output, &lowering->after);
    return true;
}

static bool replace_statement(Lowering *lowering, Statement *statement) {
    if (statement->kind == STATEMENT_CALL)
        return replace_call(lowering, statement);
    if (statement->kind == STATEMENT_ASSIGN && high_of(lowering, statement->target->variable)) {
        Pair target = places(lowering, statement->target);
        bool is_plain = !target.low->left && target.low->variable->memory != MEMORY_PERSISTENT;
        pair_assign(lowering, target, pair(lowering, statement->value, is_plain ? &target : NULL));
        return true;
    }
    Expression *number = statement_printed_number(statement);
    int64_t constant = 0;
    if (statement->kind == STATEMENT_DELAY &&
        !expression_is_constant(statement->time.count, &constant))
        number = statement->time.count;
    if (!number || fits_word(range_at(lowering, number)))
        return false;
    (statement->kind == STATEMENT_DELAY ? pair_delay : pair_print)(lowering,
                                                                   pair(lowering, number, NULL));
    return true;
}

static bool counts_in_word(Lowering *lowering, const Statement *loop) {
    const Expression *parts[] = {loop->value, loop->limit, loop->step};
    for (size_t index = 0; index < COUNT_OF(parts); index++)
        if (parts[index] && !fits_word(range_at(lowering, parts[index])))
            return false;
    return fits_word(assume(lowering, flow_variable_range(lowering->flow, loop->target->variable)));
}

static void add_high_parameters(Lowering *lowering) {
    array_each (label, &lowering->program->labels) {
        Routine *routine = (*label)->routine;
        size_t count = routine ? routine->parameters.count : 0;
        for (size_t index = 0; index < count; index++) {
            Variable *high = high_of(lowering, routine->parameters.items[index]);
            if (high)
                array_push(lowering->arena, &routine->parameters, high);
        }
    }
}

/* The target reads numbers of one word, and the ranges should know it. */
static Expression *receive_in_word(Lowering *lowering, Expression *place, Use use) {
    Statement *statement = lowering->statement;
    Type type = lowering->arithmetic;
    if (use.kind != USE_FILLED || statement->kind != STATEMENT_RECEIVE || place->type.bits <= 16 ||
        statement->time.count || statement->transfer->never_waits ||
        fits_word(lowering_range(lowering, place)))
        return place;
    lowering_report_cut(lowering, type);
    Expression *stand_in = lowering_temporary(lowering, type);
    block_add(lowering->program, &lowering->after,
              statement_assign(lowering->program, statement, place,
                               expression_copy(lowering->program, stand_in)));
    return stand_in;
}

static void notice_receive(void *has_one, Statement *statement) {
    *(bool *)has_one |= statement->kind == STATEMENT_RECEIVE;
}

void split_wide_values(Translation *translation) {
    static const Step step = {rewrite_operand, replace_statement, pair_helpers, false};
    static const Step receiving = {.operand = receive_in_word};
    if (translation->options.target->dialect->arithmetic.bits > 16)
        return;
    bool receives = false;
    block_walk(&translation->program->body, notice_receive, &receives);
    if (receives)
        lowering_run(lowering_new(translation, &receiving, NULL));
    Wide wide = {0};
    wide.lowering = lowering_new(translation, &step, &wide);
    lowering_open_loops(wide.lowering, counts_in_word);
    wide.count = translation->program->variables.count;
    wide.storage = arena_new_many(translation->arena, Storage, wide.count);
    trace_demand(&wide);
    retype_variables(&wide);
    lowering_run(wide.lowering);
    add_high_parameters(wide.lowering);
}
