#include "frontend/picaxe/pins.h"

#include <stdio.h>

static const Pin *pin_named(const Device *device, const char *prefix, int64_t bit) {
    char name[32];
    int length =
        snprintf(name, sizeof name, "%s%s%d", prefix, prefix[0] && !prefix[1] ? "." : "", (int)bit);
    return length < (int)sizeof name ? device_pin(device, name) : NULL;
}

const Pin *picaxe_port_pin(const Device *device, const char *port, int64_t bit) {
    const char *other = names_find(&device->facts.port_aliases, port);
    const Pin *pin = pin_named(device, other ? other : port, bit);
    bool may_be_shared = string_equals(port, "in") || string_equals(port, "out");
    return pin || !may_be_shared ? pin : pin_named(device, "io", bit);
}

/*
 * Where inputs and outputs are numbered apart, several pins have one number. Of those, takes the
 * one that can do the job; failing that the one on the usual port, which a check then reports.
 */
const Pin *picaxe_numbered_pin(const Device *device, PicaxePinRole role, int64_t number) {
    const Pin *only = NULL;
    size_t count = 0;
    array_each (pin, &device->pins) {
        if (role == PICAXE_CHANNEL && pin->analog_channel == number)
            return pin;
        if (pin->number != number)
            continue;
        if (role == PICAXE_PWM_PIN && pin->capabilities & PIN_PWM)
            return pin;
        only = pin;
        count++;
    }
    if (role == PICAXE_PORT_C_PIN)
        return picaxe_port_pin(device, "portc", number);
    if (role == PICAXE_CHANNEL && only && only->analog_channel >= 0)
        return NULL;
    if (count <= 1)
        return only;
    bool is_input = role == PICAXE_INPUT_PIN || role == PICAXE_CHANNEL;
    return picaxe_port_pin(device, is_input ? "in" : "out", number);
}

const Pin *picaxe_fixed_pin(const Device *device, const Command *command) {
    const char *name = picaxe_command(command, device)->fixed_pin;
    return name ? device_pin(device, name) : NULL;
}

const Pin *picaxe_pull_up_pin(const Device *device, int bit) {
    const StringList *names = &device->facts.pull_ups;
    const char *name = (size_t)bit < names->count ? names->items[bit] : NULL;
    return name ? device_pin(device, name) : NULL;
}

const char *picaxe_condition_port(const PicaxeStatement *statement) {
    if (!picaxe_operand(statement, "left"))
        return NULL;
    if (picaxe_has_keyword(statement, "porta"))
        return "adc";
    return picaxe_has_keyword(statement, "portc") ? "portc" : NULL;
}

/* Older parts take a C at the end too, where it means their usual port. */
const char *picaxe_interrupt_port(Arena *arena, const PicaxeProgram *program,
                                  const PicaxeStatement *statement) {
    const PicaxeOperand *last = &array_last(&statement->operands);
    if (last->kind == PICAXE_KEYWORD && !string_equals(last->text, "c"))
        return arena_upper(arena, last->text);
    return picaxe_compiler(program->rules, program->device)->interrupt_port;
}

const char *picaxe_variable_port(const PicaxeBuiltin *variable, bool is_written) {
    return is_written ? variable->row->writes : variable->row->reads;
}

bool picaxe_is_port_variable(const PicaxeBuiltin *builtin) {
    return builtin && builtin->is_variable &&
           (builtin->kind == BUILTIN_PINS || builtin->kind == BUILTIN_OUTPUTS ||
            builtin->kind == BUILTIN_DIRECTIONS);
}

/* On an older part, also finds a pin of the wrong direction, so that a check can report it. */
const Pin *picaxe_variable_pin(const Device *device, const PicaxeBuiltin *variable,
                               bool is_written) {
    const char *port = picaxe_variable_port(variable, is_written);
    const Pin *pin = port ? picaxe_port_pin(device, port, variable->numbers[0]) : NULL;
    if (pin || !picaxe_port_pin(device, "io", 1))
        return pin;
    return picaxe_numbered_pin(device, PICAXE_INPUT_PIN, variable->numbers[0]);
}
