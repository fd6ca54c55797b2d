/* Strings, and the three statements that print: `print`, `lcd` and `vprint`. */
#include "frontend/stickos/reader.h"

#include <string.h>

static void add_text(Reader *reader, ItemList *items, const char *text) {
    if (items->count > 0 && array_last(items).kind == ITEM_TEXT)
        text = arena_format(reader->arena, "%s%s", array_pop(items).text, text);
    if (*text)
        items_add(reader->program, items,
                  (Item){.kind = ITEM_TEXT, .text = text, .length = strlen(text)});
}

static Variable *new_buffer(Reader *reader) {
    return stickos_temporary(reader, "text", TYPE_BYTE,
                             (uint32_t)reader->device->limits.string_length);
}

static void add_join(Reader *reader, Variable *string, ItemList items) {
    stickos_add_transfer(reader, STATEMENT_JOIN, (Transfer){.items = items})->variable = string;
}

static Item whole(Variable *string) {
    return (Item){ITEM_STRING, .string = string};
}

static bool holds_bytes(const Binding *binding) {
    return binding->kind == BOUND_RAM && binding->variable->length > 0 &&
           stickos_bytes_each(binding) == 1;
}

void stickos_add_bytes(Reader *reader, ItemList *items, Expression *value, int bytes) {
    if (bytes > 1 && expression_reads_input(value))
        value = stickos_keep(reader, "value", value);
    for (int shift = 8 * (bytes - 1); shift > 0; shift -= 8) {
        Expression *copy = expression_copy(reader->program, value);
        items_add(reader->program, items,
                  (Item){ITEM_BYTE,
                         .value = stickos_arithmetic(reader, OPERATOR_SHIFT_RIGHT, copy, shift)});
    }
    items_add(reader->program, items, (Item){ITEM_BYTE, .value = value});
}

/* `name$` reads any variable as characters, up to a zero. */
static Variable *string_named(Reader *reader, Node *name) {
    Binding *binding = stickos_use(reader, name);
    if (binding && holds_bytes(binding))
        return binding->variable;
    ItemList bytes = {0};
    Expression *system =
        binding ? NULL : stickos_system_variable(reader, stickos_name_key(&reader->outline, name));
    PlaceList places = system ? (PlaceList){0} : stickos_places(reader, name);
    if (system)
        stickos_add_bytes(reader, &bytes, system, 1);
    array_each (place, &places) {
        stickos_add_bytes(reader, &bytes, stickos_load(reader, *place), 1);
    }
    Variable *copy = stickos_temporary(reader, "text", TYPE_BYTE, (uint32_t)bytes.count + 1);
    add_join(reader, copy, bytes);
    return copy;
}

static void add_pieces(Reader *reader, ItemList *items, Node *text) {
    for (Node *piece = text->first; piece; piece = piece->next) {
        if (node_is(piece, "string")) {
            add_text(reader, items,
                     arena_slice(reader->arena, piece->text + 1, strlen(piece->text) - 2));
            continue;
        }
        Item item = whole(string_named(reader, piece->first ? piece->first : piece));
        if (piece->first) {
            item.value = stickos_expression(reader, node_field(piece, "start"));
            item.count = stickos_expression(reader, node_field(piece, "length"));
        }
        items_add(reader->program, items, item);
    }
}

ItemList stickos_text(Reader *reader, Node *text) {
    ItemList items = {0};
    add_pieces(reader, &items, text);
    return items;
}

void stickos_store_text(Reader *reader, Node *name, ItemList items) {
    Binding *binding = stickos_binding(reader, name);
    if (holds_bytes(binding)) {
        add_join(reader, binding->variable, items);
        if (binding->count) {
            Item cut = {ITEM_STRING, .string = binding->variable,
                        .value = stickos_number(reader, 0),
                        .count = stickos_value_of(reader, binding->count)};
            items = (ItemList){0};
            items_add(reader->program, &items, cut);
            add_join(reader, binding->variable, items);
        }
        return;
    }
    PlaceList places = stickos_places(reader, name);
    Variable *copy = stickos_temporary(reader, "text", TYPE_BYTE, (uint32_t)places.count + 1);
    add_join(reader, copy, items);
    for (size_t index = 0; index < places.count; index++)
        stickos_store(
            reader, places.items[index],
            expression_element(reader->program, copy, stickos_number(reader, (int64_t)index)));
}

/* ---- Items ---- */

typedef struct {
    Reader *reader;
    ItemList items;
    const char *format; /* stays in force for later items */
} Printer;

static void add_separator(Printer *printer) {
    if (!string_equals(printer->format, "raw"))
        add_text(printer->reader, &printer->items, " ");
}

static void add_number(Printer *printer, Expression *value, int bytes) {
    Reader *reader = printer->reader;
    bool is_hex = string_equals(printer->format, "hex");
    if (is_hex)
        add_text(reader, &printer->items, "0x");
    if (string_equals(printer->format, "raw"))
        stickos_add_bytes(reader, &printer->items, value, bytes);
    else
        items_add(reader->program, &printer->items,
                  (Item){is_hex ? ITEM_HEX : ITEM_DECIMAL, .value = value});
}

