/* Leaves a TODO for what the target cannot do: native commands, sensors and missing channels. */
#include "translate/passes/hardware/steps.h"

static const char *const channels[] = {
    [CHANNEL_CONSOLE] = "a console",     [CHANNEL_SERIAL] = "a serial port",
    [CHANNEL_I2C] = "an i2c bus",        [CHANNEL_SPI] = "an SPI bus of this kind",
    [CHANNEL_ONE_WIRE] = "a 1-Wire bus", [CHANNEL_DISPLAY] = "such a display",
};

static bool lacks_channel(const Translation *translation, const Statement *statement) {
    return statement->transfer && statement->kind != STATEMENT_JOIN &&
           !set_has(translation->hardware.channels, statement->transfer->channel);
}

static bool wants(const Translation *translation, const Statement *statement) {
    return statement->kind == STATEMENT_NATIVE || lacks_channel(translation, statement) ||
           (statement->transfer && statement->transfer->modes.count);
}

static void adapt(Rewriter *rewriter, Statement *statement) {
    /* A sensor's settings are dropped, as its reading becomes a TODO. */
    if (statement->command && statement->command->sensor)
        return;
    const char *incidental = statement->command ? statement->command->incidental : NULL;
    if (lacks_channel(rewriter->translation, statement))
        rewriter_give_up(rewriter, "%s does not have %s", rewriter->target->title,
                         channels[statement->transfer->channel]);
    else if (statement->transfer)
        rewriter_give_up(rewriter, "%s does not have this mode of %s", rewriter->target->title,
                         channels[statement->transfer->channel]);
    else if (incidental) {
        rewriter_remark(rewriter, "'%s' is left out: it %s", statement->text, incidental);
        translation_allow(rewriter->translation, ADAPTATION_LEFT_OUT, 0);
    } else
        rewriter_give_up(rewriter, "%s has nothing like '%s'", rewriter->target->title,
                         statement->text);
}

static Expression *adapt_input(Rewriter *rewriter, Expression *reading) {
    return rewriter_give_up(rewriter, "%s has no way to read this sensor (%s)",
                            rewriter->target->title, reading->input->name);
}

const HardwareStep foreign_step = {wants, adapt, .inputs = 1 << INPUT_SENSOR,
                                   .adapt_input = adapt_input};
