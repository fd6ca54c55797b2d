/*
 * Receiving from the console or a serial line. A target that can only take one byte gets loops for
 * qualifiers and numbers. A time limit is a count of milliseconds, `patience`, that falls below
 * zero when it runs out; from then on nothing more is read.
 */
#include "translate/passes/hardware/steps.h"

enum { RADIX = 10 };

typedef struct {
    Adapter *adapter;
    const Statement *statement;
    const char *key;
    Variable *received;
    Variable *patience; /* NULL without a time limit */
} Receiver;

static bool is_console(const Statement *statement) {
    return statement_uses_channel(statement, CHANNEL_CONSOLE);
}

static Expression *has_time(const Receiver *receiver) {
    return apply_to(receiver->adapter, receiver->patience, OPERATOR_GREATER_OR_EQUAL, 0);
}

static void take_from_line(const Receiver *receiver, Expression *place, bool never_waits) {
    Transfer *transfer = transfer_like(receiver->adapter, receiver->statement)->transfer;
    transfer->never_waits = never_waits;
    items_add(receiver->adapter->program, &transfer->items,
              (Item){.kind = ITEM_BYTE, .value = place});
}

/* `received` becomes the waiting byte, or 0. */
static void poll(const Receiver *receiver) {
    Adapter *adapter = receiver->adapter;
    if (is_console(receiver->statement)) {
        adapter_assign(adapter, receiver->received,
                       expression_input(adapter->program, TYPE_BYTE, (Input){.kind = INPUT_KEY}));
        return;
    }
    adapter_assign(adapter, receiver->received, number(adapter, 0));
    take_from_line(receiver, value_of(adapter, receiver->received), true);
}

static void write_byte_helper(const Receiver *receiver) {
    Adapter *adapter = receiver->adapter;
    adapter_open_while(adapter, receiver->patience ? has_time(receiver) : NULL);
    poll(receiver);
    adapter_leave_if(adapter, apply_to(adapter, receiver->received, OPERATOR_NOT_EQUAL, 0),
                     STATEMENT_RETURN, NULL);
    if (receiver->patience) {
        adapter_assign(adapter, receiver->patience,
                       apply_to(adapter, receiver->patience, OPERATOR_SUBTRACT, 1));
        adapter_open_if(adapter, has_time(receiver));
        adapter_delay(adapter, number(adapter, 1), MILLISECONDS);
        adapter_close(adapter);
    }
    adapter_close(adapter);
}

static bool blocks_by_itself(const Receiver *receiver) {
    return !receiver->patience &&
           (!is_console(receiver->statement) ||
            hardware_has_trait(receiver->adapter->translation, TRAIT_SERIAL_WAITS));
}

static void next_byte(const Receiver *receiver) {
    Adapter *adapter = receiver->adapter;
    Label *helper = NULL;
    if (blocks_by_itself(receiver)) {
        take_from_line(receiver, value_of(adapter, receiver->received), false);
        return;
    }
    if (adapter_open_helper(adapter, &helper, "receive_byte", receiver->key,
                            receiver->patience ? "Waits for a byte while patience lasts"
                                               : "Waits for a byte")) {
        write_byte_helper(receiver);
        adapter_close(adapter);
    }
    adapter_call(adapter, helper, NULL, NULL);
}

static Expression *is_digit(const Receiver *receiver) {
    Adapter *adapter = receiver->adapter;
    return adapter_combine(
        adapter, apply_to(adapter, receiver->received, OPERATOR_GREATER_OR_EQUAL, '0'),
        OPERATOR_LOGICAL_AND, apply_to(adapter, receiver->received, OPERATOR_LESS_OR_EQUAL, '9'));
}

static Variable *next_number(const Receiver *receiver) {
    Adapter *adapter = receiver->adapter;
    Variable *total = adapter_variable(adapter, "number_in", TYPE_INT32);
    Label *helper = NULL;
    if (adapter_open_helper(adapter, &helper, "receive_number", receiver->key,
                            "Skips to the first digit, and reads a number")) {
        Statement *skip =
            adapter_open_while(adapter, receiver->patience ? has_time(receiver) : NULL);
        next_byte(receiver);
        adapter_leave_if(adapter, is_digit(receiver), STATEMENT_BREAK, skip);
        adapter_close(adapter);
        adapter_assign(adapter, total, number(adapter, 0));
        adapter_open_while(adapter, is_digit(receiver));
        Expression *digit = apply_to(adapter, receiver->received, OPERATOR_SUBTRACT, '0');
        adapter_assign(adapter, total,
                       adapter_combine(adapter, apply_to(adapter, total, OPERATOR_MULTIPLY, RADIX),
                                       OPERATOR_ADD, digit));
        next_byte(receiver);
        adapter_close(adapter);
        adapter_close(adapter);
    }
    adapter_call(adapter, helper, NULL, NULL);
    return total;
}

