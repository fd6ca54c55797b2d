/* Pin and port variables, masks with a bit for each pin, and the directions at the start. */
#include "translate/retarget/porting.h"

#include <string.h>

/* The pin that each bit of a mask stands for, or NULL. */
typedef struct {
    const Pin *pins[PICAXE_MASK_WIDTH];
} Bits;

static Bits bits_of_port(const Device *device, const char *port) {
    Bits bits = {0};
    for (int bit = 0; port && bit < PICAXE_PORT_WIDTH; bit++)
        bits.pins[bit] = picaxe_port_pin(device, port, bit);
    return bits;
}

static Bits bits_of_pull_ups(const Device *device) {
    Bits bits = {0};
    for (int bit = 0; bit < PICAXE_MASK_WIDTH; bit++)
        bits.pins[bit] = picaxe_pull_up_pin(device, bit);
    return bits;
}

static Bits bits_of_channels(const Device *device) {
    Bits bits = {0};
    array_each (pin, &device->pins)
        if (pin->analog_channel >= 0 && pin->analog_channel < PICAXE_MASK_WIDTH)
            bits.pins[pin->analog_channel] = pin;
    return bits;
}

/* The mask with each bit moved to its target pin's place; -1 if a needed pin has none. */
static int64_t move_mask(const Porting *porting, const Bits *from, const Bits *to, int64_t mask) {
    int64_t moved = 0;
    for (int bit = 0; bit < PICAXE_MASK_WIDTH; bit++) {
        const Pin *source = mask >> bit & 1 ? from->pins[bit] : NULL;
        int place = 0;
        while (place < PICAXE_MASK_WIDTH && !wiring_joins(porting, source, to->pins[place]))
            place++;
        if (place < PICAXE_MASK_WIDTH)
            moved |= 1 << place;
        else if (source && wiring_lead(porting, source)->is_needed)
            return -1;
    }
    return moved;
}

static bool takes_over_from_any(const Porting *porting, const Pin *target) {
    array_each (source, &porting->from->pins)
        if (wiring_lead(porting, source)->is_needed && wiring_joins(porting, source, target))
            return true;
    return false;
}

/* Whether every pin with that capability keeps its bit, or has no counterpart at all. */
static bool are_aligned(const Porting *porting, const Bits *from, const Bits *to, unsigned needs) {
    bool any_joins = false;
    for (int bit = 0; bit < PICAXE_MASK_WIDTH; bit++) {
        const Pin *source = from->pins[bit];
        bool counts = source && (source->capabilities & needs) == needs;
        if (wiring_joins(porting, source, to->pins[bit]))
            any_joins = true;
        else if ((counts && wiring_lead(porting, source)->target) ||
                 takes_over_from_any(porting, to->pins[bit]))
            return false;
    }
    return any_joins;
}

static void want_mask(Porting *porting, const PicaxeOperand *operand, int64_t mask) {
    if (operand->kind == PICAXE_CONSTANT && mask != operand->value)
        porting_want(porting, operand, picaxe_number_text(porting->arena, mask, RADIX_BINARY));
}

/* ---- Variables ---- */

/* Writing to the pins is writing to the outputs. */
static PicaxeBuiltinKind access_of(const PicaxeBuiltin *variable, bool is_written) {
    return is_written && variable->kind == BUILTIN_PINS ? BUILTIN_OUTPUTS : variable->kind;
}

/* Some pins of the source, as a variable reaches them. */
typedef struct {
    PicaxeBuiltinKind access; /* BUILTIN_PINS, BUILTIN_OUTPUTS or BUILTIN_DIRECTIONS */
    bool is_written;
    const Pin *pin; /* NULL for a whole port */
    Bits bits;
} Reach;

