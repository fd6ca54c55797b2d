/*
 * Blocks are counted as the tests and jumps that they become, and a transfer of several bytes as
 * one command a byte.
 */
#include "frontend/picaxe/size.h"

#include <stdio.h>

typedef struct {
    const PicaxeProgram *program;
    size_t column;
    const PicaxeTokenSizes *tokens;
    int64_t variable, label, jump;
} Sizer;

/* `figures` may be NULL. */
static int64_t figure(const Sizer *sizer, const NumberList *figures) {
    if (!figures || !figures->count)
        return 0;
    return figures->items[figures->count > 1 ? sizer->column : 0];
}

static const PicaxeSizeRow *row_named(const Sizer *sizer, const char *name) {
    return picaxe_record(sizer->program->rules, "sizes", name, shape_of_PicaxeSizeRow(),
                         sizer->program->device);
}

static int64_t fixed_bits(const Sizer *sizer, const PicaxeSizeRow *row) {
    return figure(sizer, &row->bits);
}

static int64_t constant_bits(const Sizer *sizer, int64_t value) {
    const int64_t *band = sizer->tokens->constant.items;
    while ((value & UINT16_MAX) > band[0])
        band += 2;
    return band[1];
}

/* The empty string is stored as one zero. */
static size_t item_count(const PicaxeOperand *operand) {
    return operand->kind == PICAXE_STRING && operand->length > 0 ? operand->length : 1;
}

/* In a string of several bytes, one above 127 is stored as a negative word. */
static int64_t string_bits(const Sizer *sizer, const PicaxeOperand *string) {
    int64_t bits = 0;
    for (size_t index = 0; index < item_count(string); index++) {
        int64_t byte = (unsigned char)string->text[index];
        bits += constant_bits(sizer, byte > INT8_MAX && string->length > 1 ? -byte : byte);
    }
    return bits;
}

static int64_t operand_bits(const Sizer *sizer, const PicaxeOperand *operand) {
    switch (operand->kind) {
    case PICAXE_CONSTANT:
        return constant_bits(sizer, operand->value);
    case PICAXE_VARIABLE:
        return sizer->variable;
    case PICAXE_LABEL:
        return sizer->label;
    case PICAXE_STRING:
        return string_bits(sizer, operand);
    default:
        return 0;
    }
}

static int64_t value_bonus(const Sizer *sizer, const PicaxeSizeRow *row,
                           const PicaxeOperand *operand) {
    if (!string_equals(row->value_role, operand->role) || operand->kind != PICAXE_CONSTANT)
        return 0;
    char key[24];
    snprintf(key, sizeof key, "%lld", (long long)operand->value);
    return figure(sizer, lists_find(&row->by_value, key));
}

static int64_t placed_operand_bits(const Sizer *sizer, const PicaxeSizeRow *row,
                                   PicaxeOperand operand) {
    const NumberList *each =
        operand.kind == PICAXE_OPERATOR ? lists_find(&row->each, operand.text) : NULL;
    if (!each)
        each = lists_find(&row->each, operand.role);
    int64_t bits = figure(sizer, each) * (int64_t)item_count(&operand);
    bits += value_bonus(sizer, row, &operand);
    operand.value *= row->scale;
    int64_t weight = lists_number(&row->weights, operand.role, 1);
    return bits + weight * operand_bits(sizer, &operand);
}

static bool has_feature(const PicaxeStatement *statement, const char *feature) {
    array_each (operand, &statement->operands) {
        if (string_equals(operand->kind == PICAXE_KEYWORD ? operand->text : operand->role,
                          feature) ||
            (operand->is_negative && string_equals(feature, "minus")))
            return true;
    }
    return false;
}

static int64_t row_bits(const Sizer *sizer, const PicaxeSizeRow *row,
                        const PicaxeStatement *statement) {
    int64_t bits = fixed_bits(sizer, row);
    const char *complemented = NULL;
    array_each (extra, &row->with)
        if (has_feature(statement, extra->key))
            bits += figure(sizer, &extra->numbers);
    array_each (complement, &row->complements)
        if (has_feature(statement, complement->key))
            complemented = complement->text;
    array_each (operand, &statement->operands) {
        PicaxeOperand stored = *operand;
        if (string_equals(stored.role, complemented))
            stored.value = ~stored.value & 0xFF;
        bits += placed_operand_bits(sizer, row, stored);
    }
    return bits;
}

static size_t role_count(const PicaxeStatement *statement, const char *role) {
    size_t count = 0;
    array_each (operand, &statement->operands) {
        count += string_equals(operand->role, role);
    }
    return count;
}

