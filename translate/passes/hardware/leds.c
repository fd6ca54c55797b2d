/*
 * A strip of WS2812 LEDs needs pulses of under a microsecond, which no interpreter can make. An
 * APA102 strip shows the same colours from a data line and a clock, at any speed.
 */
#include "translate/passes/hardware/steps.h"

enum { BYTE_BITS = 8, START_BYTES = 4, LEDS_PER_END_BYTE = 16 };

const Pin added_pins[ADDED_PIN_COUNT] = {
    {.index = SIZE_MAX, .name = "led_data", .number = -1},
    {.index = SIZE_MAX, .name = "led_clock", .number = -1},
};

/* Its arguments are the number of LEDs, and an array of their colours. */
static bool wants(const Translation *translation, const Statement *statement) {
    (void)translation;
    return statement->kind == STATEMENT_NATIVE && statement->command && statement->command->led_pin;
}

static void write_pin(Adapter *adapter, const Pin *pin, Expression *level) {
    adapter_on_pin(adapter, STATEMENT_PIN_WRITE, (PinUse){.fixed = pin, .name = pin->name}, level);
}

/* Counts from 0 to just below `end`, until close_count. */
static void open_count(Adapter *adapter, Variable *counter, Expression *end) {
    adapter_assign(adapter, counter, number(adapter, 0));
    adapter_open_while(adapter,
                       adapter_combine(adapter, value_of(adapter, counter), OPERATOR_LESS, end));
}

static void close_count(Adapter *adapter, Variable *counter) {
    adapter_assign(adapter, counter, apply_to(adapter, counter, OPERATOR_ADD, 1));
    adapter_close(adapter);
}

static void shift_out(Adapter *adapter, Expression *byte) {
    Label *helper = NULL;
    if (adapter_open_helper(adapter, &helper, "shift_out", "",
                            "Clocks a byte out, top bit first")) {
        Variable *bits = adapter_parameter(adapter, helper, "bits", TYPE_BYTE);
        Variable *sent = adapter_local(adapter, helper, "sent", TYPE_BYTE);
        open_count(adapter, sent, number(adapter, BYTE_BITS));
        write_pin(adapter, &added_pins[0], apply_to(adapter, bits, OPERATOR_GREATER, INT8_MAX));
        write_pin(adapter, &added_pins[1], number(adapter, 1));
        write_pin(adapter, &added_pins[1], number(adapter, 0));
        adapter_assign(adapter, bits, apply_to(adapter, bits, OPERATOR_MULTIPLY, 2));
        close_count(adapter, sent);
        adapter_close(adapter);
    }
    adapter_call(adapter, helper, byte, NULL);
}

static void shift_zeros(Adapter *adapter, Variable *counter, Expression *count) {
    open_count(adapter, counter, count);
    shift_out(adapter, number(adapter, 0));
    close_count(adapter, counter);
}

static void write_strip(Adapter *adapter, const Label *helper, Variable *colours) {
    static const int blue_green_red[] = {0, 2 * BYTE_BITS, BYTE_BITS};
    Variable *count = adapter_parameter(adapter, helper, "led_count", TYPE_BYTE);
    Variable *led = adapter_local(adapter, helper, "led", TYPE_BYTE);
    shift_zeros(adapter, led, number(adapter, START_BYTES));
    open_count(adapter, led, value_of(adapter, count));
    shift_out(adapter, number(adapter, UINT8_MAX));
    for (size_t part = 0; part < COUNT_OF(blue_green_red); part++) {
        Expression *colour = expression_element(adapter->program, colours, value_of(adapter, led));
        shift_out(adapter, apply(adapter, colour, OPERATOR_SHIFT_RIGHT, blue_green_red[part]));
    }
    close_count(adapter, led);
    shift_zeros(adapter, led,
                apply(adapter, apply_to(adapter, count, OPERATOR_DIVIDE, LEDS_PER_END_BYTE),
                      OPERATOR_ADD, 1));
}

static void adapt(Adapter *adapter, Statement *statement) {
    Expression *count = statement->arguments.items[0];
    Variable *colours = statement->arguments.items[1]->variable;
    Label *helper = NULL;
    if (adapter_open_helper(adapter, &helper, "show_leds", "",
                            "Sends colours (green, red, blue from the top) to an APA102 strip")) {
        write_strip(adapter, helper, colours);
        adapter_close(adapter);
    }
    adapter_call(
        adapter, helper,
        adapter_clamp(adapter, count, adapter_range(adapter, count), range_of(0, colours->length)),
        NULL);
    adapter_remark(adapter, "%s is too slow for WS2812 LEDs; this drives an APA102 strip instead",
                   adapter->target->title);
}

const HardwareStep led_step = {.wants = wants, .adapt = adapt};
