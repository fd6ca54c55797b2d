/* PIC Logo's serial port, which is its console. */
#include "frontend/piclogo/reader.h"

#include <string.h>

static Transfer *send(LogoReader *reader, Item item) {
    Transfer *transfer = arena_new(reader->arena, Transfer);
    logo_add(reader, STATEMENT_SEND)->transfer = transfer;
    items_add(reader->program, &transfer->items, item);
    return transfer;
}

static Item text_item(const char *text) {
    return (Item){.kind = ITEM_TEXT, .text = text, .length = strlen(text)};
}

static Expression *lower_put_serial(LogoReader *reader, Call *call) {
    send(reader, (Item){.kind = ITEM_BYTE, .value = call->inputs[0]});
    return NULL;
}

static Expression *lower_print(LogoReader *reader, Call *call) {
    Transfer *transfer = send(reader, (Item){.kind = ITEM_DECIMAL, .value = call->inputs[0]});
    items_add(reader->program, &transfer->items, text_item("\n"));
    return NULL;
}

static Expression *lower_cr(LogoReader *reader, Call *call) {
    (void)call;
    send(reader, text_item("\n"));
    return NULL;
}

static void send_from_memory(LogoReader *reader, Expression *start) {
    Variable *address = logo_temporary(reader, "address", TYPE_INT16);
    logo_assign(reader, address, start);
    Statement *loop = logo_add(reader, STATEMENT_LOOP);
    loop->condition =
        logo_operate(reader, OPERATOR_NOT_EQUAL, program_byte(reader, logo_read(reader, address)),
                     logo_number(reader, 0));
    Block *outer = reader->block;
    reader->block = &loop->body;
    send(reader,
         (Item){.kind = ITEM_BYTE, .value = program_byte(reader, logo_read(reader, address))});
    logo_assign(
        reader, address,
        logo_operate(reader, OPERATOR_ADD, logo_read(reader, address), logo_number(reader, 1)));
    reader->block = outer;
}

/* A string that is printed where it stands needs no place in program memory. */
static Expression *lower_print_string(LogoReader *reader, Call *call) {
    Words rest = *call->words;
    if (syntax_is(words_take(&rest), "string") && !syntax_is(words_peek(&rest), "operator")) {
        const char *text = string_contents(reader, words_take(call->words));
        if (*text)
            send(reader, text_item(text));
        return NULL;
    }
    Expression *start = logo_input(reader, call->words, call->span, "string");
    call->has_failed = !start;
    if (start)
        send_from_memory(reader, start);
    return NULL;
}

static Variable *last_byte(LogoReader *reader) {
    Variable *last = logo_hidden(reader, "last_byte", TYPE_INT16);
    if (last->initial.count == 0)
        array_push(reader->arena, &last->initial, -1);
    return last;
}

/* Whether new-serial? has taken a byte that get-serial has not yet given. */
static Variable *byte_is_held(LogoReader *reader) {
    return logo_hidden(reader, "byte_is_held", TYPE_BIT);
}

/* Takes the waiting byte, if any, and gives whether there was one. */
static Expression *take_byte(LogoReader *reader) {
    Variable *byte = logo_temporary(reader, "byte", TYPE_INT16);
    logo_assign(
        reader, byte,
        expression_input(reader->program, TYPE_INT16, (Input){.kind = INPUT_KEY, .scale = -1}));
    Expression *has_come = logo_operate(reader, OPERATOR_GREATER_OR_EQUAL, logo_read(reader, byte),
                                        logo_number(reader, 0));
    Block *outer = reader->block;
    reader->block = &logo_add_test(reader, expression_copy(reader->program, has_come))->body;
    logo_assign(reader, last_byte(reader), logo_read(reader, byte));
    logo_assign(reader, byte_is_held(reader), logo_number(reader, 1));
    reader->block = outer;
    return has_come;
}

static Expression *lower_new_serial(LogoReader *reader, Call *call) {
    (void)call;
    return take_byte(reader);
}

static Expression *lower_get_serial(LogoReader *reader, Call *call) {
    (void)call;
    Block *outer = reader->block;
    Expression *is_held = logo_read(reader, byte_is_held(reader));
    reader->block = &logo_add_test(reader, expression_negate(reader->program, is_held))->body;
    take_byte(reader);
    reader->block = outer;
    logo_assign(reader, byte_is_held(reader), logo_number(reader, 0));
    Variable *byte = logo_temporary(reader, "byte", TYPE_INT16);
    logo_assign(reader, byte, logo_read(reader, last_byte(reader)));
    return logo_read(reader, byte);
}

static Expression *lower_setbaud(LogoReader *reader, Call *call) {
    Statement *set_up = logo_add(reader, STATEMENT_SET_UP);
    set_up->transfer = arena_new(reader->arena, Transfer);
    set_up->rate = quantity_of(logo_number(reader, logo_command(call->command)->rate), 1, 1);
    return NULL;
}

const Primitive logo_serial_primitives[] = {
    {"put-serial", lower_put_serial},
    {"print", lower_print},
    {"print-string", lower_print_string},
    {"cr", lower_cr},
    {"get-serial", lower_get_serial},
    {"new-serial?", lower_new_serial},
    {"setbaud-2400", lower_setbaud},
    {"setbaud-9600", lower_setbaud},
    {NULL, NULL},
};
