/*
 * Text becomes loops over bytes, for a target without strings.
 *
 * A string that is sent is sent byte by byte. One that is joined or compared is first put together
 * in a buffer, since its items may read the variable that it goes to; both sides of a comparison
 * lie there one after the other. So the helpers need no pointers to arrays.
 */
#include "translate/passes/values/values.h"

#include "translate/passes/values/steps.h"

enum { LONGEST_DECIMAL = 11, LONGEST_HEX = 8 };

#define HEX_DIGITS(emit)                                \
    "place = 4096;"                                     \
    "while place > 0 {"                                 \
    "  digit = hex_word / place & 15;"                  \
    "  if digit != 0 || place == 1 { has_digits = 1; }" \
    "  if digit > 9 { digit = digit + 39; }"            \
    "  if has_digits != 0 { " emit " }"                 \
    "  place = place / 16; }"

/* $0 is the buffer, and $1 its length. */
static const Helper helpers[] = {
    {"add_byte", "Adds a character to the text, if there is room",
     "if text_end < $1 { $0[text_end] = character; text_end = text_end + 1; }", false},
    {"add_decimal", "Adds the digits of decimal to the text",
     "if decimal < 0 { character = '-'; call add_byte; } else { decimal = 0 - decimal; }"
     "weight = 1; while decimal / weight <= 0 - 10 { weight = weight * 10; }"
     "while weight > 0 {"
     "  character = '0' - decimal / weight % 10; call add_byte; weight = weight / 10; }",
     false},
    {"add_hex", "Adds the hex digits of hex_word to the text",
     HEX_DIGITS("character = digit + '0'; call add_byte;"), false},
    {"print_hex", "Prints hex_word in hex", HEX_DIGITS("send digit + '0';"), true},
    {"compare_text", "Sets order to 0, 1 or 2 as the first text is before, at or after the second",
     "first = 0; second = text_middle; order = 1;"
     "while order == 1 && first < text_middle && second < text_end {"
     "  if $0[first] < $0[second] { order = 0; } if $0[first] > $0[second] { order = 2; }"
     "  first = first + 1; second = second + 1; }"
     "if order == 1 && first < text_middle { order = 2; }"
     "if order == 1 && second < text_end { order = 0; }",
     false},
    {"search_text", "Sets is_found to 1 if the first text contains the second",
     "is_found = 0; start = 0;"
     "while is_found == 0 && start + text_end <= text_middle * 2 {"
     "  is_found = 1; first = start; second = text_middle;"
     "  while second < text_end && first < text_middle {"
     "    if $0[first] != $0[second] { is_found = 0; }"
     "    first = first + 1; second = second + 1; }"
     "  start = start + 1; }",
     false},
    {0},
};

typedef struct {
    Variable *buffer;
    size_t longest; /* text that is ever in it */
} Strings;

/* Runs a recipe in which $0 and $1 are as the helpers expect, and $2 to $4 are given. */
static void emit(Lowering *lowering, Type type, const char *recipe, Expression *const given[3]) {
    const Strings *strings = lowering->state;
    EMIT(lowering, type, recipe, expression_variable(lowering->program, strings->buffer),
         lowering_number(lowering, strings->buffer->length), given[0], given[1], given[2]);
}

#define GIVEN(...) ((Expression *[3]){__VA_ARGS__})

static Expression *rewrite(Lowering *lowering, Expression *expression);

static Expression *length_of(Lowering *lowering, Variable *string) {
    Expression *length = lowering_temporary(lowering, TYPE_WORD);
    EMIT(lowering, TYPE_WORD, "$0 = 0; while $0 < $2 { if $1[$0] == 0 { break; } $0 = $0 + 1; }",
         length, expression_variable(lowering->program, string),
         lowering_number(lowering, string->length));
    return length;
}