/* A lone term needs no operator token, and `x = x + ...` does not load x. */
static int64_t assignment_bits(const Sizer *sizer, const PicaxeStatement *statement) {
    const PicaxeSizeRow *row = row_named(sizer, "let");
    const PicaxeOperand *target = picaxe_operand(statement, "target");
    const PicaxeOperand *first = picaxe_operand(statement, "term");
    const PicaxeOperand *unary = picaxe_operand(statement, "unary");
    int64_t operator_bits = figure(sizer, lists_find(&row->each, "term"));
    int64_t bits = row_bits(sizer, row, statement);
    bits += figure(sizer, lists_find(&row->targets, target->builtin->name));

    if (!unary && role_count(statement, "term") == 1)
        return bits - operator_bits;
    bool starts_with_target = first->kind == PICAXE_VARIABLE &&
                              string_equals(first->builtin->name, target->builtin->name);
    if (starts_with_target && (!unary || string_equals(unary->text, "not")))
        return bits - operator_bits - sizer->variable;
    return bits;
}

/* A variable address is stepped up between the bytes, and put back at the end. */
static int64_t transfer_bits(const Sizer *sizer, const PicaxeSizeRow *row,
                             const PicaxeStatement *statement) {
    PicaxeOperand address = *picaxe_operand(statement, "address");
    int64_t bits = 0, steps = -1;
    array_each (item, &statement->operands) {
        if (!string_equals(item->role, "item"))
            continue;
        for (int byte = 0; byte <= item->is_word; byte++, steps++, address.value++)
            bits +=
                fixed_bits(sizer, row) + operand_bits(sizer, &address) + operand_bits(sizer, item);
    }
    if (address.kind != PICAXE_VARIABLE || steps <= 0)
        return bits;
    int64_t step = fixed_bits(sizer, row_named(sizer, "inc")) + sizer->variable;
    return bits + (steps + 1) * step + constant_bits(sizer, steps) - constant_bits(sizer, 1);
}

/* Where a port's pins lie in several of the chip's registers, each gets its share of the mask. */
static int64_t port_mask_bits(const Sizer *sizer, const PicaxeSizeRow *row,
                              const PicaxeStatement *statement) {
    const PicaxeOperand *operand = picaxe_operand(statement, "mask");
    const PicaxePortMask *layout = picaxe_record(sizer->program->rules, "facts", "port_mask",
                                                 shape_of_PicaxePortMask(), sizer->program->device);
    const NumberList *places = &layout->places;
    if (operand && operand->kind == PICAXE_VARIABLE)
        return fixed_bits(sizer, row) + sizer->variable;
    int64_t mask = operand ? operand->value : 0;
    if (picaxe_has_keyword(statement, "on"))
        mask = places->count ? 0xFFFF : 0xFF;
    if (!places->count)
        return fixed_bits(sizer, row) + constant_bits(sizer, mask);

    int64_t registers = 0, bits = fixed_bits(sizer, row) + constant_bits(sizer, 0);
    for (size_t bit = 0; bit < places->count; bit++)
        if (mask >> bit & 1 && places->items[bit] >= 0)
            registers |= (int64_t)1 << places->items[bit];
    for (; registers; registers >>= 8)
        bits += constant_bits(sizer, registers & 0xFF) - constant_bits(sizer, 0);
    return bits;
}

/* A conditional jump; 0 for a statement without a condition. */
static int64_t test_bits(const Sizer *sizer, const PicaxeStatement *statement) {
    const PicaxeOperand *right = picaxe_operand(statement, "right");
    if (!right)
        return 0;
    int64_t again = picaxe_has_keyword(statement, "bit") ? operand_bits(sizer, right) : 0;
    return row_bits(sizer, row_named(sizer, "if"), statement) + sizer->label + again;
}

/* One comparison is inverted to skip the block; several jump into it, over a jump past it. */
static int64_t guard_bits(const Sizer *sizer, const PicaxeStatement *statement) {
    return test_bits(sizer, statement) + (role_count(statement, "left") > 1 ? sizer->jump : 0);
}

static bool is_action(const PicaxeStatement *statement, const char *action) {
    return string_equals(statement->action, action);
}

