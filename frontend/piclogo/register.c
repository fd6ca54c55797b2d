/*
 * PIC Logo's registers. The bits of a port register are pin levels, and those of its direction
 * register are 1 for an input. Any other register is native. A register whose address is computed
 * becomes a chain of tests, which ranges can later cut down to the ports that are meant.
 */
#include "frontend/piclogo/reader.h"

enum { PORT_BITS = 8 };

/* One access to a register that may be a port. */
typedef struct {
    Call *call;
    Expression *bit;   /* NULL for the whole register */
    Expression *value; /* what write-reg writes */
    Variable *result;  /* where a read goes, unless it can be an expression */
    int port;
    bool is_direction;
} RegisterUse;

static int64_t first_register(const LogoReader *reader, bool of_directions) {
    const DeviceFacts *facts = &reader->device->facts;
    return of_directions ? facts->first_direction_register : facts->first_port_register;
}

/* Ports count from 0. */
static const Pin *pin_of(const LogoReader *reader, int64_t port, int64_t bit) {
    int64_t number = (first_register(reader, false) + port) * PORT_BITS + bit;
    array_each (pin, &reader->device->pins)
        if (pin->number == number)
            return pin;
    return NULL;
}

static PinUse chosen_pin(LogoReader *reader, const RegisterUse *access) {
    const Expression *bit = access->bit;
    int64_t number = 0;
    if (expression_is_constant(bit, &number))
        return (PinUse){.fixed = pin_of(reader, access->port, number),
                        .name = bit->constant ? bit->constant->name : NULL,
                        .span = bit->span};
    const Pin **choices = arena_new_many(reader->arena, const Pin *, PORT_BITS);
    for (int index = 0; index < PORT_BITS; index++)
        choices[index] = pin_of(reader, access->port, index);
    return (PinUse){.number =
                        logo_operate(reader, OPERATOR_AND, expression_copy(reader->program, bit),
                                     logo_number(reader, PORT_BITS - 1)),
                    .choices = choices,
                    .choice_count = PORT_BITS,
                    .span = bit->span};
}

static Expression *read_pin(LogoReader *reader, InputKind kind, PinUse pin) {
    return expression_input(reader->program, TYPE_BIT, (Input){.kind = kind, .pin = pin});
}

static Expression *read_bit(LogoReader *reader, const RegisterUse *access, PinUse pin) {
    if (!access->is_direction)
        return read_pin(reader, INPUT_PIN_LEVEL, pin);
    return expression_negate(reader->program, read_pin(reader, INPUT_PIN_DIRECTION, pin));
}

static void write_bit(LogoReader *reader, const RegisterUse *access, PinUse pin, Expression *bit) {
    Statement *write =
        logo_add(reader, access->is_direction ? STATEMENT_PIN_DIRECTION : STATEMENT_PIN_LATCH);
    write->pin = pin;
    write->value = access->is_direction ? expression_negate(reader->program, bit) : bit;
}

static Expression *bit_of(LogoReader *reader, const Expression *value, int bit) {
    int64_t number = 0;
    if (expression_is_constant(value, &number))
        return logo_number(reader, number >> bit & 1);
    return logo_operate(reader, OPERATOR_AND, expression_copy(reader->program, value),
                        logo_number(reader, 1 << bit));
}

static Expression *access_whole_port(LogoReader *reader, const RegisterUse *access) {
    Expression *sum = NULL;
    for (int bit = 0; bit < PORT_BITS; bit++) {
        PinUse pin = {.fixed = pin_of(reader, access->port, bit), .is_of_port = true};
        if (pin.fixed && access->value) {
            write_bit(reader, access, pin, bit_of(reader, access->value, bit));
        } else if (pin.fixed) {
            Expression *part = read_bit(reader, access, pin);
            if (bit > 0)
                part = logo_operate(reader, OPERATOR_MULTIPLY, part, logo_number(reader, 1 << bit));
            sum = sum ? logo_operate(reader, OPERATOR_ADD, sum, part) : part;
        }
    }
    return sum;
}

/* Gives the value read, or NULL for a write. */
static Expression *access_port(LogoReader *reader, const RegisterUse *access) {
    if (!access->bit)
        return access_whole_port(reader, access);
    const char *name = access->call->command->name;
    if (string_equals(name, "test-bit"))
        return read_bit(reader, access, chosen_pin(reader, access));
    Expression *bit = logo_number(reader, string_equals(name, "set-bit"));
    if (string_equals(name, "flip-bit") && access->is_direction)
        bit = read_pin(reader, INPUT_PIN_DIRECTION, chosen_pin(reader, access));
    else if (string_equals(name, "flip-bit"))
        bit = expression_negate(reader->program,
                                read_pin(reader, INPUT_PIN_LATCH, chosen_pin(reader, access)));
    write_bit(reader, access, chosen_pin(reader, access), bit);
    return NULL;
}

static void access_native(LogoReader *reader, RegisterUse *access) {
    Statement *native = logo_add_native(reader, access->call);
    if (access->result)
        array_push(reader->arena, &native->results, logo_read(reader, access->result));
}

static bool has_pin(const LogoReader *reader, const RegisterUse *access) {
    int64_t bit = 0;
    return !expression_is_constant(access->bit, &bit) || pin_of(reader, access->port, bit);
}

