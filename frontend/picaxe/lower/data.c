/* Assignment, and the commands that work on variables. */
#include "frontend/picaxe/lower/lowering.h"

Expression *lower_bit_mask(Lowering *lowering, Expression *bit) {
    if (bit->kind == EXPRESSION_NUMBER)
        return lower_number(lowering,
                            operator_apply(OPERATOR_SHIFT_LEFT, TYPE_WORD, 1, bit->number));
    return lower_operation(lowering, OPERATOR_SHIFT_LEFT, lower_number(lowering, 1), bit);
}

static Expression *complement(Lowering *lowering, Expression *value) {
    return lower_operation(lowering, OPERATOR_COMPLEMENT, value, NULL);
}

/* Bits 8 to 23 of a product, from its two words. */
static Expression *middle_product(Lowering *lowering, Expression *left, Expression *right) {
    Expression *product =
        expression_binary(lowering->program, OPERATOR_MULTIPLY, TYPE_UINT32, left, right);
    return lower_fold(lowering, OPERATOR_SHIFT_RIGHT, product, 8);
}

/* A unary operator has no `right`. */
static Expression *apply(Lowering *lowering, const PicaxeOperand *sign, Expression *left,
                         Expression *right) {
    const PicaxeOperator *row = picaxe_operator(lowering->resolved->rules, sign->text, NULL);
    Operator operation = operator_from_name(row->operation);
    if (string_equals(row->operation, "multiply-middle") && right)
        return middle_product(lowering, left, right);
    if (operation == OPERATOR_COUNT)
        return lower_bit_mask(lowering, left);
    if (operation == OPERATOR_SUBTRACT && !right)
        operation = OPERATOR_NEGATE;
    if (right && row->inverts_operand)
        right = complement(lowering, right);
    Expression *result = lower_operation(lowering, operation, left, right);
    return row->inverts_result ? complement(lowering, result) : result;
}

static void lower_let(Lowering *lowering) {
    const PicaxeStatement *source = lowering->source;
    const PicaxeOperand *sign = NULL;
    Expression *value = NULL;
    if (!lower_allows_terms(lowering, source->operands.count))
        return;
    for (size_t index = 1; index < source->operands.count; index++) {
        const PicaxeOperand *operand = &source->operands.items[index];
        if (operand->kind == PICAXE_OPERATOR) {
            sign = operand;
            continue;
        }
        Expression *term = lower_value(lowering, operand);
        if (!sign) {
            value = term;
        } else if (value) {
            value = apply(lowering, sign, value, term);
        } else {
            value = apply(lowering, sign, term, NULL);
            value->span = span_join(sign->span, operand->span);
        }
    }
    lower_store(lowering, &source->operands.items[0], value);
}

/* target = target operation right */
static void update(Lowering *lowering, Operator operation, Expression *right) {
    const PicaxeOperand *target = lower_operand(lowering, "target");
    lower_store(lowering, target,
                lower_operation(lowering, operation, lower_value(lowering, target), right));
}

static void lower_increment(Lowering *lowering) {
    update(lowering, OPERATOR_ADD, lower_number(lowering, 1));
}

static void lower_decrement(Lowering *lowering) {
    update(lowering, OPERATOR_SUBTRACT, lower_number(lowering, 1));
}

static Expression *named_bit(Lowering *lowering) {
    return lower_bit_mask(lowering, lower_argument(lowering, "bit"));
}

static void lower_set_bit(Lowering *lowering) {
    update(lowering, OPERATOR_OR, named_bit(lowering));
}

static void lower_clear_bit(Lowering *lowering) {
    update(lowering, OPERATOR_AND, complement(lowering, named_bit(lowering)));
}

static void lower_toggle_bit(Lowering *lowering) {
    update(lowering, OPERATOR_XOR, named_bit(lowering));
}

static void lower_random(Lowering *lowering) {
    update(lowering, OPERATOR_SHUFFLE, NULL);
    lower_assume(lowering, "another random sequence will do, as the chip's is not published");
}

static void lower_swap(Lowering *lowering) {
    const PicaxeOperand *first = lower_operand(lowering, "first");
    Expression *value = lower_value(lowering, first);
    Variable *spare = variable_new_temporary(lowering->program, "spare", value->type);
    lower_assign(lowering, lower_read(lowering, spare), value);
    lower_store(lowering, first, lower_argument(lowering, "second"));
    lower_store(lowering, lower_operand(lowering, "second"), lower_read(lowering, spare));
}

