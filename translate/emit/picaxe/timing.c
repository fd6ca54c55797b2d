/* Delays, pulses, PWM, servos and tones, in the units that the part has at its usual clock. */
#include "translate/emit/picaxe/writer.h"

#include <math.h>
#include <stdlib.h>

/* The command tables give the units that follow the clock as they are at this one. */
enum { TABLE_CLOCK_HZ = 4000000, MICROSECONDS = 1000000, LONGEST_PERIOD = 256, MOST_DUTY = 1023 };

static double speed_of(const PicaxeWriter *writer) {
    return (double)writer->device->clock_hz / TABLE_CLOCK_HZ;
}

static double unit_of(const PicaxeWriter *writer, const char *command) {
    return (double)picaxe_command_fact(writer, command, "unit_us");
}

static bool is_fixed(Quantity quantity, double *value) {
    int64_t count = 0;
    bool is_constant = expression_is_constant(quantity.count, &count);
    *value = is_constant ? quantity_time(quantity, count, 0) : 0;
    return is_constant;
}

static void note_rounding(PicaxeWriter *writer, double wanted, double given, const char *unit) {
    if (fabs(wanted - given) > wanted / 100)
        translation_remark(writer->translation, writer->statement->span, STATUS_ADAPTED,
                           "%.0f %s becomes %.0f %s, the nearest that the %s has", wanted, unit,
                           given, unit, writer->device->title);
}

/* Multiplies a variable by a ratio, in the spare word that the newer parts have. */
static const char *scale_in_spare(PicaxeWriter *writer, const char *count, double ratio) {
    const char *spare =
        json_string_value(picaxe_row(writer->translation->options.rules, "moving", "scratch"));
    if (!spare || !picaxe_has_builtin(writer, spare))
        return picaxe_refuse(writer, "the %s cannot take this in the source's unit",
                             writer->device->title);
    long long whole = (long long)ratio;
    long long part = llround(ceil((ratio - (double)whole) * (UINT16_MAX + 1)));
    if (fabs(1 / ratio - round(1 / ratio)) < 1e-9)
        picaxe_line(writer, "%s = %s / %lld", spare, count, llround(1 / ratio));
    else if (!whole)
        picaxe_line(writer, "%s = %s ** %lld", spare, count, part);
    else
        picaxe_line(writer, "%s = %s max %lld * %lld", spare, count, UINT16_MAX / llround(ratio),
                    llround(ratio));
    translation_remark(writer->translation, writer->statement->span, STATUS_ADAPTED,
                       "this becomes a whole number, up to 65535, of the units of the %s",
                       writer->device->title);
    return spare;
}

const char *picaxe_count_text(PicaxeWriter *writer, Quantity time, double unit) {
    double ratio = quantity_time(time, 1, 0) / unit;
    double length = 0;
    bool is_constant = is_fixed(time, &length);
    if (is_constant && length / unit > UINT16_MAX)
        return picaxe_refuse(writer, "this is longer than the %s can count", writer->device->title);
    if (fabs(ratio - 1) < 1e-9 && length >= 0)
        return picaxe_value_text(writer, time.count);
    if (!is_constant)
        return scale_in_spare(writer, picaxe_value_text(writer, time.count), ratio);
    long long count = length > 0 ? llround(length / unit) : 0;
    note_rounding(writer, fmax(length, 0), (double)count * unit, "us");
    return arena_format(writer->arena, "%lld", count);
}

static void write_delay(PicaxeWriter *writer, Quantity time) {
    enum { MOST_PAUSES = 60, LONG_PAUSE = 60000 };
    double unit = unit_of(writer, "pause");
    double length = 0;
    bool is_constant = is_fixed(time, &length);
    double fine = is_constant ? length : quantity_time(time, 1, 0);
    double fine_unit = unit_of(writer, "pauseus");
    if (fmod(fine, unit) > 0 && fine / fine_unit <= UINT16_MAX &&
        picaxe_has_command(writer, "pauseus")) {
        picaxe_line(writer, "pauseus %s", picaxe_count_text(writer, time, fine_unit));
        return;
    }
    Expression rest = {.kind = EXPRESSION_NUMBER, .number = llround(length / unit)};
    for (int count = 0; rest.number > UINT16_MAX && count < MOST_PAUSES; count++) {
        picaxe_line(writer, "pause %d", LONG_PAUSE);
        rest.number -= LONG_PAUSE;
        time = quantity_of(&rest, llround(unit), 1);
    }
    picaxe_line(writer, "pause %s", picaxe_count_text(writer, time, unit));
}

typedef struct {
    const char *prefix; /* of the command's operands */
    long long period;   /* in fours of ticks */
    double tick;        /* in microseconds */
} Divider;

/* The finest setting that reaches the period; its `period` is 0 if none does. */
static Divider divide_clock(const PicaxeWriter *writer, double period) {
    static const char *const prefixes[] = {"", "pwmdiv4, ", "pwmdiv16, ", "pwmdiv64, "};
    size_t count = COUNT_OF(prefixes) - !device_has_tag(writer->device, "m2");
    double tick = (double)MICROSECONDS / writer->device->clock_hz;
    for (size_t index = 0; index < count; index++, tick *= 4)
        if (llround(period / tick / 4) <= LONGEST_PERIOD)
            return (Divider){prefixes[index], llround(period / tick / 4), tick};
    return (Divider){"", 0, tick};
}

