/*
 * Gives each line a pin of the target. Lines with few candidates choose first, and one that finds
 * none free has another move over, so a wiring is found whenever there is one. The pins that the
 * target's system uses come last, and those that a board reserves only on request.
 */
#include "translate/passes/hardware/wiring.h"

#include "simulator/stimulus.h"

enum { CONSOLE_PINS = PIN_CONSOLE_IN | PIN_CONSOLE_OUT };

typedef struct {
    PinLine *holder;
    bool is_settled; /* by request, or taken by a bus */
    bool is_visited;
} Seat;

typedef struct {
    Adapter *adapter;
    Wiring *wiring;
    Seat *seats; /* by the index of the target's pin */
    bool takes_system_pins;
} Matcher;

const char *role_text(unsigned role) {
    static const struct {
        unsigned role;
        const char *text;
    } texts[] = {
        {PIN_INPUT, "input"},
        {PIN_OUTPUT, "output"},
        {PIN_ANALOG, "analog input"},
        {PIN_PWM, "PWM output"},
        {PIN_SERVO, "servo output"},
        {PIN_TONE, "tone output"},
        {PIN_SERIAL_IN, "serial input"},
        {PIN_SERIAL_OUT, "serial output"},
        {PIN_I2C_DATA, "i2c data"},
        {PIN_I2C_CLOCK, "i2c clock"},
    };
    for (size_t index = 0; index < COUNT_OF(texts); index++)
        if (texts[index].role == role)
            return texts[index].text;
    return "input and output";
}

/* What else the target does with a pin, or NULL. */
static const char *other_job(const Device *device, const Pin *pin) {
    if (pin->reserved)
        return pin->reserved;
    if (pin->capabilities & CONSOLE_PINS)
        return "the console";
    return names_find(&device->facts.system_pins, pin->name);
}

/* Two names for one leg share a seat. */
static Seat *seat_of(const Matcher *matcher, const Pin *pin) {
    const Pin *first = matcher->adapter->target->pins.items;
    while (first != pin && (!pin->leg || first->leg != pin->leg))
        first++;
    return &matcher->seats[first->index];
}

static bool can_serve(const Pin *pin, const PinLine *line) {
    return (pin->capabilities & line->needs) == line->needs;
}

static bool is_candidate(const Matcher *matcher, const Pin *pin, const PinLine *line) {
    return can_serve(pin, line) && !pin->reserved && !seat_of(matcher, pin)->is_settled &&
           (matcher->takes_system_pins || !other_job(matcher->adapter->target, pin));
}

static bool seat(const Matcher *matcher, PinLine *line, const Pin *pin) {
    seat_of(matcher, pin)->holder = line;
    line->target = pin;
    return true;
}

static bool take_free_pin(const Matcher *matcher, PinLine *line) {
    const Pin *source = line->use.fixed, *first = NULL;
    array_each (pin, &matcher->adapter->target->pins) {
        if (!is_candidate(matcher, pin, line) || seat_of(matcher, pin)->holder)
            continue;
        if (source && source->number >= 0 && source->number == pin->number)
            return seat(matcher, line, pin);
        first = first ? first : pin;
    }
    return first && seat(matcher, line, first);
}

static bool find_pin(const Matcher *matcher, PinLine *line) {
    if (take_free_pin(matcher, line))
        return true;
    array_each (pin, &matcher->adapter->target->pins) {
        Seat *taken = seat_of(matcher, pin);
        if (!is_candidate(matcher, pin, line) || taken->is_visited)
            continue;
        taken->is_visited = true;
        if (find_pin(matcher, taken->holder))
            return seat(matcher, line, pin);
    }
    return false;
}

static size_t count_candidates(const Matcher *matcher, const PinLine *line) {
    size_t count = 0;
    array_each (pin, &matcher->adapter->target->pins)
        count += is_candidate(matcher, pin, line);
    return count;
}

static void match_lines(Matcher *matcher, bool are_named) {
    const Wiring *wiring = matcher->wiring;
    size_t pin_count = matcher->adapter->target->pins.count;
    size_t *choices = arena_new_many(matcher->adapter->arena, size_t, wiring->count);
    for (size_t index = 0; index < wiring->count; index++)
        choices[index] = count_candidates(matcher, &wiring->lines[index]);
    for (size_t count = 1; count <= pin_count; count++) {
        for (size_t index = 0; index < wiring->count; index++) {
            PinLine *line = &wiring->lines[index];
            if (!line->role || line->target || line->is_named != are_named ||
                choices[index] != count)
                continue;
            for (size_t pin = 0; pin < pin_count; pin++)
                matcher->seats[pin].is_visited = false;
            find_pin(matcher, line);
        }
    }
}