static bool stands_for(const Porting *porting, const Reach *reach, const char *name) {
    const PicaxeBuiltin *variable = porting_builtin(porting, name);
    const char *port = picaxe_is_port_variable(variable)
                           ? picaxe_variable_port(variable, reach->is_written)
                           : NULL;
    if (!port || access_of(variable, reach->is_written) != reach->access)
        return false;
    if (reach->pin)
        return wiring_joins(porting, reach->pin,
                            picaxe_port_pin(porting->to, port, variable->numbers[0]));
    Bits bits = bits_of_port(porting->to, port);
    return are_aligned(porting, &reach->bits, &bits,
                       reach->access == BUILTIN_PINS ? PIN_INPUT : PIN_OUTPUT);
}

/* Tries each name in `spellings`, with every bit in the place of its #. */
static const char *find_variable(const Porting *porting, const Reach *reach) {
    const PortSpellings *spellings = porting->facts->spellings;
    const StringList *patterns = reach->access == BUILTIN_PINS      ? &spellings->pins
                                 : reach->access == BUILTIN_OUTPUTS ? &spellings->outputs
                                                                    : &spellings->directions;
    array_each (pattern, patterns) {
        int stem = (int)strcspn(*pattern, "#");
        if (!(*pattern)[stem] && !reach->pin && stands_for(porting, reach, *pattern))
            return *pattern;
        for (int bit = 0; (*pattern)[stem] && reach->pin && bit < PICAXE_PORT_WIDTH; bit++) {
            const char *name = arena_format(porting->arena, "%.*s%d", stem, *pattern, bit);
            if (stands_for(porting, reach, name))
                return name;
        }
    }
    return NULL;
}

static Reach reach_of(const Porting *porting, const PicaxeBuiltin *variable, bool is_written) {
    const char *port = picaxe_condition_port(porting->statement);
    Reach reach = {.access = access_of(variable, is_written), .is_written = is_written};
    if (variable->numbers[0] < 0)
        reach.bits =
            bits_of_port(porting->from, port ? port : picaxe_variable_port(variable, is_written));
    else
        reach.pin = port ? picaxe_port_pin(porting->from, port, variable->numbers[0])
                         : picaxe_variable_pin(porting->from, variable, is_written);
    return reach;
}

const char *port_variable_name(const Porting *porting, const PicaxeOperand *variable,
                               bool is_written) {
    Reach reach = reach_of(porting, variable->builtin, is_written);
    bool is_alike = device_has_tag(porting->to, "ports") == device_has_tag(porting->from, "ports");
    bool keeps_keyword =
        picaxe_condition_port(porting->statement) && !device_has_tag(porting->to, "ports");
    if (keeps_keyword || (is_alike && stands_for(porting, &reach, variable->builtin->name)))
        return porting_spelling(porting, variable);
    return find_variable(porting, &reach);
}

/* Whether some statement may make the pin a high output. */
static bool may_go_high(const Porting *porting, const Pin *pin) {
    bool is_set = false, is_output = pin->starts_as_output;
    PinAccessList accesses = flow_pin_accesses(porting->flow);
    array_each (access, &accesses) {
        const Statement *statement = access->statement;
        bool is_latch = statement->kind == STATEMENT_PIN_LATCH;
        if (access->pin != pin || (!is_latch && statement->kind != STATEMENT_PIN_DIRECTION) ||
            range_contains(range_of(0, 0), flow_range(porting->flow, statement->value)))
            continue;
        is_set |= is_latch;
        is_output |= !is_latch;
    }
    return is_set && is_output;
}