/* Without a period of its own, one that makes the fraction's count the duty, where that can be. */
static Divider divider_for(PicaxeWriter *writer, const Statement *pwm) {
    enum { USUAL_TICKS = 1000 };
    double period = 0;
    if (pwm->time.count && !is_fixed(pwm->time, &period)) {
        picaxe_refuse(writer, "pwmout is only written with a fixed period");
    } else if (!pwm->time.count) {
        double steps = pwm->fraction.count ? 1 / quantity_time(pwm->fraction, 1, 0) : 0;
        bool is_whole = steps >= 100 && steps <= MOST_DUTY && fmod(round(steps), 4) == 0;
        period = (is_whole ? steps : USUAL_TICKS) * MICROSECONDS / writer->device->clock_hz;
    }
    Divider divider = divide_clock(writer, period);
    if (!divider.period)
        picaxe_refuse(writer, "the %s cannot make a period of %.0f us", writer->device->title,
                      period);
    note_rounding(writer, period, (double)divider.period * divider.tick * 4, "us");
    return divider;
}

static void write_pwm(PicaxeWriter *writer, const Statement *pwm) {
    Divider divider = divider_for(writer, pwm);
    if (!picaxe_needs(writer, "pwmout") || writer->obstacle)
        return;
    const char *duty = pwm->fraction.count
                           ? picaxe_count_text(writer, pwm->fraction, 0.25 / (double)divider.period)
                           : picaxe_count_text(writer, pwm->width, divider.tick);
    picaxe_line(writer, "pwmout %s%s, %lld, %s", divider.prefix, picaxe_pin_text(writer, &pwm->pin),
                divider.period - 1, duty);
}

static void write_servo(PicaxeWriter *writer, const Statement *servo) {
    double width = 0;
    const char *pin = picaxe_pin_text(writer, &servo->pin);
    if (is_fixed(servo->width, &width) && width <= 0)
        picaxe_line(writer, "low %s", pin);
    else if (picaxe_needs(writer, "servo"))
        picaxe_line(writer, "servo %s, %s", pin,
                    picaxe_count_text(writer, servo->width, unit_of(writer, "servo")));
}

/* The period of `sound` falls by the same step from each note to the next. */
static void write_sound(PicaxeWriter *writer, const Statement *tone, double hertz) {
    enum { HIGHEST_HZ = 12048, NOTES = 128 };
    double highest = HIGHEST_HZ * speed_of(writer);
    double steps = hertz > 0 ? fmin(fmax(round(highest / hertz), 1), NOTES - 1) : NOTES;
    if (hertz > 0)
        translation_remark(writer->translation, tone->span, STATUS_ADAPTED,
                           "%.0f Hz becomes the nearest note of sound, about %.0f Hz", hertz,
                           highest / steps);
    const char *length =
        picaxe_count_text(writer, tone->time, unit_of(writer, "sound") / speed_of(writer));
    if (strtol(length, NULL, 10) > UINT8_MAX)
        picaxe_refuse(writer, "sound cannot last so long");
    picaxe_line(writer, "sound %s, (%.0f, %s)", picaxe_pin_text(writer, &tone->pin), NOTES - steps,
                length);
}

static void write_stop(PicaxeWriter *writer, const PinUse *pin) {
    if (pin->fixed && pin->fixed->capabilities & PIN_PWM)
        picaxe_line(writer, "pwmout %s, off", picaxe_pin_text(writer, pin));
    picaxe_line(writer, "low %s", picaxe_pin_text(writer, pin));
}

/* A tone that goes on in the background is PWM at half duty. */
static void write_tone(PicaxeWriter *writer, const Statement *tone) {
    double hertz = 0;
    if (!is_fixed(tone->rate, &hertz)) {
        picaxe_refuse(writer, "a tone is only written with a fixed pitch");
    } else if (tone->time.count) {
        write_sound(writer, tone, hertz);
    } else if (hertz <= 0) {
        write_stop(writer, &tone->pin);
    } else if (!tone->pin.fixed || !(tone->pin.fixed->capabilities & PIN_PWM)) {
        picaxe_refuse(writer, "a tone in the background needs a pin with PWM");
    } else {
        Expression one = {.kind = EXPRESSION_NUMBER, .number = 1};
        write_pwm(writer, &(Statement){.pin = tone->pin,
                                       .time = quantity_of(&one, MICROSECONDS, llround(hertz)),
                                       .fraction = quantity_of(&one, 1, 2)});
    }
}

static void write_pulse(PicaxeWriter *writer, const Statement *pulse) {
    const char *length =
        picaxe_count_text(writer, pulse->time, unit_of(writer, "pulsout") / speed_of(writer));
    picaxe_line(writer, "pulsout %s, %s", picaxe_pin_text(writer, &pulse->pin), length);
}

void picaxe_write_timed(PicaxeWriter *writer, const Statement *statement) {
    switch (statement->kind) {
    case STATEMENT_PULSE_OUT:
        write_pulse(writer, statement);
        break;
    case STATEMENT_PWM:
        write_pwm(writer, statement);
        break;
    case STATEMENT_SERVO:
        write_servo(writer, statement);
        break;
    case STATEMENT_TONE:
        write_tone(writer, statement);
        break;
    case STATEMENT_PIN_STOP:
        write_stop(writer, &statement->pin);
        break;
    default:
        write_delay(writer, statement->time);
    }
}