/* An array whose length varies is gathered in a string, element by element. */
static void add_varying_array(Printer *printer, Binding *binding, Span span) {
    Reader *reader = printer->reader;
    Variable *buffer = new_buffer(reader);
    Printer step = {reader, .format = printer->format};
    add_number(&step, stickos_load(reader, (Place){binding, NULL, span}),
               stickos_bytes_each(binding));
    add_join(reader, buffer, step.items);
    Statement *loop = stickos_add_counted_loop(reader, stickos_value_of(reader, binding->count));
    loop->value = stickos_number(reader, 1);
    Block *outer = reader->block;
    reader->block = &loop->body;
    step.items = (ItemList){0};
    items_add(reader->program, &step.items, whole(buffer));
    add_separator(&step);
    add_number(&step, stickos_load(reader, (Place){binding, loop->target, span}),
               stickos_bytes_each(binding));
    add_join(reader, buffer, step.items);
    reader->block = outer;
    items_add(reader->program, &printer->items, whole(buffer));
}

static void add_variable(Printer *printer, Node *name, Binding *binding) {
    Reader *reader = printer->reader;
    if (binding->count) {
        add_varying_array(printer, binding, name->span);
        return;
    }
    PlaceList places = stickos_places(reader, name);
    size_t most = (size_t)reader->device->limits.string_length;
    for (size_t index = 0; index < places.count && index < most; index++) {
        if (index > 0)
            add_separator(printer);
        add_number(printer, stickos_load(reader, places.items[index]), stickos_bytes_each(binding));
    }
}

static ItemList lower_items(Reader *reader, Node *statement) {
    Printer printer = {reader, .format = "dec"};
    bool is_first = true;
    for (Node *item = statement->first; item; item = item->next) {
        if (!node_is(item, "item"))
            continue;
        if (!is_first)
            add_separator(&printer);
        is_first = false;
        if (node_is(item->first, "format"))
            printer.format = item->first->text;
        Node *value = node_unwrap(node_field(item, "value"));
        Binding *binding = node_is(value, "name") ? stickos_use(reader, value) : NULL;
        if (node_is(value, "text"))
            add_pieces(reader, &printer.items, value);
        else if (binding)
            add_variable(&printer, value, binding);
        else
            add_number(&printer, stickos_expression(reader, value), TYPE_INT32.bits / 8);
    }
    return printer.items;
}

void stickos_lower_print(Reader *reader, Node *node) {
    Node *position = node_field(node, "position");
    Transfer transfer = {.channel = position ? CHANNEL_DISPLAY : CHANNEL_CONSOLE};
    transfer.address = position ? stickos_expression(reader, position) : NULL;
    transfer.items = lower_items(reader, node);
    if (!position && !node_field(node, "unended"))
        add_text(reader, &transfer.items, "\n");
    stickos_add_transfer(reader, STATEMENT_SEND, transfer);
}

/* Appends `number = number * base + digit` for each character of `text` after any "0x". */
static void add_digit_loop(Reader *reader, Variable *text, Variable *number, Variable *base) {
    Program *program = reader->program;
    Expression *length = expression_new(program, EXPRESSION_TEXT_LENGTH, TYPE_BYTE);
    length->variable = text;
    Statement *loop = stickos_add_counted_loop(reader, length);
    loop->value = stickos_arithmetic(reader, OPERATOR_DIVIDE, stickos_value_of(reader, base), 16);
    loop->value = stickos_arithmetic(reader, OPERATOR_MULTIPLY, loop->value, (int64_t)strlen("0x"));
    Block *outer = reader->block;
    reader->block = &loop->body;
    Variable *digit = stickos_temporary(reader, "digit", TYPE_BYTE, 0);
    Expression *character =
        expression_element(program, text, expression_copy(program, loop->target));
    Expression *is_letter =
        expression_test(program, OPERATOR_GREATER_OR_EQUAL, expression_copy(program, character),
                        stickos_number(reader, 'a'));
    stickos_assign(reader, digit,
                   expression_binary(
                       program, OPERATOR_SUBTRACT, TYPE_INT32,
                       stickos_arithmetic(reader, OPERATOR_SUBTRACT, character, '0'),
                       stickos_arithmetic(reader, OPERATOR_MULTIPLY, is_letter, 'a' - '0' - 10)));
    stickos_add_guard(reader,
                      expression_test(program, OPERATOR_GREATER_OR_EQUAL,
                                      stickos_value_of(reader, digit),
                                      stickos_value_of(reader, base)),
                      "bad number");
    Expression *shifted =
        expression_binary(program, OPERATOR_MULTIPLY, TYPE_INT32, stickos_value_of(reader, number),
                          stickos_value_of(reader, base));
    stickos_assign(reader, number,
                   expression_binary(program, OPERATOR_ADD, TYPE_INT32, shifted,
                                     stickos_value_of(reader, digit)));
    reader->block = outer;
}

static Expression *parse_number(Reader *reader, ItemList items) {
    Variable *text = new_buffer(reader);
    Variable *number = stickos_temporary(reader, "number", TYPE_INT32, 0);
    Variable *base = stickos_temporary(reader, "base", TYPE_BYTE, 0);
    add_join(reader, text, items);
    Expression *is_hex =
        expression_test(reader->program, OPERATOR_EQUAL,
                        expression_element(reader->program, text, stickos_number(reader, 1)),
                        stickos_number(reader, 'x'));
    Expression *extra = stickos_arithmetic(reader, OPERATOR_MULTIPLY, is_hex, 16 - 10);
    stickos_assign(reader, base, stickos_arithmetic(reader, OPERATOR_ADD, extra, 10));
    stickos_assign(reader, number, stickos_number(reader, 0));
    add_digit_loop(reader, text, number, base);
    return stickos_value_of(reader, number);
}

void stickos_lower_vprint(Reader *reader, Node *node) {
    if (node_is(node->first, "string_name")) {
        stickos_store_text(reader, node->first, lower_items(reader, node));
        return;
    }
    Place place = stickos_place(reader, node->first);
    stickos_store(reader, place, parse_number(reader, lower_items(reader, node)));
}