static void note_odd_pins(Porting *porting, const Reach *reach, const char *name) {
    const PicaxeBuiltin *variable = porting_builtin(porting, name);
    if (reach->pin || !picaxe_is_port_variable(variable))
        return;
    Bits bits = bits_of_port(porting->to, picaxe_variable_port(variable, reach->is_written));
    unsigned needs = reach->is_written ? PIN_OUTPUT : PIN_INPUT;
    for (int bit = 0; bit < PICAXE_PORT_WIDTH; bit++) {
        const Pin *source = reach->bits.pins[bit], *target = bits.pins[bit];
        bool had = source && source->capabilities & needs;
        bool has = target && target->capabilities & needs;
        if (had && !has && reach->is_written && reach->access == BUILTIN_OUTPUTS &&
            may_go_high(porting, source))
            porting_leave(porting, "the program drives %s, and the %s has no pin for bit %d of %s",
                          source->name, porting->to->title, bit, name);
        else if (had && !has)
            porting_caveat(porting, "the %s has no pin for bit %d of %s, which was %s",
                           porting->to->title, bit, name, source->name);
        else if (has && !had && reach->access == BUILTIN_PINS)
            porting_caveat(porting, "bit %d of %s now reads %s, where it was always 0", bit, name,
                           target->name);
    }
}

/* The constant that a statement stores in a port; NULL if it does anything else. */
static const PicaxeOperand *stored_constant(const PicaxeStatement *statement) {
    bool is_plain = string_equals(statement->action, "assign") && statement->operands.count == 2;
    return is_plain && statement->operands.items[1].kind == PICAXE_CONSTANT
               ? &statement->operands.items[1]
               : NULL;
}

static bool has_fixed_direction(const Porting *porting, const Pin *source, bool is_output) {
    const Pin *target = wiring_lead(porting, source)->target;
    return !target || target->starts_as_output == is_output;
}

/* Where the pins are scattered over the target's ports, stores a constant one pin at a time. */
static bool store_pin_by_pin(Porting *porting, Reach reach) {
    const PicaxeOperand *constant = stored_constant(porting->statement);
    if (!constant)
        return false;
    if (reach.pin)
        reach.bits.pins[0] = reach.pin;
    Text text = text_start(porting->arena);
    for (int bit = 0; bit < PICAXE_PORT_WIDTH; bit++) {
        int level = (int)(constant->value >> bit & 1);
        reach.pin = reach.bits.pins[bit];
        if (!reach.pin || !(reach.pin->capabilities & PIN_OUTPUT))
            continue;
        const char *name = find_variable(porting, &reach);
        if (name)
            text_format(&text, "%slet %s = %d", text.length ? " : " : "", name, level);
        else if (reach.access != BUILTIN_DIRECTIONS ||
                 !has_fixed_direction(porting, reach.pin, level))
            return false;
    }
    porting_change(porting)->whole = text.length ? text.bytes : NULL;
    porting_change(porting)->is_needless = !text.length;
    return true;
}

/* A pin that went one way only ignored its direction bit; one that takes over from it would not. */
static void keep_fixed_directions(Porting *porting, const Reach *reach) {
    enum { BOTH_WAYS = PIN_INPUT | PIN_OUTPUT };
    int64_t outputs = 0, inputs = 0;
    for (int bit = 0; bit < PICAXE_PORT_WIDTH; bit++) {
        const Pin *source = reach->bits.pins[bit];
        const Lead *lead = source ? wiring_lead(porting, source) : NULL;
        if (!lead || !lead->target || (source->capabilities & BOTH_WAYS) == BOTH_WAYS ||
            (lead->target->capabilities & BOTH_WAYS) != BOTH_WAYS)
            continue;
        *(source->starts_as_output ? &outputs : &inputs) |= 1 << bit;
    }
    const PicaxeOperand *constant = stored_constant(porting->statement);
    if (constant) {
        want_mask(porting, constant, (constant->value | outputs) & ~inputs);
    } else if (outputs || inputs) {
        Text text = text_start(porting->arena);
        if (outputs)
            text_format(&text, " | %s", picaxe_number_text(porting->arena, outputs, RADIX_BINARY));
        if (inputs)
            text_format(&text, " &/ %s", picaxe_number_text(porting->arena, inputs, RADIX_BINARY));
        porting_change(porting)->after = text.bytes;
    }
}

