/* Pin operands, and the variables that stand for pins and whole ports. */
#include "frontend/picaxe/lower/lowering.h"

/* A pin number in a variable is taken modulo the power of two that holds every pin. */
static void list_choices(Lowering *lowering, PicaxePinRole role) {
    size_t count = PICAXE_PORT_WIDTH;
    array_each (pin, &lowering->device->pins)
        while ((int)count <= (role == PICAXE_CHANNEL ? pin->analog_channel : pin->number))
            count *= 2;
    lowering->choice_counts[role] = count;
    lowering->choices[role] = arena_new_many(lowering->arena, const Pin *, count);
    for (size_t number = 0; number < count; number++)
        lowering->choices[role][number] =
            picaxe_numbered_pin(lowering->device, role, (int64_t)number);
}

PinUse lower_pin(Lowering *lowering, const PicaxeOperand *operand) {
    PinUse pin = {.fixed = operand->pin, .span = operand->span};
    if (operand->kind == PICAXE_CONSTANT && !operand->pin) {
        static const Pin *const no_pin[] = {NULL};
        return (PinUse){.number = lower_value(lowering, operand),
                        .choices = no_pin,
                        .choice_count = 1,
                        .span = operand->span};
    }
    if (operand->kind == PICAXE_CONSTANT) {
        pin.name = operand->symbol ? operand->symbol->name : NULL;
        return pin;
    }
    if (!lowering->choices[operand->pin_role])
        list_choices(lowering, operand->pin_role);
    pin.number = lower_value(lowering, operand);
    pin.choices = lowering->choices[operand->pin_role];
    pin.choice_count = lowering->choice_counts[operand->pin_role];
    return pin;
}

PinUse lower_named_pin(Lowering *lowering) {
    return lower_pin(lowering, lower_operand(lowering, "pin"));
}

PinUse lower_pin_again(Lowering *lowering, PinUse pin) {
    pin.number = expression_copy(lowering->program, pin.number);
    return pin;
}

Expression *lower_pin_input(Lowering *lowering, InputKind kind, PinUse pin) {
    Expression *input =
        expression_input(lowering->program, TYPE_BIT, (Input){.kind = kind, .pin = pin});
    input->span = pin.span;
    return input;
}

Statement *lower_pin_statement(Lowering *lowering, StatementKind kind, PinUse pin,
                               Expression *value) {
    Statement *statement = lower_add(lowering, kind);
    statement->pin = pin;
    statement->value = value;
    return statement;
}

Expression *lower_port_value(Lowering *lowering, InputKind kind, const char *port, int64_t mask,
                             Span span) {
    unsigned needs = kind == INPUT_PIN_LEVEL ? PIN_INPUT : PIN_OUTPUT;
    Expression *value = NULL;
    for (int bit = 0; bit < PICAXE_PORT_WIDTH; bit++) {
        const Pin *pin = mask >> bit & 1 ? picaxe_port_pin(lowering->device, port, bit) : NULL;
        if (!pin || !(pin->capabilities & needs))
            continue;
        PinUse use = {.fixed = pin, .span = span, .is_of_port = true};
        Expression *term =
            lower_fold(lowering, OPERATOR_MULTIPLY, lower_pin_input(lowering, kind, use), 1 << bit);
        value = value ? lower_operation(lowering, OPERATOR_ADD, value, term) : term;
    }
    return value ? value : lower_number(lowering, 0);
}

static PinUse single_pin(const PicaxeOperand *variable, const Pin *pin) {
    return (PinUse){.fixed = pin,
                    .span = variable->span,
                    .name = variable->symbol ? variable->symbol->name : NULL};
}

Expression *lower_port_load(Lowering *lowering, const PicaxeOperand *variable) {
    const PicaxeBuiltin *builtin = variable->builtin;
    const char *port = picaxe_condition_port(lowering->source);
    if (!port)
        port = picaxe_variable_port(builtin, false);
    InputKind kind = builtin->kind == BUILTIN_PINS      ? INPUT_PIN_LEVEL
                     : builtin->kind == BUILTIN_OUTPUTS ? INPUT_PIN_LATCH
                                                        : INPUT_PIN_DIRECTION;
    if (!port)
        return lower_number(lowering, 0);
    if (builtin->numbers[0] < 0)
        return lower_port_value(lowering, kind, port, UINT8_MAX, variable->span);
    const Pin *pin = picaxe_port_pin(lowering->device, port, builtin->numbers[0]);
    if (!pin)
        pin = picaxe_variable_pin(lowering->device, builtin, false);
    return pin ? lower_pin_input(lowering, kind, single_pin(variable, pin))
               : lower_number(lowering, 0);
}

Expression *lower_bit_of(Lowering *lowering, const Expression *value, int64_t bit) {
    if (value->kind == EXPRESSION_NUMBER)
        return lower_number(lowering, value->number >> bit & 1);
    return lower_fold(lowering, OPERATOR_AND, expression_copy(lowering->program, value), 1 << bit);
}

void lower_port_store(Lowering *lowering, const PicaxeOperand *variable, Expression *value) {
    const PicaxeBuiltin *builtin = variable->builtin;
    bool sets_direction = builtin->kind == BUILTIN_DIRECTIONS;
    StatementKind kind = sets_direction ? STATEMENT_PIN_DIRECTION : STATEMENT_PIN_LATCH;
    if (builtin->numbers[0] >= 0) {
        const Pin *pin = picaxe_variable_pin(lowering->device, builtin, true);
        if (pin)
            lower_pin_statement(lowering, kind, single_pin(variable, pin),
                                value->type.bits == 1 ? value : lower_bit_of(lowering, value, 0));
        return;
    }
    const char *port = picaxe_variable_port(builtin, true);
    value = lower_keep(lowering, value);
    for (int bit = 0; port && bit < PICAXE_PORT_WIDTH; bit++) {
        const Pin *pin = picaxe_port_pin(lowering->device, port, bit);
        if (pin && pin->capabilities & PIN_OUTPUT &&
            (!sets_direction || pin->capabilities & PIN_INPUT))
            lower_pin_statement(lowering, kind,
                                (PinUse){.fixed = pin, .span = variable->span, .is_of_port = true},
                                lower_bit_of(lowering, value, bit));
    }
}
