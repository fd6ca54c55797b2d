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

/* The command's arguments are the number of LEDs, and an array of their colours. */
static bool wants(const Translation *translation, const Statement *statement) {
    (void)translation;
    return statement->kind == STATEMENT_NATIVE && statement->command && statement->command->led_pin;
}

static void write_pin(Rewriter *rewriter, const Pin *pin, Expression *level) {
    build_on_pin(rewriter->out, STATEMENT_PIN_WRITE, (PinUse){.fixed = pin, .name = pin->name},
                 level);
}

/* Opens a loop that counts from 0 to `end` - 1; close_count ends it. */
static void open_count(Rewriter *rewriter, Variable *counter, Expression *end) {
    build_set(rewriter->out, counter, 0);
    rewriter_open_while(rewriter, VALUE32(rewriter, "$0 < $1", counter, end));
}

static void close_count(Rewriter *rewriter, Variable *counter) {
    EMIT32(rewriter, "$0 = $0 + 1;", counter);
    rewriter_close(rewriter);
}

static void shift_out(Rewriter *rewriter, Expression *byte) {
    Label *helper = NULL;
    if (rewriter_open_helper(rewriter, &helper, "shift_out", "",
                             "Clocks a byte out, top bit first")) {
        Variable *bits = rewriter_parameter(rewriter, helper, "bits", TYPE_BYTE);
        Variable *sent = rewriter_local(rewriter, helper, "sent", TYPE_BYTE);
        open_count(rewriter, sent, rewriter_number(rewriter, BYTE_BITS));
        write_pin(rewriter, &added_pins[0], VALUE32(rewriter, "$0 > $1", bits, INT8_MAX));
        write_pin(rewriter, &added_pins[1], rewriter_number(rewriter, 1));
        write_pin(rewriter, &added_pins[1], rewriter_number(rewriter, 0));
        EMIT32(rewriter, "$0 = $0 * 2;", bits);
        close_count(rewriter, sent);
        rewriter_close(rewriter);
    }
    build_call(rewriter->out, helper, byte);
}

static void shift_zeros(Rewriter *rewriter, Variable *counter, Expression *count) {
    open_count(rewriter, counter, count);
    shift_out(rewriter, rewriter_number(rewriter, 0));
    close_count(rewriter, counter);
}

static void write_strip(Rewriter *rewriter, const Label *helper, Variable *colours) {
    static const int blue_green_red[] = {0, 2 * BYTE_BITS, BYTE_BITS};
    Variable *count = rewriter_parameter(rewriter, helper, "led_count", TYPE_BYTE);
    Variable *led = rewriter_local(rewriter, helper, "led", TYPE_BYTE);
    shift_zeros(rewriter, led, rewriter_number(rewriter, START_BYTES));
    open_count(rewriter, led, rewriter_read(rewriter, count));
    shift_out(rewriter, rewriter_number(rewriter, UINT8_MAX));
    for (size_t part = 0; part < COUNT_OF(blue_green_red); part++)
        shift_out(rewriter, VALUE32(rewriter, "$0[$1] >> $2", colours, led, blue_green_red[part]));
    close_count(rewriter, led);
    shift_zeros(rewriter, led, VALUE32(rewriter, "$0 / $1 + 1", count, LEDS_PER_END_BYTE));
}

static void adapt(Rewriter *rewriter, Statement *statement) {
    Expression *count = statement->arguments.items[0];
    Variable *colours = statement->arguments.items[1]->variable;
    Label *helper = NULL;
    if (rewriter_open_helper(rewriter, &helper, "show_leds", "",
                             "Sends colours (green, red, blue from the top) to an APA102 strip")) {
        write_strip(rewriter, helper, colours);
        rewriter_close(rewriter);
    }
    build_call(
        rewriter->out, helper,
        clamp_to(rewriter, count, range_or_type(rewriter, count), range_of(0, colours->length)));
    rewriter_remark(rewriter, "%s is too slow for WS2812 LEDs; this drives an APA102 strip instead",
                    rewriter->target->title);
}

const HardwareStep led_step = {.wants = wants, .adapt = adapt};
