#include "translate/passes/hardware/target.h"

#include "rules/value.h"

#include <stdlib.h>

const json_t *hardware_fact(const Translation *translation, const char *name) {
    const Device *target = translation->options.target;
    const json_t *fact = json_object_get(target->dialect->hardware, name);
    return json_is_object(fact) ? device_choose(target, fact) : fact;
}

int64_t hardware_number(const Translation *translation, const char *name) {
    return json_integer_value(hardware_fact(translation, name));
}

int64_t hardware_number_at(const Translation *translation, const char *name, size_t index) {
    return json_integer_value(json_array_get(hardware_fact(translation, name), index));
}

bool hardware_has_trait(const Translation *translation, const char *trait) {
    return value_has_string(hardware_fact(translation, "traits"), trait);
}

bool hardware_has_input(const Translation *translation, const char *input) {
    return value_has_string(hardware_fact(translation, "inputs"), input);
}

bool hardware_has_channel(const Translation *translation, const char *channel) {
    return value_has_string(hardware_fact(translation, "channels"), channel);
}

/* A number, or a fraction such as "1504/48". */
static Unit read_unit(const json_t *value) {
    if (!json_is_string(value))
        return WHOLE(json_integer_value(value));
    char *slash = NULL;
    int64_t numerator = strtoll(json_string_value(value), &slash, 10);
    return (Unit){numerator, *slash ? strtoll(slash + 1, NULL, 10) : 1};
}

Unit hardware_unit_for(const Translation *translation, const char *name, Unit length) {
    const json_t *units = hardware_fact(translation, name);
    Unit unit = WHOLE(0);
    for (size_t index = 0; index < json_array_size(units); index++) {
        unit = read_unit(json_array_get(units, index));
        if (unit_ratio(length, unit).denominator == 1)
            break;
    }
    return unit;
}

int64_t hardware_resolution(const Translation *translation) {
    int64_t stated = device_limit(translation->options.target, "delay_resolution_us");
    int64_t finest = hardware_unit_for(translation, "delay_units_us", WHOLE(1)).numerator;
    return stated > finest ? stated : finest;
}

Unit unit_of(Quantity quantity) {
    return (Unit){quantity.numerator, quantity.denominator};
}

int64_t greatest_common_divisor(int64_t first, int64_t second) {
    while (second) {
        int64_t rest = first % second;
        first = second;
        second = rest;
    }
    return first ? llabs(first) : 1;
}

Unit unit_ratio(Unit first, Unit second) {
    Unit ratio = {first.numerator * second.denominator, first.denominator * second.numerator};
    int64_t common = greatest_common_divisor(ratio.numerator, ratio.denominator);
    return (Unit){ratio.numerator / common, ratio.denominator / common};
}

double unit_size(Unit unit) {
    return (double)unit.numerator / (double)unit.denominator;
}
