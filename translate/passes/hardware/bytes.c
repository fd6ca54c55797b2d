/* Transfers taken apart: text and numbers as single bytes, and copies that carry one item. */
#include "translate/passes/hardware/steps.h"

enum {
    SHORTEST_TEXT = 3, /* fewer characters are sent one by one */
    LONGEST_TEXT = 40, /* fits a line of any target that has strings */
    RADIX = 10,
};

bool statement_uses_channel(const Statement *statement, Channel channel) {
    return statement->transfer && statement->kind != STATEMENT_JOIN &&
           statement->transfer->channel == channel;
}

Statement *transfer_like(Adapter *adapter, const Statement *model) {
    Statement *statement = adapter_on_pin(adapter, model->kind, model->pin, NULL);
    statement->rate = model->rate;
    statement->rate.count = again(adapter, model->rate.count);
    statement->transfer = arena_new(adapter->arena, Transfer);
    *statement->transfer = (Transfer){.channel = model->transfer->channel,
                                      .is_inverted = model->transfer->is_inverted};
    return statement;
}

const char *transfer_key(Adapter *adapter, const Statement *statement) {
    int64_t rate = 0;
    expression_is_constant(statement->rate.count, &rate);
    return arena_format(adapter->arena, "%s %lld %d",
                        statement->pin.fixed ? statement->pin.fixed->name : "", (long long)rate,
                        statement->transfer->is_inverted);
}

static bool is_plain(char character) {
    return character >= ' ' && character <= '~' && character != '"';
}

static Expression *character_of(Adapter *adapter, char character) {
    Expression *byte = number(adapter, (unsigned char)character);
    byte->radix = is_plain(character) ? RADIX_CHARACTER : RADIX_DECIMAL;
    return byte;
}

ItemList items_as_bytes(Adapter *adapter, const ItemList *items) {
    ItemList bytes = {0};
    array_each (item, items) {
        if (item->kind != ITEM_TEXT)
            items_add(adapter->program, &bytes, *item);
        for (size_t index = 0; item->kind == ITEM_TEXT && index < item->length; index++)
            items_add(adapter->program, &bytes,
                      (Item){.kind = ITEM_BYTE, .value = character_of(adapter, item->text[index])});
    }
    return bytes;
}

static void send_plain_text(Adapter *adapter, const char *text, size_t length, ByteSink *put) {
    Variable *string = adapter_variable(adapter, "outgoing", TYPE_BYTE);
    string->is_string = true;
    if (string->length < length)
        string->length = (uint32_t)length;
    Label *helper = NULL;
    if (adapter_open_helper(adapter, &helper, "show_text", "",
                            "Shows the text, a byte at a time")) {
        Variable *position = adapter_local(adapter, helper, "position", TYPE_BYTE);
        Expression *size = expression_new(adapter->program, EXPRESSION_TEXT_LENGTH, TYPE_BYTE);
        size->variable = string;
        adapter_assign(adapter, position, number(adapter, 0));
        adapter_open_while(
            adapter, adapter_combine(adapter, value_of(adapter, position), OPERATOR_LESS, size));
        put(adapter, expression_element(adapter->program, string, value_of(adapter, position)));
        adapter_assign(adapter, position, apply_to(adapter, position, OPERATOR_ADD, 1));
        adapter_close(adapter);
        adapter_close(adapter);
    }
    Statement *join = adapter_add(adapter, STATEMENT_JOIN);
    join->variable = string;
    join->transfer = arena_new(adapter->arena, Transfer);
    items_add(adapter->program, &join->transfer->items,
              (Item){.kind = ITEM_TEXT,
                     .text = arena_slice(adapter->arena, text, length),
                     .length = length});
    adapter_call(adapter, helper, NULL, NULL);
}

static void send_text(Adapter *adapter, const Item *item, ByteSink *put) {
    for (size_t start = 0; start < item->length;) {
        size_t length = 0;
        while (start + length < item->length && length < LONGEST_TEXT &&
               is_plain(item->text[start + length]))
            length++;
        if (length < SHORTEST_TEXT) {
            put(adapter, character_of(adapter, item->text[start++]));
        } else {
            send_plain_text(adapter, item->text + start, length, put);
            start += length;
        }
    }
}

static void write_digits(Adapter *adapter, const Label *helper, Variable *value, ByteSink *put) {
    Variable *place = adapter_local(adapter, helper, "place", TYPE_INT32);
    Variable *rest = adapter_local(adapter, helper, "rest", TYPE_INT32);
    Expression *leading = adapter_combine(adapter, value_of(adapter, value), OPERATOR_DIVIDE,
                                          value_of(adapter, place));
    adapter_assign(adapter, place, number(adapter, 1));
    adapter_assign(adapter, rest, value_of(adapter, value));
    adapter_open_while(adapter, apply_to(adapter, rest, OPERATOR_GREATER_OR_EQUAL, RADIX));
    adapter_assign(adapter, rest, apply_to(adapter, rest, OPERATOR_DIVIDE, RADIX));
    adapter_assign(adapter, place, apply_to(adapter, place, OPERATOR_MULTIPLY, RADIX));
    adapter_close(adapter);
    adapter_open_while(adapter, apply_to(adapter, place, OPERATOR_GREATER, 0));
    put(adapter, adapter_combine(adapter, apply(adapter, leading, OPERATOR_REMAINDER, RADIX),
                                 OPERATOR_ADD, character_of(adapter, '0')));
    adapter_assign(adapter, place, apply_to(adapter, place, OPERATOR_DIVIDE, RADIX));
    adapter_close(adapter);
}

static void send_number(Adapter *adapter, Expression *value, ByteSink *put) {
    Label *digits = NULL, *with_sign = NULL;
    if (adapter_open_helper(adapter, &digits, "show_digits", "",
                            "Shows a number as decimal digits")) {
        write_digits(adapter, digits, adapter_parameter(adapter, digits, "value", TYPE_INT32), put);
        adapter_close(adapter);
    }
    if (adapter_range(adapter, value).low < 0 &&
        adapter_open_helper(adapter, &with_sign, "show_number", "",
                            "Shows a number with its sign")) {
        Variable *amount = adapter_parameter(adapter, with_sign, "amount", TYPE_INT32);
        adapter_open_if(adapter, apply_to(adapter, amount, OPERATOR_LESS, 0));
        put(adapter, character_of(adapter, '-'));
        adapter_assign(adapter, amount,
                       expression_unary(adapter->program, OPERATOR_NEGATE, TYPE_INT32,
                                        value_of(adapter, amount)));
        adapter_close(adapter);
        adapter_call(adapter, digits, value_of(adapter, amount), NULL);
        adapter_close(adapter);
    }
    adapter_call(adapter, with_sign ? with_sign : digits, value, NULL);
}

void send_bytewise(Adapter *adapter, const ItemList *items, ByteSink *put) {
    array_each (item, items) {
        if (item->kind == ITEM_BYTE)
            put(adapter, item->value);
        else if (item->kind == ITEM_TEXT)
            send_text(adapter, item, put);
        else if (item->kind == ITEM_DECIMAL)
            send_number(adapter, item->value, put);
        else
            adapter_give_up(adapter, "%s cannot send this a byte at a time",
                            adapter->target->title);
    }
}
