/* i2c, between chips that are told an address once and those that take one with each transfer. */
#include "translate/passes/hardware/steps.h"

#include "program/units.h"

enum { STANDARD_RATE_HZ = 100000 };

/* What the set-ups say: each is a constant, unless they differ and a variable keeps it. */
typedef struct {
    Expression *address;
    Variable *kept_address;
    uint8_t location_bytes;
    Variable *kept_width;
    bool is_set_up; /* the prologue has done so, for good */
} Bus;

static bool wants(const Translation *translation, const Statement *statement) {
    (void)translation;
    return statement_uses_channel(statement, CHANNEL_I2C);
}

static void add_set_up(Adapter *adapter, Expression *address) {
    Statement *set_up = adapter_add(adapter, STATEMENT_SET_UP);
    set_up->rate = quantity_of(number(adapter, STANDARD_RATE_HZ), 1, 1);
    set_up->transfer = arena_new(adapter->arena, Transfer);
    *set_up->transfer = (Transfer){.channel = CHANNEL_I2C, .address = address, .location_bytes = 1};
}

static void note_address(Adapter *adapter, Bus *bus, Expression *address) {
    int64_t value = 0;
    if (!expression_is_constant(address, &value) ||
        (bus->address && !expression_equals(bus->address, address)))
        bus->kept_address = adapter_variable(adapter, "i2c_address", TYPE_BYTE);
    bus->address = address;
}

static void prepare(Adapter *adapter) {
    Bus *bus = adapter->state = arena_new(adapter->arena, Bus);
    array_each (item, &adapter->all) {
        const Transfer *transfer = (*item)->transfer;
        if (!wants(NULL, *item) || !transfer->address)
            continue;
        note_address(adapter, bus, transfer->address);
        if ((*item)->kind != STATEMENT_SET_UP || !transfer->location_bytes)
            continue;
        if (bus->location_bytes && bus->location_bytes != transfer->location_bytes)
            bus->kept_width = adapter_variable(adapter, "i2c_width", TYPE_BYTE);
        bus->location_bytes = transfer->location_bytes;
    }
    bus->is_set_up = bus->address && !bus->kept_address &&
                     hardware_has_trait(adapter->translation, TRAIT_I2C_REMEMBERS_ADDRESS);
    if (bus->is_set_up)
        add_set_up(adapter, again(adapter, bus->address));
}

static void remember(Adapter *adapter, const Bus *bus, const Statement *set_up) {
    const Transfer *transfer = set_up->transfer;
    if (bus->kept_address && transfer->address)
        adapter_assign(adapter, bus->kept_address, transfer->address);
    if (bus->kept_width && transfer->location_bytes)
        adapter_assign(adapter, bus->kept_width, number(adapter, transfer->location_bytes));
    if (set_up->rate.count &&
        adapter_range_in(adapter, set_up->rate, WHOLE(1)).low != STANDARD_RATE_HZ) {
        adapter_remark(adapter, "the bus runs at %s",
                       units_frequency_text(adapter->arena, STANDARD_RATE_HZ));
        translation_allow(adapter->translation, ADAPTATION_BUS_RATE, 0);
    }
}

static void add_transaction(Adapter *adapter, const Bus *bus, const Statement *model,
                            uint8_t location_bytes) {
    Statement *statement = statement_copy(adapter->program, model);
    Transfer *transfer = statement->transfer;
    statement->comments_before = (StringList){0};
    statement->comment = NULL;
    statement->is_continuation = true;
    if (!transfer->address)
        transfer->address = bus->kept_address ? value_of(adapter, bus->kept_address)
                            : bus->address    ? again(adapter, bus->address)
                                              : number(adapter, 0);
    transfer->location_bytes = transfer->location ? location_bytes : 0;
    transfer->items = items_as_bytes(adapter, &transfer->items);
    if (hardware_has_trait(adapter->translation, TRAIT_I2C_REMEMBERS_ADDRESS)) {
        if (!bus->is_set_up)
            add_set_up(adapter, transfer->address);
        transfer->address = NULL;
    }
    adapter_keep(adapter, statement);
}

static void adapt(Adapter *adapter, Statement *statement) {
    const Bus *bus = adapter->state;
    const Transfer *transfer = statement->transfer;
    if (statement->kind == STATEMENT_SET_UP) {
        remember(adapter, bus, statement);
        return;
    }
    array_each (item, &transfer->items)
        if (item->kind != ITEM_BYTE && item->kind != ITEM_TEXT)
            adapter_give_up(adapter, "%s moves only bytes over i2c", adapter->target->title);
    if (!device_pin_with(adapter->target, PIN_I2C_DATA))
        adapter_give_up(adapter, "%s has no i2c pins", adapter->target->title);
    if (!transfer->location || transfer->location_bytes || !bus->kept_width) {
        uint8_t width = transfer->location_bytes ? transfer->location_bytes : bus->location_bytes;
        add_transaction(adapter, bus, statement, width ? width : 1);
        return;
    }
    Statement *is_wide =
        adapter_open_if(adapter, apply_to(adapter, bus->kept_width, OPERATOR_EQUAL, 2));
    add_transaction(adapter, bus, statement, 2);
    adapter_else(adapter, is_wide);
    add_transaction(adapter, bus, statement, 1);
    adapter_close(adapter);
}

const HardwareStep i2c_step = {.wants = wants, .adapt = adapt, .prepare = prepare};