static void port_variable(Porting *porting, const PicaxeOperand *variable) {
    Reach reach = reach_of(porting, variable->builtin, variable->is_written);
    const char *name = port_variable_name(porting, variable, variable->is_written);
    if (name) {
        porting_want(porting, variable, name);
        note_odd_pins(porting, &reach, name);
        if (variable->is_written && reach.access == BUILTIN_DIRECTIONS &&
            string_equals(porting->statement->action, "assign"))
            keep_fixed_directions(porting, &reach);
    } else if (!variable->is_written || !store_pin_by_pin(porting, reach)) {
        porting_leave(porting, "no variable of the %s reaches the same %s as %s",
                      porting->to->title, reach.pin ? "pin" : "pins in the same order",
                      variable->builtin->name);
    }
}

/* readportc and readoutputs, which newer parts leave to a variable. */
static void port_port_reading(Porting *porting) {
    const PicaxeStatement *statement = porting->statement;
    const char *port = picaxe_command(statement->command, porting->from)->port;
    Reach reach = {.access = string_equals(port, "out") ? BUILTIN_OUTPUTS : BUILTIN_PINS,
                   .bits = bits_of_port(porting->from, port)};
    const char *name = find_variable(porting, &reach);
    if (!name || command_is_on(statement->command, porting->to))
        return;
    porting_change(porting)->keyword = "let";
    porting_change(porting)->after = arena_format(porting->arena, " = %s", name);
    note_odd_pins(porting, &reach, name);
}

/* ---- Masks ---- */

static bool watch_port(Porting *porting, const Bits *from, const char *port) {
    const PicaxeOperand *levels = picaxe_operand(porting->statement, "levels");
    const PicaxeOperand *mask = picaxe_operand(porting->statement, "mask");
    Bits to = bits_of_port(porting->to, port);
    if (levels->kind != PICAXE_CONSTANT || mask->kind != PICAXE_CONSTANT)
        return are_aligned(porting, from, &to, PIN_INPUT);
    int64_t new_mask = move_mask(porting, from, &to, mask->value);
    int64_t new_levels = move_mask(porting, from, &to, levels->value);
    if (new_mask < 0 || new_levels < 0)
        return false;
    want_mask(porting, mask, new_mask);
    want_mask(porting, levels, new_levels);
    return true;
}

/* The first port that the target can watch is the one that needs no name. */
static void port_interrupt(Porting *porting) {
    const PicaxeStatement *statement = porting->statement;
    const PicaxeOperand *last = &array_last(&statement->operands);
    Bits from = bits_of_port(porting->from,
                             picaxe_interrupt_port(porting->arena, porting->resolved, statement));
    const StringList *ports = &porting->facts->interrupt_ports;
    array_each (port, ports) {
        if (!watch_port(porting, &from, *port))
            continue;
        if (last->kind == PICAXE_KEYWORD)
            porting_want(porting, last, (*port)[1] ? "C" : *port);
        else if (port != ports->items)
            porting_change(porting)->after = arena_format(porting->arena, ", %s", *port);
        return;
    }
    porting_leave(porting, "the %s cannot watch all these pins with one setint",
                  porting->to->title);
}

static void port_mask(Porting *porting, const PicaxeOperand *mask, const Bits *from, const Bits *to,
                      int64_t extra) {
    int64_t moved = mask->kind == PICAXE_CONSTANT ? move_mask(porting, from, to, mask->value) : -1;
    if (moved >= 0)
        want_mask(porting, mask, moved | extra);
    else if (mask->kind == PICAXE_CONSTANT || !are_aligned(porting, from, to, 0))
        porting_leave(porting, "on the %s, the bits of this mask stand for other pins",
                      porting->to->title);
}

/* The analog inputs, where the target does not set them up by itself. */
static int64_t analog_mask(const Porting *porting) {
    int64_t mask = 0;
    if (!picaxe_compiler(porting->rules, porting->to)->manual_analog)
        return 0;
    array_each (source, &porting->from->pins) {
        const Lead *lead = wiring_lead(porting, source);
        if (lead->needs & PIN_ANALOG && lead->target && lead->target->analog_channel >= 0)
            mask |= 1 << lead->target->analog_channel;
    }
    return mask;
}