/* -1 for a statement that is no part of a block or a condition. */
static int64_t control_bits(const Sizer *sizer, const PicaxeStatement *statement) {
    if (is_action(statement, "if"))
        return guard_bits(sizer, statement);
    if (is_action(statement, "elseif"))
        return sizer->jump + test_bits(sizer, statement);
    if (is_action(statement, "if-call"))
        return guard_bits(sizer, statement) + sizer->label +
               fixed_bits(sizer, row_named(sizer, "gosub"));
    if (picaxe_operand(statement, "left"))
        return test_bits(sizer, statement);
    if (is_action(statement, "else") || is_action(statement, "exit") ||
        is_action(statement, "loop"))
        return sizer->jump;
    return is_action(statement, "endif") || is_action(statement, "endselect") ? 0 : -1;
}

static bool is_first_case(const Sizer *sizer, const PicaxeStatement *statement) {
    while (statement > sizer->program->statements.items && !is_action(--statement, "case"))
        if (is_action(statement, "select") || is_action(statement, "endselect"))
            return is_action(statement, "select");
    return false;
}

/* The row of a command, or of its first keyword where that has its own, as "high portc" has. */
static const PicaxeSizeRow *size_row(const Sizer *sizer, const PicaxeStatement *statement) {
    const char *name =
        is_action(statement, "call-table") ? statement->action : statement->command->name;
    const PicaxeSizeRow *row = row_named(sizer, name);
    const PicaxeOperand *keyword = picaxe_operand(statement, "keyword");
    if (!row || !keyword || !string_equals(row->variant, keyword->text))
        return row;
    char variant[32];
    snprintf(variant, sizeof variant, "%s %s", name, row->variant);
    return row_named(sizer, variant);
}

static int64_t statement_bits(const Sizer *sizer, const PicaxeStatement *statement) {
    if (is_action(statement, "assign"))
        return assignment_bits(sizer, statement);
    int64_t control = control_bits(sizer, statement);
    if (control >= 0)
        return control;

    const PicaxeSizeRow *row = size_row(sizer, statement);
    if (!row)
        return 0;
    if (row->is_port_mask)
        return port_mask_bits(sizer, row, statement);
    if (row->is_transfer)
        return transfer_bits(sizer, row, statement);
    bool leaves_a_case = is_action(statement, "case") && !is_first_case(sizer, statement);
    return row_bits(sizer, row, statement) + (leaves_a_case ? sizer->jump : 0);
}

static Sizer sizer_for(const PicaxeProgram *program) {
    Sizer sizer = {.program = program};
    sizer.tokens = picaxe_record(program->rules, "facts", "tokens", shape_of_PicaxeTokenSizes(),
                                 program->device);
    for (size_t index = 0; index < sizer.tokens->columns.count; index++)
        if (device_has_tag(program->device, sizer.tokens->columns.items[index]))
            sizer.column = index + 1;
    sizer.variable = figure(&sizer, &sizer.tokens->variable);
    sizer.label = figure(&sizer, &sizer.tokens->label);
    sizer.jump = fixed_bits(&sizer, row_named(&sizer, "goto")) + sizer.label;
    return sizer;
}

static int64_t overhead_bits(const Sizer *sizer) {
    const PicaxeProgram *program = sizer->program;
    int64_t bits = figure(sizer, &sizer->tokens->header);
    if (!picaxe_directive(&program->directives, "no_end"))
        bits += figure(sizer, &sizer->tokens->implied_end);
    if (program->tasks.count > 0)
        bits += sizer->tokens->task_table;
    if (picaxe_call_count(program) > 0)
        return bits + figure(sizer, &sizer->tokens->return_table);
    array_each (statement, &program->statements)
        if (string_starts_with(statement->action, "interrupt-"))
            return bits + figure(sizer, &sizer->tokens->return_table);
    return bits;
}

static PicaxeSize measure(const PicaxeProgram *program, bool stops_when_full) {
    Sizer sizer = sizer_for(program);
    int64_t limit = program->device->limits.program_bytes;
    int64_t room = 8 * limit + picaxe_call_count(program) * sizer.tokens->room_per_call;
    bool drops_debug = picaxe_directive(&program->directives, "no_debug") != NULL;
    PicaxeSize size = {.bits = overhead_bits(&sizer)};
    array_each (statement, &program->statements) {
        if (statement->is_broken || !statement->command ||
            (drops_debug && string_equals(statement->command->name, "debug")))
            continue;
        size.bits += statement_bits(&sizer, statement);
        if (size.bits > room && !size.overflow.source)
            size.overflow = statement->span;
        if (size.bits > room && stops_when_full)
            break;
    }
    size.limit = size.bits > 8 * limit && size.bits <= room ? (room + 7) / 8 : limit;
    return size;
}

PicaxeSize picaxe_size(const PicaxeProgram *program) {
    return measure(program, false);
}

bool picaxe_fits(const PicaxeProgram *program) {
    return !measure(program, true).overflow.source;
}
