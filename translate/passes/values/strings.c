/*
 * Lowers strings to loops over bytes, for a target without strings.
 *
 * A string that is sent is sent byte by byte. One that is joined or compared is first built in a
 * buffer, since its items may read the variable that is assigned; the two sides of a comparison lie
 * in the buffer one after the other. So the helpers need no pointers to arrays.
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

#define EACH_CHARACTER(put) \
    "position = 0;"         \
    "while position < $1 {" \
    "  character = $0[position]; if character == 0 { break; } " put "  position = position + 1; }"
#define IN_PART(put) "if position >= part_start && position < part_end { " put " }"

/* $0 is the string, where there is one, and $1 its length; $2 and $3 are those of the buffer. */
static const HelperTemplate helpers[] = {
    {"measure", "Sets position to the length of", EACH_CHARACTER(""), COPY_PER_ARRAY},
    {"print", "Prints", EACH_CHARACTER("send character;"), COPY_PER_ARRAY | COPY_PER_CHANNEL},
    {"print_part", "Prints a part of", EACH_CHARACTER(IN_PART("send character;")),
     COPY_PER_ARRAY | COPY_PER_CHANNEL},
    {"append", "Lengthens the text by", EACH_CHARACTER("call add_byte;"), COPY_PER_ARRAY},
    {"append_part", "Lengthens the text by a part of", EACH_CHARACTER(IN_PART("call add_byte;")),
     COPY_PER_ARRAY},
    {"store", "Copies the text to",
     "position = 0;"
     "while position < $1 {"
     "  character = 0; if position < text_end { character = $2[position]; }"
     "  $0[position] = character; position = position + 1; }",
     COPY_PER_ARRAY},
    {"add_byte", "Adds a character to the text, if there is room",
     "if text_end < $3 { $2[text_end] = character; text_end = text_end + 1; }", ONE_COPY},
    {"add_decimal", "Adds the digits of decimal to the text",
     "if decimal < 0 { character = '-'; call add_byte; }"
     "places = 10;"
     "while places > 0 {"
     "  places = places - 1; leading = decimal; cuts = places;"
     "  while cuts > 0 && leading != 0 { leading = leading / 10; cuts = cuts - 1; }"
     "  if leading != 0 || places == 0 {"
     "    last = leading % 10; if last < 0 { last = 0 - last; }"
     "    character = last + '0'; call add_byte; } }",
     ONE_COPY},
    {"add_hex", "Adds the hex digits of hex_word to the text",
     HEX_DIGITS("character = digit + '0'; call add_byte;"), ONE_COPY},
    {"print_hex", "Prints hex_word in hex", HEX_DIGITS("send digit + '0';"), COPY_PER_CHANNEL},
    {"compare_text", "Sets order to 0, 1 or 2 as the first text is before, at or after the second",
     "first = 0; second = text_middle; order = 1;"
     "while order == 1 && first < text_middle && second < text_end {"
     "  if $2[first] < $2[second] { order = 0; } if $2[first] > $2[second] { order = 2; }"
     "  first = first + 1; second = second + 1; }"
     "if order == 1 && first < text_middle { order = 2; }"
     "if order == 1 && second < text_end { order = 0; }",
     ONE_COPY},
    {"search_text", "Sets is_found to 1 if the first text contains the second",
     "is_found = 0; start = 0;"
     "while is_found == 0 && start + text_end <= text_middle * 2 {"
     "  is_found = 1; first = start; second = text_middle;"
     "  while second < text_end && first < text_middle {"
     "    if $2[first] != $2[second] { is_found = 0; }"
     "    first = first + 1; second = second + 1; }"
     "  start = start + 1; }",
     ONE_COPY},
    {0},
};

typedef struct {
    Variable *buffer;
    size_t longest; /* the longest text that the buffer must hold */
} Strings;

/* Runs a template in which $0 to $3 are as the helpers expect, and $4 is `value`. */
static void emit(Rewriter *rewriter, Type type, const char *template, Variable *string,
                 Expression *value) {
    Variable *buffer = ((const Strings *)rewriter->state)->buffer;
    string = string ? string : buffer;
    EMIT(rewriter, type, template, string, string->length, buffer, buffer->length, value);
}

static Expression *rewrite(Rewriter *rewriter, Expression *expression);

/* `verb` is "print" or "append". */
static void put_string(Rewriter *rewriter, const Item *item, const char *verb) {
    if (item->value) {
        Expression *start = rewriter_settle(rewriter, rewrite(rewriter, item->value));
        Expression *count = item->count ? rewrite(rewriter, item->count)
                                        : rewriter_number(rewriter, item->string->length);
        EMIT(rewriter, TYPE_INT32, "part_start = $0; part_end = $0 + $1;", start, count);
    }
    emit(rewriter, TYPE_WORD,
         arena_format(rewriter->arena, "call %s%s;", verb, item->value ? "_part" : ""),
         item->string, NULL);
}

static void put_hex(Rewriter *rewriter, Expression *value, const char *helper) {
    bool is_word = range_fits(known_range(rewriter, value), TYPE_WORD);
    const char *put = arena_format(rewriter->arena, "hex_word = $4; call %s;", helper);
    value = rewrite(rewriter, value);
    emit(rewriter, TYPE_WORD, "has_digits = 0;", NULL, NULL);
    if (!is_word) {
        value = rewriter_settle(rewriter, value);
        emit(rewriter, TYPE_WORD, arena_format(rewriter->arena, "if $4 != 0 { %s }", put), NULL,
             VALUE(rewriter, TYPE_INT32, "$0 >> 16 & 65535", value));
    }
    emit(rewriter, TYPE_WORD, put, NULL, value);
}

