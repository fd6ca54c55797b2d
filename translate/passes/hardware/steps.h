/* The steps of the hardware pass, a file for each; pipeline.c has their order. */
#pragma once

#include "translate/passes/hardware/adapter.h"

extern const HardwareStep led_step, choice_step, foreign_step, port_step, i2c_step, terminal_step,
    receive_step, stop_step, pulse_step, held_tone_step, tone_step, wave_step, time_step,
    input_step, delay_step, pin_step;

/* Pins that the source did not have. They stand in the program until they are wired. */
enum { ADDED_PIN_COUNT = 2 };
extern const Pin added_pins[ADDED_PIN_COUNT];

/* The target's finest clock, or NULL if it has none. */
Expression *clock_reading(Rewriter *rewriter, Unit *unit);

/* Adds the statements that take one byte. */
typedef void ByteSink(Rewriter *rewriter, Expression *byte);

/* Adds statements that hand every byte of the items to the sink. */
void send_bytewise(Rewriter *rewriter, const ItemList *items, ByteSink *put);

/* The same items with each text as its bytes. */
ItemList items_as_bytes(Rewriter *rewriter, const ItemList *items);

/* A send or a receive like `model`, with no items, qualifiers, time limit or comments. */
Statement *transfer_like(Rewriter *rewriter, const Statement *model);
bool statement_uses_channel(const Statement *statement, Channel channel);

/* Tells the helpers of one serial line, or of the console, from those of another. */
const char *transfer_key(Rewriter *rewriter, const Statement *statement);
