/*
 * Serial lines. First every transfer is given its pin and its rate, as if it were bit-banged;
 * pins.c later puts it on one of the target's ports, if it needs one.
 */
#include "translate/passes/hardware/steps.h"

enum { USUAL_RATE = 9600 };

static bool is_serial(const Translation *translation, const Statement *statement) {
    (void)translation;
    return statement_uses_channel(statement, CHANNEL_SERIAL);
}

/* What the set-ups of one of the source's ports say. */
typedef struct {
    const Statement *latest; /* above the statement being adapted, or else the first of all */
    bool varies;
} SerialLink;

static bool switches_on(const Statement *statement) {
    return statement->kind == STATEMENT_SET_UP && is_serial(NULL, statement) &&
           statement->rate.count;
}

static void prepare(Adapter *adapter) {
    SerialLink *ports = adapter->state = arena_new_many(adapter->arena, SerialLink, UINT8_MAX + 1);
    array_each (item, &adapter->all) {
        const Statement *set_up = *item;
        if (!switches_on(set_up))
            continue;
        SerialLink *port = &ports[set_up->transfer->port];
        if (!port->latest)
            port->latest = set_up;
        port->varies |= !expression_equals(port->latest->rate.count, set_up->rate.count) ||
                        port->latest->rate.numerator != set_up->rate.numerator;
    }
}

static const Pin *pin_of_port(const Device *device, unsigned capability, int port) {
    array_each (pin, &device->pins)
        if (pin->capabilities & capability && pin->serial_port == port)
            return pin;
    return NULL;
}

static void take_from_port(Adapter *adapter, Statement *statement, const SerialLink *port) {
    if (!statement->pin.fixed)
        statement->pin.fixed =
            pin_of_port(adapter->program->device,
                        statement->kind == STATEMENT_SEND ? PIN_SERIAL_OUT : PIN_SERIAL_IN,
                        statement->transfer->port);
    if (!port->latest) {
        statement->rate = quantity_of(number(adapter, USUAL_RATE), 1, 1);
        adapter_remark(adapter, "the port is never set up; %d baud is assumed", USUAL_RATE);
        translation_allow(adapter->translation, ADAPTATION_RATE, 0);
        return;
    }
    statement->rate = port->latest->rate;
    statement->rate.count = again(adapter, port->latest->rate.count);
    statement->transfer->is_inverted = port->latest->transfer->is_inverted;
    if (port->varies) {
        adapter_remark(adapter, "takes the rate of the nearest set-up above it");
        translation_allow(adapter->translation, ADAPTATION_RATE, 0);
        translation_allow(adapter->translation, ADAPTATION_POLARITY, 0);
    }
}

static void open_port(Adapter *adapter, Statement *statement) {
    SerialLink *port = (SerialLink *)adapter->state + statement->transfer->port;
    if (statement->kind == STATEMENT_SET_UP) {
        if (switches_on(statement))
            port->latest = statement_copy(adapter->program, statement);
        if (statement->transfer->is_looped)
            adapter_give_up(adapter, "%s cannot loop a port back on itself",
                            adapter->target->title);
        return;
    }
    if (!statement->rate.count)
        take_from_port(adapter, statement, port);
    Range rates = adapter_range_in(adapter, statement->rate, WHOLE(1));
    if (!statement->pin.fixed || !range_is_single(rates)) {
        adapter_give_up(adapter, "%s needs a pin and a baud rate that do not change",
                        adapter->target->title);
        return;
    }
    statement->rate = quantity_of(number(adapter, rates.low), 1, 1);
    statement->transfer->port = 0;
    adapter_keep(adapter, statement);
}

const HardwareStep port_step = {.wants = is_serial, .adapt = open_port, .prepare = prepare};