static void await_qualifiers(const Receiver *receiver) {
    Adapter *adapter = receiver->adapter;
    ItemList wanted = items_as_bytes(adapter, &receiver->statement->transfer->qualifiers);
    if (!wanted.count)
        return;
    Statement *loop = adapter_open_while(adapter, receiver->patience ? has_time(receiver) : NULL);
    array_each (item, &wanted) {
        bool is_last = item == &array_last(&wanted);
        Expression *byte = item->value;
        if (item->kind != ITEM_BYTE)
            byte = adapter_give_up(adapter, "%s cannot wait for a number in digits",
                                   adapter->target->title);
        if (!range_fits(adapter_range(adapter, byte), TYPE_BYTE))
            byte = apply(adapter, byte, OPERATOR_AND, UINT8_MAX);
        next_byte(receiver);
        adapter_leave_if(adapter,
                         adapter_combine(adapter, value_of(adapter, receiver->received),
                                         is_last ? OPERATOR_EQUAL : OPERATOR_NOT_EQUAL, byte),
                         is_last ? STATEMENT_BREAK : STATEMENT_CONTINUE, loop);
    }
    adapter_close(adapter);
}

/* A line ends with a return or a line feed, or with both. What does not fit is dropped. */
static void fill_string(const Receiver *receiver, Variable *string) {
    Adapter *adapter = receiver->adapter;
    Variable *received = receiver->received;
    Variable *before = adapter_variable(adapter, "key_before", TYPE_BYTE);
    Variable *count = adapter_variable(adapter, "letter_count", TYPE_WORD);
    adapter_add(adapter, STATEMENT_CLEAR)->variable = string;
    adapter_assign(adapter, count, number(adapter, 0));
    Statement *loop = adapter_open_while(adapter, NULL);
    adapter_assign(adapter, before, value_of(adapter, received));
    next_byte(receiver);
    adapter_leave_if(adapter, apply_to(adapter, received, OPERATOR_EQUAL, '\r'), STATEMENT_BREAK,
                     loop);
    Statement *test = adapter_open_if(adapter, apply_to(adapter, received, OPERATOR_EQUAL, '\n'));
    adapter_leave_if(adapter, apply_to(adapter, before, OPERATOR_NOT_EQUAL, '\r'), STATEMENT_BREAK,
                     loop);
    adapter_else(adapter, test);
    adapter_open_if(adapter, apply_to(adapter, count, OPERATOR_LESS, string->length));
    adapter_store(adapter, expression_element(adapter->program, string, value_of(adapter, count)),
                  value_of(adapter, received));
    adapter_assign(adapter, count, apply_to(adapter, count, OPERATOR_ADD, 1));
    adapter_close(adapter);
    adapter_close(adapter);
    adapter_close(adapter);
}

/* Whether a typed line ends in a string, which the target has to take a byte at a time. */
static bool types_string(const Adapter *adapter, const Transfer *transfer) {
    return transfer->is_line && transfer->items.count &&
           array_last(&transfer->items).kind == ITEM_STRING &&
           target_lacks(adapter->translation, FEATURE_STRINGS);
}

static void fill_item(const Receiver *receiver, const Item *item) {
    Adapter *adapter = receiver->adapter;
    const Transfer *transfer = receiver->statement->transfer;
    Variable *value = receiver->received;
    if (item->kind == ITEM_BYTE && item->value && blocks_by_itself(receiver)) {
        take_from_line(receiver, item->value, false);
        return;
    }
    if (item->kind == ITEM_BYTE)
        next_byte(receiver);
    else if (item->kind == ITEM_DECIMAL)
        value = next_number(receiver);
    else if (types_string(adapter, transfer) && item == &array_last(&transfer->items))
        fill_string(receiver, item->string);
    else
        adapter_give_up(adapter, "%s cannot receive a string", adapter->target->title);
    if (!item->value)
        return;
    if (receiver->patience)
        adapter_open_if(adapter, has_time(receiver));
    adapter_store(adapter, item->value, value_of(adapter, value));
    if (receiver->patience)
        adapter_close(adapter);
}

