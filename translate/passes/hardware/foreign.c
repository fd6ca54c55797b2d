/* What the target has no counterpart for: native commands, sensors, and channels that it lacks. */
#include "translate/passes/hardware/steps.h"

#include "rules/value.h"

static const struct {
    const char *name, *title;
} channels[] = {
    [CHANNEL_CONSOLE] = {"console", "a console"},
    [CHANNEL_SERIAL] = {"serial", "a serial port"},
    [CHANNEL_I2C] = {"i2c", "an i2c bus"},
    [CHANNEL_SPI] = {"spi", "an SPI bus of this kind"},
    [CHANNEL_ONE_WIRE] = {"one-wire", "a 1-Wire bus"},
    [CHANNEL_DISPLAY] = {"display", "such a display"},
};

static bool lacks_channel(const Translation *translation, const Statement *statement) {
    return statement->transfer && statement->kind != STATEMENT_JOIN &&
           !hardware_has_channel(translation, channels[statement->transfer->channel].name);
}

static bool wants(const Translation *translation, const Statement *statement) {
    return statement->kind == STATEMENT_NATIVE || lacks_channel(translation, statement) ||
           (statement->transfer && statement->transfer->modes.count);
}

static void adapt(Adapter *adapter, Statement *statement) {
    /* The settings of a sensor go with its reading, which is left for a person. */
    if (statement->command && value_string(statement->command->row, "sensor"))
        return;
    const char *incidental =
        statement->command ? value_string(statement->command->row, "incidental") : NULL;
    if (lacks_channel(adapter->translation, statement))
        adapter_give_up(adapter, "%s does not have %s", adapter->target->title,
                        channels[statement->transfer->channel].title);
    else if (statement->transfer)
        adapter_give_up(adapter, "%s does not have this mode of %s", adapter->target->title,
                        channels[statement->transfer->channel].title);
    else if (incidental) {
        adapter_remark(adapter, "'%s' is left out: it %s", statement->text, incidental);
        translation_allow(adapter->translation, ADAPTATION_LEFT_OUT, 0);
    } else
        adapter_give_up(adapter, "%s has nothing like '%s'", adapter->target->title,
                        statement->text);
}

static bool wants_input(const Translation *translation, const Input *input) {
    (void)translation;
    return input->kind == INPUT_SENSOR;
}

static Expression *adapt_input(Adapter *adapter, Expression *reading) {
    return adapter_give_up(adapter, "%s has no way to read this sensor (%s)",
                           adapter->target->title, reading->input->name);
}

const HardwareStep foreign_step = {wants, adapt, wants_input, .adapt_input = adapt_input};