/* As the compiler writes it out, the leading digit is not cut to one figure. */
static void lower_digits(Lowering *lowering) {
    const PicaxeStatement *source = lowering->source;
    int64_t base = lowering->row->base, weight = 1;
    for (size_t index = 2; index < source->operands.count; index++)
        weight *= base;
    for (size_t index = 1; index < source->operands.count; index++, weight /= base) {
        Expression *digit =
            lower_fold(lowering, OPERATOR_DIVIDE, lower_argument(lowering, "source"), weight);
        if (index > 1)
            digit = lower_fold(lowering, OPERATOR_REMAINDER, digit, base);
        digit = lower_fold(lowering, OPERATOR_ADD, digit, '0');
        digit->right->radix = RADIX_CHARACTER;
        lower_store(lowering, &source->operands.items[index], digit);
    }
}

/* NULL unless every item is a number. */
static Variable *constant_array(Lowering *lowering, const ExpressionList *items) {
    Type type = TYPE_BYTE;
    NumberList numbers = {0};
    array_each (item, items) {
        if ((*item)->kind != EXPRESSION_NUMBER)
            return NULL;
        type = (*item)->number > UINT8_MAX ? TYPE_WORD : type;
        array_push(lowering->arena, &numbers, (*item)->number);
    }
    Variable *array = variable_new_temporary(lowering->program, "items", type);
    array->length = (uint32_t)numbers.count;
    array->memory = MEMORY_CONSTANT;
    array->initial = numbers;
    return array;
}

/* Stores the value that goes with the first key that equals the subject. */
static void choose(Lowering *lowering, Expression *subject, const ExpressionList *keys,
                   const ExpressionList *values) {
    Block *block = lowering->block;
    if (!lower_allows_terms(lowering, keys->count))
        return;
    subject = lower_keep(lowering, subject);
    Expression *target = lower_place(lowering, lower_operand(lowering, "target"));
    if (lowering->pending_stores.count)
        lower_assign(lowering, expression_copy(lowering->program, target),
                     lower_argument(lowering, "target"));
    for (size_t index = 0; index < keys->count; index++) {
        Statement *branch =
            lower_if(lowering, expression_test(lowering->program, OPERATOR_EQUAL,
                                               expression_copy(lowering->program, subject),
                                               keys->items[index]));
        lower_assign(lowering, expression_copy(lowering->program, target), values->items[index]);
        lowering->block = &branch->otherwise;
    }
    lowering->block = block;
}

static ExpressionList positions(Lowering *lowering, size_t count) {
    ExpressionList numbers = {0};
    for (size_t index = 0; index < count; index++)
        array_push(lowering->arena, &numbers, lower_number(lowering, (int64_t)index));
    return numbers;
}

static void lower_lookup(Lowering *lowering) {
    Expression *index = lower_argument(lowering, "index");
    ExpressionList items = lower_list(lowering, "item");
    Variable *array = items.count ? constant_array(lowering, &items) : NULL;
    if (!array) {
        ExpressionList keys = positions(lowering, items.count);
        choose(lowering, index, &keys, &items);
        return;
    }
    Block *block = lowering->block;
    index = lower_keep(lowering, index);
    lower_if(lowering, lower_compare(lowering, OPERATOR_LESS, index, array->length));
    lower_store(
        lowering, lower_operand(lowering, "target"),
        expression_element(lowering->program, array, expression_copy(lowering->program, index)));
    lowering->block = block;
}

static void lower_lookdown(Lowering *lowering) {
    Expression *wanted = lower_argument(lowering, "wanted");
    ExpressionList items = lower_list(lowering, "item");
    ExpressionList values = positions(lowering, items.count);
    choose(lowering, wanted, &items, &values);
}

const LowerAction picaxe_data_actions[] = {
    {"assign", .lower = lower_let},          {"increment", .lower = lower_increment},
    {"decrement", .lower = lower_decrement}, {"set-bit", .lower = lower_set_bit},
    {"clear-bit", .lower = lower_clear_bit}, {"toggle-bit", .lower = lower_toggle_bit},
    {"random", .lower = lower_random},       {"swap", .lower = lower_swap},
    {"digits", .lower = lower_digits},       {"lookup", .lower = lower_lookup},
    {"lookdown", .lower = lower_lookdown},   {0},
};