/* `put` is a recipe that takes the byte `$3[$2]`. */
static void put_string(Lowering *lowering, const Item *item, const char *put) {
    Expression *string = expression_variable(lowering->program, item->string);
    Expression *position = lowering_temporary(lowering, TYPE_WORD);
    Expression *end = lowering_number(lowering, item->string->length);
    EMIT(lowering, TYPE_WORD, "$0 = 0;", position);
    const char *wanted = "1";
    if (item->value) {
        Expression *start = lowering_settle(lowering, rewrite(lowering, item->value));
        Expression *count = item->count ? rewrite(lowering, item->count) : end;
        EMIT(lowering, TYPE_INT32, "part_start = $0; part_end = $0 + $1;", start, count);
        wanted = "$2 >= part_start && $2 < part_end";
    }
    emit(lowering, TYPE_WORD,
         arena_format(lowering->arena,
                      "while $2 < $4 { if $3[$2] == 0 { break; } if %s { %s } $2 = $2 + 1; }",
                      wanted, put),
         GIVEN(position, string, end));
}

static void put_hex(Lowering *lowering, Expression *value, const char *helper) {
    bool is_word = range_fits(lowering_range(lowering, value), TYPE_WORD);
    value = lowering_settle(lowering, rewrite(lowering, value));
    Expression *high = is_word ? lowering_number(lowering, 0)
                               : VALUE(lowering, TYPE_INT32, "$0 >> 16 & 65535", value);
    emit(lowering, TYPE_WORD,
         arena_format(lowering->arena,
                      "has_digits = 0; if $3 != 0 { hex_word = $3; call %s; }"
                      "hex_word = $2; call %s;",
                      helper, helper),
         GIVEN(value, high));
}

static void add_item(Lowering *lowering, const Item *item) {
    static const char add_character[] = "character = $2; call add_byte;";
    switch (item->kind) {
    case ITEM_TEXT:
        for (size_t index = 0; index < item->length; index++) {
            Expression *character = lowering_number(lowering, (unsigned char)item->text[index]);
            character->radix = RADIX_CHARACTER;
            emit(lowering, TYPE_WORD, add_character, GIVEN(character));
        }
        break;
    case ITEM_BYTE:
        emit(lowering, TYPE_WORD, add_character, GIVEN(rewrite(lowering, item->value)));
        break;
    case ITEM_DECIMAL:
        emit(lowering, TYPE_INT32, "decimal = $2; call add_decimal;",
             GIVEN(rewrite(lowering, item->value)));
        break;
    case ITEM_HEX:
        put_hex(lowering, item->value, "add_hex");
        break;
    case ITEM_STRING:
        put_string(lowering, item, "character = $3[$2]; call add_byte;");
        break;
    }
}

static void settle_operand(void *lowering, Expression **slot, Access access) {
    (void)access;
    *slot = rewrite(lowering, *slot);
}

/* The items' own operands go first, since they may use the buffer too. */
static void start_text(Lowering *lowering, ItemList *lists, size_t count) {
    for (size_t side = 0; side < count; side++)
        array_each (item, &lists[side]) {
            if (item->value)
                settle_operand(lowering, &item->value, ACCESS_READ);
            if (item->count)
                settle_operand(lowering, &item->count, ACCESS_READ);
        }
    emit(lowering, TYPE_WORD, "text_end = 0;", GIVEN(NULL));
    for (size_t side = 0; side < count; side++) {
        if (side == 1)
            emit(lowering, TYPE_WORD, "text_middle = text_end;", GIVEN(NULL));
        array_each (item, &lists[side])
            add_item(lowering, item);
    }
}

static Expression *rewrite(Lowering *lowering, Expression *expression) {
    if (expression->kind == EXPRESSION_TEXT_LENGTH)
        return length_of(lowering, expression->variable);
    if (!expression->texts) {
        lowering_descend(lowering, expression, rewrite);
        return expression;
    }
    start_text(lowering, expression->texts, 2);
    bool searches = expression->kind == EXPRESSION_TEXT_SEARCH;
    emit(lowering, TYPE_WORD, searches ? "call search_text;" : "call compare_text;", GIVEN(NULL));
    Expression *result = recipe_result(lowering, NULL, TYPE_WORD, searches ? "is_found" : "order");
    return expression_test(lowering->program, searches ? OPERATOR_EQUAL : expression->operation,
                           result, lowering_number(lowering, 1));
}