static void access_computed(LogoReader *reader, RegisterUse *access, const Expression *address) {
    Block *outer = reader->block;
    for (int direction = 0; direction < 2; direction++) {
        access->is_direction = direction;
        for (access->port = 0; pin_of(reader, access->port, 0); access->port++) {
            if (!has_pin(reader, access))
                continue;
            Statement *test = logo_add_test(
                reader, logo_operate(
                            reader, OPERATOR_EQUAL, expression_copy(reader->program, address),
                            logo_number(reader, first_register(reader, direction) + access->port)));
            reader->block = &test->body;
            Expression *value = access_port(reader, access);
            if (value)
                logo_assign(reader, access->result, value);
            reader->block = &test->otherwise;
        }
    }
    access_native(reader, access);
    reader->block = outer;
}

static bool find_port(const LogoReader *reader, RegisterUse *access, int64_t address) {
    access->is_direction = address >= first_register(reader, true);
    int64_t port = address - first_register(reader, access->is_direction);
    access->port = (int)port;
    return port >= 0 && pin_of(reader, port, 0);
}

/* The first ports' addresses are also valid bit numbers, so only the name shows the mistake. */
static bool has_swapped_inputs(LogoReader *reader, const RegisterUse *access) {
    const char *word = span_text(reader->arena, access->bit->span);
    const Symbol *symbol = map_get(&reader->symbols, arena_lower(reader->arena, word));
    return symbol && !symbol->name && string_starts_with(arena_lower(reader->arena, word), "port");
}

static bool check_bit(LogoReader *reader, const RegisterUse *access, bool is_port) {
    int64_t bit = 0;
    if (!access->bit)
        return true;
    if (expression_is_constant(access->bit, &bit) && (bit < 0 || bit >= PORT_BITS))
        diagnostics_add(reader->diagnostics, "argument-range", access->bit->span,
                        "a register has bits 0 to %d, not %lld; the bit comes before the register",
                        PORT_BITS - 1, (long long)bit);
    else if (has_swapped_inputs(reader, access))
        diagnostics_add(reader->diagnostics, "argument-range", access->bit->span,
                        "this names a register, but the bit comes first");
    else if (is_port && !has_pin(reader, access))
        diagnostics_add(reader->diagnostics, "no-such-pin", access->bit->span,
                        "the port of %s has no pin %lld", pin_of(reader, access->port, 0)->name,
                        (long long)bit);
    else
        return true;
    return false;
}

static Expression *lower_register(LogoReader *reader, Call *call) {
    bool is_whole = string_ends_with(call->command->name, "-reg");
    int64_t number = 0;
    bool is_known = expression_is_constant(call->inputs[!is_whole], &number);
    for (size_t index = 0; index < COUNT_OF(call->inputs) && call->inputs[index]; index++)
        if (is_whole || !is_known || expression_reads_input(call->inputs[index]))
            call->inputs[index] = logo_reusable(reader, call->inputs[index]);
    RegisterUse access = {call, is_whole ? NULL : call->inputs[0],
                          .value = is_whole ? call->inputs[1] : NULL};
    bool is_port = is_known && find_port(reader, &access, number);
    call->has_failed = !check_bit(reader, &access, is_port);
    if (call->has_failed)
        return NULL;
    if (is_port)
        return access_port(reader, &access);
    if (logo_command(call->command)->reports)
        access.result = logo_temporary(reader, "content", is_whole ? TYPE_BYTE : TYPE_BIT);
    if (is_known)
        access_native(reader, &access);
    else
        access_computed(reader, &access, call->inputs[!is_whole]);
    return access.result ? logo_read(reader, access.result) : NULL;
}

static Expression *lower_ad(LogoReader *reader, Call *call) {
    ARRAY(const Pin *) channels = {0};
    array_each (pin, &reader->device->pins) {
        while (pin->analog_channel >= (int)channels.count)
            array_push(reader->arena, &channels, NULL);
        if (pin->analog_channel >= 0)
            channels.items[pin->analog_channel] = pin;
    }
    PinUse use = {.span = call->inputs[0]->span};
    int64_t channel = 0;
    if (!expression_is_constant(call->inputs[0], &channel)) {
        use.number =
            logo_operate(reader, OPERATOR_SUBTRACT, call->inputs[0], logo_number(reader, 1));
        use.choices = channels.items;
        use.choice_count = channels.count;
    } else if (channel >= 1 && channel <= (int64_t)channels.count) {
        use.fixed = channels.items[channel - 1];
    }
    call->has_failed = !use.fixed && !use.choice_count;
    if (call->has_failed)
        diagnostics_add(reader->diagnostics, "no-such-pin", use.span,
                        "analog inputs go from 1 to %zu", channels.count);
    Input input = {INPUT_ANALOG, use, .scale = logo_command(call->command)->full_scale};
    return expression_input(reader->program, TYPE_INT16, input);
}

const Primitive logo_register_primitives[] = {
    {"read-reg", lower_register},
    {"write-reg", lower_register},
    {"set-bit", lower_register},
    {"clear-bit", lower_register},
    {"flip-bit", lower_register},
    {"test-bit", lower_register},
    {"ad", lower_ad},
    {NULL, NULL},
};
