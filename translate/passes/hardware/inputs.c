/* The inputs that need no pin: the time, random numbers and the waiting key. */
#include "translate/passes/hardware/steps.h"

#include "program/units.h"

/* A clock with a longer tick cannot stand in for a finer one. */
enum { COARSEST_STAND_IN_US = 10000 };

static Expression *read_clock_in(Adapter *adapter, Unit unit) {
    uint8_t bits = (uint8_t)hardware_number(adapter->translation, "clock_bits");
    Input input = {.kind = INPUT_TIME, .unit = quantity_in(number(adapter, 1), unit)};
    return expression_input(adapter->program, (Type){bits, bits > TYPE_WORD.bits}, input);
}

Expression *clock_reading(Adapter *adapter, Unit *unit) {
    *unit = hardware_unit_for(adapter->translation, "clock_units_us", (Unit){1, INT32_MAX});
    return hardware_has_input(adapter->translation, "time") ? read_clock_in(adapter, *unit) : NULL;
}

static Expression *as_type(Adapter *adapter, Expression *value, Type type) {
    return type_contains(type, value->type)
               ? value
               : expression_unary(adapter->program, OPERATOR_CONVERT, type, value);
}

static void note_finest_unit(void *context, Expression **slot, Access access) {
    (void)access;
    Unit *finest = context;
    const Input *input = (*slot)->kind == EXPRESSION_INPUT ? (*slot)->input : NULL;
    if (input && input->kind == INPUT_TIME &&
        (!finest->numerator || unit_size(unit_of(input->unit)) < unit_size(*finest)))
        *finest = unit_of(input->unit);
}

/* The state is the unit of all readings, where the target can keep only one clock. */
static void prepare(Adapter *adapter) {
    if (!hardware_has_trait(adapter->translation, "one-clock"))
        return;
    adapter->state = arena_new(adapter->arena, Unit);
    array_each (statement, &adapter->all)
        statement_walk_expressions(*statement, note_finest_unit, adapter->state);
}

static Expression *adapt_time(Adapter *adapter, const Expression *reading) {
    Unit wanted = unit_of(reading->input->unit);
    const Unit *shared = adapter->state;
    Unit unit =
        hardware_unit_for(adapter->translation, "clock_units_us", shared ? *shared : wanted);
    bool is_coarser = unit_size(unit) > unit_size(wanted);
    if (!hardware_has_input(adapter->translation, "time") ||
        (is_coarser && unit_size(unit) > COARSEST_STAND_IN_US))
        return adapter_give_up(adapter, "%s has no clock that counts steps of %s",
                               adapter->target->title,
                               units_time_text(adapter->arena, unit_size(wanted)));
    Expression *ticks = read_clock_in(adapter, unit);
    Unit ratio = unit_ratio(unit, wanted);
    if (ratio.numerator != ratio.denominator || ticks->type.bits < reading->type.bits)
        adapter_remark(adapter,
                       "the time comes from a clock that ticks every %s and starts "
                       "again after %s",
                       units_time_text(adapter->arena, unit_size(unit)),
                       units_time_text(adapter->arena,
                                       unit_size(unit) * ((double)type_maximum(ticks->type) + 1)));
    return as_type(adapter, adapter_scale(adapter, ticks, ratio), reading->type);
}

static Expression *own_random(Adapter *adapter, int64_t bits) {
    Input input = {.kind = INPUT_RANDOM, .scale = ((int64_t)1 << bits) - 1};
    return expression_input(adapter->program, bits > TYPE_WORD.bits ? TYPE_INT32 : TYPE_WORD,
                            input);
}

/* A full-period generator of 16 bits, with a multiplier that keeps every product within 31. */
static Expression *computed_random(Adapter *adapter) {
    enum { MULTIPLIER = 25173, INCREMENT = 13849 };
    Variable *seed = adapter_variable(adapter, "seed", TYPE_WORD);
    adapter_assign(adapter, seed,
                   apply(adapter, apply_to(adapter, seed, OPERATOR_MULTIPLY, MULTIPLIER),
                         OPERATOR_ADD, INCREMENT));
    adapter_remark(adapter,
                   "%s has no random numbers, so these are computed: 15 bits each, and "
                   "the same on every run",
                   adapter->target->title);
    return adapter_settle(adapter, apply_to(adapter, seed, OPERATOR_DIVIDE, 2), "chance");
}

static Expression *adapt_random(Adapter *adapter, const Expression *reading) {
    int64_t bits = hardware_number(adapter->translation, "random_bits");
    int64_t scale = reading->input->scale, own_scale = ((int64_t)1 << bits) - 1;
    Expression *value = bits ? own_random(adapter, bits) : computed_random(adapter);
    if (bits && own_scale < scale)
        adapter_remark(adapter, "random numbers only go up to %lld", (long long)own_scale);
    if (scale < (bits ? own_scale : INT16_MAX))
        value = apply(adapter, value, OPERATOR_AND, scale);
    return as_type(adapter, value, reading->type);
}

static Expression *adapt_key(Adapter *adapter, Expression *reading) {
    int64_t wanted = reading->input->scale, own = hardware_number(adapter->translation, "no_key");
    if (wanted == own)
        return reading;
    Variable *key = variable_new_temporary(adapter->program, "key", TYPE_INT16);
    reading->input->scale = own;
    reading->type = own < 0 ? TYPE_INT16 : TYPE_BYTE;
    adapter_assign(adapter, key, reading);
    adapter_open_if(adapter, apply_to(adapter, key, OPERATOR_EQUAL, own));
    adapter_assign(adapter, key, number(adapter, wanted));
    adapter_close(adapter);
    if (!own)
        adapter_remark(adapter, "a byte of 0 cannot be told from none");
    return value_of(adapter, key);
}

static bool wants_input(const Translation *translation, const Input *input) {
    (void)translation;
    return input->kind == INPUT_TIME || input->kind == INPUT_RANDOM || input->kind == INPUT_KEY;
}

static Expression *adapt_input(Adapter *adapter, Expression *reading) {
    if (reading->input->kind == INPUT_TIME)
        return adapt_time(adapter, reading);
    return reading->input->kind == INPUT_RANDOM ? adapt_random(adapter, reading)
                                                : adapt_key(adapter, reading);
}

const HardwareStep input_step = {
    .wants_input = wants_input, .adapt_input = adapt_input, .prepare = prepare};