static PinLine *requested_line(const Matcher *matcher, const char *name) {
    const Adapter *adapter = matcher->adapter;
    const Pin *source = program_pin(adapter->program, name);
    if (source || string_equals_any_case(name, "speaker"))
        return line_for_pin(adapter, matcher->wiring, source);
    return NULL;
}

static const char *refusal(const Matcher *matcher, const PinLine *line, const Pin *pin) {
    Arena *arena = matcher->adapter->arena;
    if (!line || !pin)
        return "there is no such pin";
    if (!line->role)
        return NULL;
    if (line->target || seat_of(matcher, pin)->is_settled)
        return "one of the two is already taken";
    if (can_serve(pin, line))
        return NULL;
    StringList lacking = pin_capability_names(arena, line->needs & ~pin->capabilities);
    return arena_format(arena, "%s cannot do %s", pin->name,
                        string_list_prose(arena, &lacking, "or"));
}

static void obey_requests(const Matcher *matcher) {
    Translation *translation = matcher->adapter->translation;
    array_each (request, &translation->options.pins) {
        PinLine *line = requested_line(matcher, request->source);
        const Pin *pin = device_pin(translation->options.target, request->target);
        const char *reason = refusal(matcher, line, pin);
        if (reason) {
            translation_remark(translation, (Span){0}, STATUS_INCOMPLETE,
                               "--pin %s=%s is not followed: %s", request->source, request->target,
                               reason);
            continue;
        }
        seat_of(matcher, pin)->is_settled = true;
        if (line->role)
            seat(matcher, line, pin);
        else
            translation_remark(translation, (Span){0}, STATUS_EXACT,
                               "--pin %s=%s only keeps %s free, as the program does not use %s",
                               request->source, request->target, pin->name, request->source);
    }
}

static void add_wire(Translation *translation, Wire wire) {
    const char *job = other_job(translation->options.target, wire.target);
    array_push(translation->arena, &translation->wires, wire);
    if (job)
        translation_remark(translation, (Span){0}, STATUS_ADAPTED, "%s is also %s",
                           wire.target->name, job);
}

static void wire_bus_pin(const Matcher *matcher, unsigned role) {
    Translation *translation = matcher->adapter->translation;
    const Pin *pin = device_pin_with(translation->options.target, role);
    if (!pin)
        return;
    seat_of(matcher, pin)->is_settled = true;
    array_push(translation->arena, &translation->wires,
               (Wire){device_pin_with(translation->source_device, role), pin, NULL, role_text(role),
                      role});
}

static const char *use_text(const Adapter *adapter, const PinLine *line) {
    const char *text = line->use.fixed ? role_text(line->role) : "speaker";
    if (line->needs_port && line->is_inverted)
        return arena_format(adapter->arena, "%s, through an inverter", text);
    if (line->uses & PIN_PULL_UP && line->uses & PIN_INPUT && !(line->needs & PIN_PULL_UP))
        return arena_format(adapter->arena, "%s, with a pull-up resistor", text);
    return text;
}

void match_lines_to_pins(Adapter *adapter, Wiring *wiring) {
    Matcher matcher = {adapter, wiring,
                       arena_new_many(adapter->arena, Seat, adapter->target->pins.count), false};
    if (wiring->uses_i2c) {
        wire_bus_pin(&matcher, PIN_I2C_DATA);
        wire_bus_pin(&matcher, PIN_I2C_CLOCK);
    }
    obey_requests(&matcher);
    for (int round = 0; round < 4; round++) {
        matcher.takes_system_pins = round % 2;
        match_lines(&matcher, round < 2);
    }
    for (size_t index = 0; index < wiring->count; index++) {
        const PinLine *line = &wiring->lines[index];
        bool is_added = index >= adapter->translation->source_device->pins.count;
        if (line->target)
            add_wire(adapter->translation,
                     (Wire){is_added ? NULL : line->use.fixed, line->target, line->use.name,
                            use_text(adapter, line), line->role});
    }
}
