/* Inputs that need no pin: random numbers and the waiting key. */
#include "translate/passes/hardware/steps.h"

static Expression *own_random(Adapter *adapter, int64_t bits) {
    Input input = {.kind = INPUT_RANDOM, .scale = ((int64_t)1 << bits) - 1};
    return expression_input(adapter->program, bits > TYPE_WORD.bits ? TYPE_INT32 : TYPE_WORD,
                            input);
}

/* The formula of random_formula_next. */
static Expression *computed_random(Adapter *adapter) {
    enum { BYTE_VALUES = 256 };
    Variable *seed = adapter_variable(adapter, "seed", TYPE_WORD);
    adapter_assign(adapter, seed,
                   apply(adapter, apply_to(adapter, seed, OPERATOR_MULTIPLY, RANDOM_MULTIPLIER),
                         OPERATOR_ADD, RANDOM_INCREMENT));
    adapter_remark(adapter, "the random numbers come from a formula: 15 bits each, and the same on "
                            "every run");
    translation_allow(adapter->translation, ADAPTATION_RANDOM_FORMULA, 0);
    Expression *mixed =
        adapter_combine(adapter, apply_to(adapter, seed, OPERATOR_DIVIDE, BYTE_VALUES),
                        OPERATOR_ADD, value_of(adapter, seed));
    mixed->type = TYPE_WORD;
    return adapter_settle(adapter, apply(adapter, mixed, OPERATOR_DIVIDE, 2), "chance");
}

static Expression *adapt_random(Adapter *adapter, const Expression *reading) {
    int64_t bits = adapter->translation->hardware.random_bits;
    int64_t scale = reading->input->scale, own_scale = ((int64_t)1 << bits) - 1;
    Expression *value = bits ? own_random(adapter, bits) : computed_random(adapter);
    if (bits && own_scale < scale) {
        adapter_remark(adapter, "random numbers only go up to %lld", (long long)own_scale);
        translation_allow(adapter->translation, ADAPTATION_RANDOM_RANGE, own_scale);
    }
    if (scale < (bits ? own_scale : INT16_MAX))
        value = apply(adapter, value, OPERATOR_AND, scale);
    return adapter_convert(adapter, value, reading->type);
}

static Expression *adapt_key(Adapter *adapter, Expression *reading) {
    int64_t wanted = reading->input->scale, own = adapter->translation->hardware.no_key;
    if (wanted == own)
        return reading;
    Variable *key = variable_new_temporary(adapter->program, "key", TYPE_INT16);
    reading->input->scale = own;
    reading->type = own < 0 ? TYPE_INT16 : TYPE_BYTE;
    adapter_assign(adapter, key, reading);
    adapter_open_if(adapter, apply_to(adapter, key, OPERATOR_EQUAL, own));
    adapter_assign(adapter, key, number(adapter, wanted));
    adapter_close(adapter);
    if (!own) {
        adapter_remark(adapter, "a byte of 0 cannot be told from none");
        translation_allow(adapter->translation, ADAPTATION_NO_ZERO_BYTE, 0);
    }
    return value_of(adapter, key);
}

static bool wants_input(const Translation *translation, const Input *input) {
    (void)translation;
    return input->kind == INPUT_RANDOM || input->kind == INPUT_KEY;
}

static Expression *adapt_input(Adapter *adapter, Expression *reading) {
    return reading->input->kind == INPUT_RANDOM ? adapt_random(adapter, reading)
                                                : adapt_key(adapter, reading);
}

const HardwareStep input_step = {.wants_input = wants_input, .adapt_input = adapt_input};