static Expression *rewrite_operand(Lowering *lowering, Expression *operand, Use use) {
    (void)use;
    return rewrite(lowering, operand);
}

static void replace_join(Lowering *lowering, Statement *join) {
    Variable *target = join->variable;
    start_text(lowering, &join->transfer->items, 1);
    emit(lowering, TYPE_WORD,
         "$2 = 0; while $2 < $4 {"
         "  $3[$2] = 0; if $2 < text_end { $3[$2] = $0[$2]; } $2 = $2 + 1; }",
         GIVEN(lowering_temporary(lowering, TYPE_WORD),
               expression_variable(lowering->program, target),
               lowering_number(lowering, target->length)));
}

static bool has_text_items(const Statement *statement) {
    array_each (item, &statement->transfer->items)
        if (item->kind == ITEM_STRING || item->kind == ITEM_HEX)
            return true;
    return false;
}

static bool replace_statement(Lowering *lowering, Statement *statement) {
    if (statement->kind == STATEMENT_JOIN) {
        replace_join(lowering, statement);
        return true;
    }
    if (!statement->transfer || !has_text_items(statement))
        return false;
    const Item *item = statement->transfer->items.items;
    if (statement->kind != STATEMENT_SEND || statement->transfer->items.count > 1) {
        translation_leave(lowering->translation, statement,
                          "the target cannot pass a string or hex digits this way");
        lowering_emit(lowering, statement);
    } else if (item->kind == ITEM_HEX) {
        put_hex(lowering, item->value, "print_hex");
    } else {
        put_string(lowering, item, "send $3[$2];");
    }
    return true;
}

static size_t longest_text(const ItemList *items) {
    size_t length = 0;
    array_each (item, items) {
        int64_t count = item->kind == ITEM_STRING ? item->string->length : 0;
        int64_t given = 0;
        if (expression_is_constant(item->count, &given) && given >= 0 && given < count)
            count = given;
        length += item->kind == ITEM_TEXT      ? item->length
                  : item->kind == ITEM_DECIMAL ? LONGEST_DECIMAL
                  : item->kind == ITEM_HEX     ? LONGEST_HEX
                  : item->kind == ITEM_BYTE    ? 1
                                               : (size_t)count;
    }
    return length;
}

static void make_room(Strings *strings, size_t length) {
    if (length > strings->longest)
        strings->longest = length;
}

static void measure_expression(void *strings, Expression **slot, Access access) {
    (void)access;
    const ItemList *texts = (*slot)->texts;
    if (texts)
        make_room(strings, longest_text(&texts[0]) + longest_text(&texts[1]) + 1);
    if ((*slot)->kind == EXPRESSION_TEXT_LENGTH)
        make_room(strings, 1);
}

static void measure_statement(void *strings, Statement *statement) {
    statement_walk_expressions(statement, measure_expression, strings);
    if (statement->kind == STATEMENT_JOIN)
        make_room(strings, statement->variable->length);
    if (statement->transfer && has_text_items(statement))
        make_room(strings, 1);
}

void lower_strings(Translation *translation) {
    static const Step step = {rewrite_operand, replace_statement, helpers, false};
    Program *program = translation->program;
    Strings strings = {0};
    block_walk(&program->body, measure_statement, &strings);
    if (!strings.longest || !target_lacks(translation, "strings"))
        return;
    strings.buffer = variable_new_temporary(program, "text", TYPE_BYTE);
    strings.buffer->length = (uint32_t)strings.longest;
    lowering_run(lowering_new(translation, &step, &strings));
    array_each (variable, &program->variables)
        (*variable)->is_string = false;
}