/* A few characters are added one by one, and more from a table. */
static void add_text(Rewriter *rewriter, const Item *item) {
    enum { FEW = 3 };
    if (item->length > FEW) {
        Variable *table = variable_new_temporary(rewriter->program, "letters", TYPE_BYTE);
        table->memory = MEMORY_CONSTANT;
        table->length = (uint32_t)item->length;
        for (size_t index = 0; index < item->length; index++)
            array_push(rewriter->arena, &table->initial, (unsigned char)item->text[index]);
        emit(rewriter, TYPE_WORD,
             "$4 = 0; while $4 < $1 { character = $0[$4]; call add_byte; $4 = $4 + 1; }", table,
             rewriter_temporary(rewriter, TYPE_WORD));
        return;
    }
    for (size_t index = 0; index < item->length; index++) {
        Expression *character = rewriter_number(rewriter, (unsigned char)item->text[index]);
        character->radix = RADIX_CHARACTER;
        emit(rewriter, TYPE_WORD, "character = $4; call add_byte;", NULL, character);
    }
}

static void add_item(Rewriter *rewriter, const Item *item) {
    switch (item->kind) {
    case ITEM_TEXT:
        add_text(rewriter, item);
        break;
    case ITEM_BYTE:
        emit(rewriter, TYPE_WORD, "character = $4; call add_byte;", NULL, item->value);
        break;
    case ITEM_DECIMAL:
        emit(rewriter, TYPE_INT32, "decimal = $4; call add_decimal;", NULL, item->value);
        break;
    case ITEM_HEX:
        put_hex(rewriter, item->value, "add_hex");
        break;
    case ITEM_STRING:
        put_string(rewriter, item, "append");
        break;
    }
}

/* Builds the lists in the buffer. Their operands are rewritten first, as they may use it too. */
static void start_text(Rewriter *rewriter, ItemList *lists, size_t count) {
    for (size_t side = 0; side < count; side++)
        array_each (item, &lists[side]) {
            if (item->value)
                item->value = rewrite(rewriter, item->value);
            if (item->count)
                item->count = rewrite(rewriter, item->count);
        }
    emit(rewriter, TYPE_WORD, "text_end = 0;", NULL, NULL);
    for (size_t side = 0; side < count; side++) {
        if (side == 1)
            emit(rewriter, TYPE_WORD, "text_middle = text_end;", NULL, NULL);
        array_each (item, &lists[side])
            add_item(rewriter, item);
    }
}

static Expression *rewrite(Rewriter *rewriter, Expression *expression) {
    if (expression->kind == EXPRESSION_TEXT_LENGTH) {
        emit(rewriter, TYPE_WORD, "call measure;", expression->variable, NULL);
        return template_result(rewriter, expression, TYPE_WORD, "position");
    }
    if (!expression->texts) {
        rewriter_descend(rewriter, expression, rewrite);
        return expression;
    }
    start_text(rewriter, expression->texts, 2);
    bool searches = expression->kind == EXPRESSION_TEXT_SEARCH;
    emit(rewriter, TYPE_WORD, searches ? "call search_text;" : "call compare_text;", NULL, NULL);
    Expression *result =
        template_result(rewriter, NULL, TYPE_WORD, searches ? "is_found" : "order");
    return expression_test(rewriter->program, searches ? OPERATOR_EQUAL : expression->operation,
                           result, rewriter_number(rewriter, 1));
}

static bool has_text_items(const Statement *statement) {
    array_each (item, &statement->transfer->items)
        if (item->kind == ITEM_STRING || item->kind == ITEM_HEX)
            return true;
    return false;
}

static bool replace_statement(Rewriter *rewriter, Statement *statement) {
    if (statement->kind == STATEMENT_JOIN) {
        start_text(rewriter, &statement->transfer->items, 1);
        emit(rewriter, TYPE_WORD, "call store;", statement->variable, NULL);
        return true;
    }
    if (!statement->transfer || !has_text_items(statement))
        return false;
    const Item *item = statement->transfer->items.items;
    if (statement->kind != STATEMENT_SEND || statement->transfer->items.count > 1) {
        rewriter_give_up(rewriter, "the target cannot pass a string or hex digits this way");
    } else if (item->kind == ITEM_HEX) {
        put_hex(rewriter, item->value, "print_hex");
    } else {
        put_string(rewriter, item, "print");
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

static void reserve_buffer(Strings *strings, size_t length) {
    if (length > strings->longest)
        strings->longest = length;
}

static void measure_expression(void *strings, Expression **slot, Access access) {
    (void)access;
    const ItemList *texts = (*slot)->texts;
    if (texts)
        reserve_buffer(strings, longest_text(&texts[0]) + longest_text(&texts[1]) + 1);
    if ((*slot)->kind == EXPRESSION_TEXT_LENGTH)
        reserve_buffer(strings, 1);
}

static void measure_statement(void *strings, Statement *statement) {
    statement_walk_expressions(statement, measure_expression, strings);
    if (statement->kind == STATEMENT_JOIN)
        reserve_buffer(strings, statement->variable->length);
    if (statement->transfer && has_text_items(statement))
        reserve_buffer(strings, 1);
}

void lower_strings(Translation *translation) {
    static const RewriteStep step = {rewrite, replace_statement, .helpers = helpers};
    Program *program = translation->program;
    Strings strings = {0};
    block_walk(&program->body, measure_statement, &strings);
    if (!strings.longest || !target_lacks(translation, FEATURE_STRINGS))
        return;
    strings.buffer = variable_new_temporary(program, "text", TYPE_BYTE);
    strings.buffer->length = (uint32_t)strings.longest;
    rewriter_run(rewriter_new(translation, &step, &strings));
    array_each (variable, &program->variables)
        (*variable)->is_string = false;
}