static void receive_bytewise(Adapter *adapter, const Statement *statement) {
    bool is_timed = statement->time.count || statement->transfer->never_waits;
    Receiver receiver = {
        .adapter = adapter,
        .statement = statement,
        .key = arena_format(adapter->arena, "%s %d", transfer_key(adapter, statement), is_timed),
        .received = adapter_variable(adapter, "received", TYPE_BYTE),
    };
    if (is_timed) {
        receiver.patience = adapter_variable(adapter, "patience", TYPE_INT32);
        adapter_assign(adapter, receiver.patience,
                       statement->time.count
                           ? adapter_count_in(adapter, statement->time, MILLISECONDS)
                           : number(adapter, 0));
    }
    if (!blocks_by_itself(&receiver)) {
        adapter_remark(adapter, "%s is polled, and a byte of 0 cannot be told from none",
                       is_console(statement) ? "the console" : "the line");
        translation_allow(adapter->translation, ADAPTATION_NO_ZERO_BYTE, 0);
        translation_allow(adapter->translation, ADAPTATION_LATE, MILLISECOND);
    }
    await_qualifiers(&receiver);
    array_each (item, &statement->transfer->items)
        fill_item(&receiver, item);
    if (statement->label && is_timed) {
        adapter_open_if(adapter, expression_negate(adapter->program, has_time(&receiver)));
        adapter_add(adapter, STATEMENT_GOTO)->label = statement->label;
        adapter_close(adapter);
    }
}

static void wait_briefly(Adapter *adapter, Statement *receive) {
    receive->transfer->never_waits = false;
    receive->time = quantity_in(number(adapter, 1), MILLISECONDS);
    adapter_remark(adapter,
                   "%s keeps no byte for later: it listens for 1 ms, and misses what "
                   "comes at other times",
                   adapter->target->title);
    translation_allow(adapter->translation, ADAPTATION_SHORTEST_WAIT, MILLISECOND);
}

static bool wants(const Translation *translation, const Statement *statement) {
    (void)translation;
    return statement->kind == STATEMENT_RECEIVE &&
           (is_console(statement) || statement_uses_channel(statement, CHANNEL_SERIAL));
}

static void adapt(Adapter *adapter, Statement *statement) {
    Transfer *transfer = statement->transfer;
    bool is_typed = transfer->prompt || transfer->is_line;
    bool reads_lines = hardware_has_trait(adapter->translation, TRAIT_LINE_INPUT);
    if (types_string(adapter, transfer)) {
        adapter_remark(adapter,
                       "the line is read with no prompt and no echo, and cannot be edited");
        translation_allow(adapter->translation, ADAPTATION_NO_FAULT, 0);
        receive_bytewise(adapter, statement);
        return;
    }
    if (is_typed) {
        adapter_remark(adapter,
                       reads_lines ? "%s shows its own prompt, and reads a line in its own way"
                                   : "%s shows no prompt and no echo, and reads no minus sign",
                       adapter->target->title);
        translation_allow(adapter->translation, ADAPTATION_NO_FAULT, 0);
        transfer->is_line = reads_lines;
    }
    if (hardware_has_trait(adapter->translation, TRAIT_SERIAL_WAITS)) {
        if (transfer->never_waits)
            wait_briefly(adapter, statement);
        else if (statement->time.count)
            statement->time =
                quantity_in(adapter_count_in(adapter, statement->time, MILLISECONDS), MILLISECONDS);
        adapter_keep(adapter, statement);
    } else if (transfer->is_line) {
        adapter_keep(adapter, statement);
    } else {
        receive_bytewise(adapter, statement);
    }
}

static bool wants_input(const Translation *translation, const Input *input) {
    return input->kind == INPUT_KEY && !set_has(translation->hardware.inputs, INPUT_KEY);
}

static Expression *adapt_input(Adapter *adapter, Expression *reading) {
    Variable *key = variable_new_temporary(adapter->program, "key", reading->type);
    adapter_assign(adapter, key, number(adapter, reading->input->scale));
    Statement *receive = adapter_add(adapter, STATEMENT_RECEIVE);
    receive->transfer = arena_new(adapter->arena, Transfer);
    items_add(adapter->program, &receive->transfer->items,
              (Item){.kind = ITEM_BYTE, .value = value_of(adapter, key)});
    wait_briefly(adapter, receive);
    return value_of(adapter, key);
}

const HardwareStep receive_step = {wants, adapt, wants_input, .adapt_input = adapt_input};
