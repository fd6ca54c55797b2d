#include "simulator/likeness.h"

#include "simulator/terminal.h"

#include <stdlib.h>

/* What the steps of a timer or a baud rate generator account for. */
enum { DUTY_TOLERANCE = FULL_SCALE / 200, RATE_PERCENT = 3, TONE_PERCENT = 1, ONE_HERTZ = 1000 };
#define SERVO_TOLERANCE (10 * MICROSECOND)

static bool is_near(int64_t first, int64_t second, int64_t percent) {
    return llabs(first - second) <= first / 100 * percent;
}

/* 0 is a rate or a period that the program leaves to the device. */
static bool rates_agree(const Event *first, const Event *second) {
    return !first->detail || !second->detail ||
           is_near(first->detail, second->detail, RATE_PERCENT);
}

static int64_t duty_of(const Event *event) {
    return event->kind == EVENT_PIN ? event->value * FULL_SCALE : event->value;
}

static bool is_duty(const Event *event) {
    return event->kind == EVENT_PIN || event->kind == EVENT_PWM;
}

static bool is_character(const Event *event) {
    return event->kind == EVENT_CONSOLE || event->kind == EVENT_SERIAL ||
           event->kind == EVENT_DISPLAY;
}

static Likeness character_likeness(const Event *first, const Event *second) {
    if (first->value != second->value)
        return UNLIKE;
    if (first->kind != second->kind)
        return ALIKE_IN_PURPOSE;
    if (first->kind == EVENT_SERIAL)
        return rates_agree(first, second) && first->is_inverted == second->is_inverted
                   ? ALIKE
                   : ALIKE_IN_PURPOSE;
    bool is_placed = first->detail != NO_CELL && second->detail != NO_CELL;
    return is_placed && first->detail != second->detail ? UNLIKE : ALIKE;
}

static bool are_alike(const Event *first, const Event *second) {
    int64_t gap = llabs(first->value - second->value);
    switch (first->kind) {
    case EVENT_SERVO:
        return gap <= SERVO_TOLERANCE;
    case EVENT_TONE:
        return gap <= ONE_HERTZ || is_near(first->value, second->value, TONE_PERCENT);
    case EVENT_I2C:
        return !gap && first->detail == second->detail && first->is_read == second->is_read &&
               first->is_first == second->is_first;
    case EVENT_NATIVE:
        return !gap && string_equals_any_case(first->name, second->name);
    default:
        return !gap && first->detail == second->detail;
    }
}

Likeness event_likeness(const Event *first, const Event *second) {
    if (is_duty(first) && is_duty(second)) {
        if (llabs(duty_of(first) - duty_of(second)) > DUTY_TOLERANCE)
            return UNLIKE;
        return rates_agree(first, second) ? ALIKE : ALIKE_IN_PURPOSE;
    }
    if (is_character(first) && is_character(second))
        return character_likeness(first, second);
    return first->kind == second->kind && are_alike(first, second) ? ALIKE : UNLIKE;
}