static void port_analog_setup(Porting *porting) {
    const PicaxeOperand *mask = stored_constant(porting->statement);
    Bits from = bits_of_channels(porting->from), to = bits_of_channels(porting->to);
    if (!porting_builtin(porting, "adcsetup"))
        porting_change(porting)->is_needless = true;
    else
        port_mask(porting, mask ? mask : porting->statement->operands.items, &from, &to,
                  analog_mask(porting));
}

/* ---- Directions ---- */

/* `input` and `output` have nothing to do where the target's pins go one way only, and that way. */
static void port_direction_command(Porting *porting, bool is_output) {
    bool is_needless = !command_is_on(porting->statement->command, porting->to);
    array_each (operand, &porting->statement->operands)
        is_needless &= operand->pin && has_fixed_direction(porting, operand->pin, is_output);
    porting_change(porting)->is_needless = is_needless;
}

void port_ports(Porting *porting) {
    const PicaxeStatement *statement = porting->statement;
    const PicaxeOperand *mask = picaxe_operand(statement, "mask");
    array_each (operand, &statement->operands) {
        if (picaxe_is_port_variable(operand->builtin))
            port_variable(porting, operand);
        else if (operand->is_written && string_equals(operand->builtin->name, "adcsetup"))
            port_analog_setup(porting);
    }
    if (string_equals(statement->action, "interrupt-on-pins")) {
        port_interrupt(porting);
    } else if (string_equals(statement->action, "read-port")) {
        port_port_reading(porting);
    } else if (string_starts_with(statement->action, "make-")) {
        port_direction_command(porting, string_equals(statement->action, "make-output"));
    } else if (string_equals(statement->action, "pull-up") && mask) {
        Bits from = bits_of_pull_ups(porting->from), to = bits_of_pull_ups(porting->to);
        port_mask(porting, mask, &from, &to, 0);
    }
}

/* On the same board every output matters, since it was held low; elsewhere only those in use. */
static bool must_become_output(const Porting *porting, const Pin *target) {
    bool is_same_board = porting->from->limits.pin_count == porting->to->limits.pin_count;
    if (!target || target->starts_as_output || !(target->capabilities & PIN_OUTPUT))
        return false;
    array_each (source, &porting->from->pins) {
        const Lead *lead = wiring_lead(porting, source);
        if (source->starts_as_output && wiring_joins(porting, source, target))
            return (is_same_board || lead->is_used) && !(lead->needs & (PIN_INPUT | PIN_ANALOG));
    }
    return false;
}

void port_directions(Porting *porting) {
    Arena *arena = porting->arena;
    Map done = {0};
    array_each (port, &porting->facts->direction_ports) {
        Bits bits = bits_of_port(porting->to, *port);
        int64_t mask = 0;
        for (int bit = 0; bit < PICAXE_PORT_WIDTH; bit++) {
            const Pin *pin = bits.pins[bit];
            if (!must_become_output(porting, pin) || map_get_pointer(&done, pin))
                continue;
            map_put_pointer(arena, &done, pin, pin);
            mask |= 1 << bit;
        }
        if (mask)
            array_push(arena, &porting->opening,
                       arena_format(arena, "let dirs%s = %s ; the %s had these as outputs", *port,
                                    picaxe_number_text(porting->arena, mask, RADIX_BINARY),
                                    porting->from->title));
    }
    int64_t analog = porting->from == porting->to ? 0 : analog_mask(porting);
    if (analog)
        array_push(arena, &porting->opening,
                   arena_format(arena, "let adcsetup = %s ; the analog inputs",
                                picaxe_number_text(porting->arena, analog, RADIX_BINARY)));
}
