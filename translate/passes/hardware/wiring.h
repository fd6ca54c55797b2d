/* What the program asks of each of the source's pins, and which pin of the target takes its place.
 */
#pragma once

#include "translate/passes/hardware/adapter.h"

enum {
    TWO_WAY = PIN_INPUT | PIN_OUTPUT,
    WAVES = PIN_PWM | PIN_SERVO | PIN_TONE,
    EITHER_DIRECTION = DIRECTION_INPUT | DIRECTION_OUTPUT,
};

/* One leg of the source, or its speaker. */
typedef struct {
    PinUse use;       /* `fixed` is NULL for the speaker */
    unsigned uses;    /* of PinCapability */
    unsigned role;    /* as in a Wire; 0 if it needs no pin */
    unsigned needs;   /* of the target's pin */
    bool is_named;    /* some statement picks out this pin alone */
    bool needs_port;  /* its serial rate is not one that the target can bit-bang */
    bool is_inverted; /* a serial line that idles low */
    const Pin *target;

    bool has_hidden_latch;  /* it is given a level while it is an input */
    bool is_switched_on;    /* it becomes an output with whatever level it last had */
    bool is_switched_again; /* and may be one already */
    bool is_latch_read;
    bool is_direction_asked;                /* at a place where it may have either */
    bool is_written_in_wave;                /* while PWM may be running, which takes no notice */
    bool is_let_go_in_wave;                 /* which silences PWM until it is an output again */
    bool is_pull_up_switched;               /* off as well as on */
    Variable *latch, *driving, *modulating; /* copies of its state, where the target needs them */
    Variable *duty;                         /* what a PWM pin shows whenever it is an output */
} PinLine;

typedef struct {
    PinLine *lines; /* by the index of the source's pin, then the speaker and the added pins */
    size_t count;
    bool uses_i2c;
} Wiring;

Wiring *survey_lines(Rewriter *rewriter);

/* Gives every line with a role a pin, if one is left, and fills `Translation.wires`. */
void match_lines_to_pins(Rewriter *rewriter, Wiring *wiring);

/* The speaker's for NULL. */
PinLine *line_for_pin(const Rewriter *rewriter, const Wiring *wiring, const Pin *pin);

/* The directions that a line may have before the statement; `usual` in code that never runs. */
unsigned line_directions(const Rewriter *rewriter, const Statement *statement, const Pin *pin,
                         Direction usual);

/* The PinCapability that a statement asks for beyond a level or a direction; else 0. */
unsigned peripheral_of(const Statement *statement);

/* "output", "analog input", ... */
const char *role_text(unsigned role);

/* levels.c: writes, latches, directions and their readings, on a line that has a pin. */
void levels_prepare(Rewriter *rewriter, PinLine *line);
void levels_adapt(Rewriter *rewriter, PinLine *line, Statement *statement);
Expression *levels_read(Rewriter *rewriter, PinLine *line, const Expression *reading);

/* Sets the wave of the line's role to a constant. */
void levels_set_wave(Rewriter *rewriter, const PinLine *line, Expression *setting);

/* Brings the copies of a line's state up to date for PWM that is about to start on it. */
void levels_start_pwm(Rewriter *rewriter, const PinLine *line, Statement *pwm);

/* The line's pin on the target. */
PinUse line_pin(const PinLine *line);
