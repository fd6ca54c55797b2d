/*
 * PIC Logo drives the i2c bus a byte at a time, and the model knows only whole transfers. Each
 * primitive first becomes a native statement. A run of them from start to stop in one block, with
 * an address that is a number, then becomes one send or receive.
 */
#include "frontend/piclogo/reader.h"

static Expression *lower_step(LogoReader *reader, Call *call) {
    logo_add_native(reader, call);
    return NULL;
}

static Expression *lower_read_byte(LogoReader *reader, Call *call) {
    Variable *byte = logo_temporary(reader, "byte", TYPE_BYTE);
    array_push(reader->arena, &logo_add_native(reader, call)->results, logo_read(reader, byte));
    return logo_read(reader, byte);
}

static bool is_step(const Block *block, size_t index, const char *name) {
    return index < block->count && block->items[index]->kind == STATEMENT_NATIVE &&
           string_equals(block->items[index]->text, name);
}

/* The index of the stop that ends a whole transfer from `start`; 0 if there is none. */
static size_t find_stop(const Block *block, size_t start, int64_t *address) {
    if (!is_step(block, start, "i2c-start") || !is_step(block, start + 1, "i2c-write-byte") ||
        !expression_is_constant(block->items[start + 1]->arguments.items[0], address))
        return 0;
    size_t index = start + 2;
    /* Bytes that are read may be stored on the way, which nothing on the bus depends on. */
    while (*address & 1
               ? is_step(block, index, "i2c-read-byte") ||
                     (index < block->count && block->items[index]->kind == STATEMENT_ASSIGN)
               : is_step(block, index, "i2c-write-byte"))
        index++;
    return is_step(block, index, "i2c-stop") ? index : 0;
}

void i2c_join_transfers(LogoReader *reader, Block *block) {
    size_t kept = 0;
    for (size_t index = 0; index < block->count; index++) {
        int64_t address = 0;
        size_t stop = find_stop(block, index, &address);
        Statement *first = block->items[kept++] = block->items[index];
        if (!stop)
            continue;
        first->kind = address & 1 ? STATEMENT_RECEIVE : STATEMENT_SEND;
        first->span = span_join(first->span, block->items[stop]->span);
        first->transfer = arena_new(reader->arena, Transfer);
        first->transfer->channel = CHANNEL_I2C;
        first->transfer->address = logo_number(reader, (address & UINT8_MAX) >> 1);
        for (index += 2; index < stop; index++) {
            Statement *step = block->items[index];
            if (step->kind != STATEMENT_NATIVE) {
                block->items[kept++] = step;
                continue;
            }
            Expression *byte = address & 1 ? step->results.items[0] : step->arguments.items[0];
            items_add(reader->program, &first->transfer->items,
                      (Item){.kind = ITEM_BYTE, .value = byte});
        }
    }
    block->count = kept;
}

const Primitive logo_i2c_primitives[] = {
    {"i2c-start", lower_step},
    {"i2c-stop", lower_step},
    {"i2c-write-byte", lower_step},
    {"i2c-read-byte", lower_read_byte},
    {NULL, NULL},
};
