/* Adapts the inputs that need no pin: random numbers and the pending key. */
#include "translate/passes/hardware/steps.h"

static Expression *target_random(Rewriter *rewriter, int64_t bits) {
    Input input = {.kind = INPUT_RANDOM, .scale = ((int64_t)1 << bits) - 1};
    return expression_input(rewriter->program, bits > TYPE_WORD.bits ? TYPE_INT32 : TYPE_WORD,
                            input);
}

/* Must match random_formula_next in compare/adaptation.c. */
static Expression *computed_random(Rewriter *rewriter) {
    Variable *seed = rewriter_variable(rewriter, "seed", TYPE_WORD);
    EMIT32(rewriter, "$0 = $0 * $1 + $2;", seed, RANDOM_MULTIPLIER, RANDOM_INCREMENT);
    rewriter_remark(rewriter,
                    "the random numbers come from a formula: 15 bits each, and the same on "
                    "every run");
    translation_allow(rewriter->translation, ADAPTATION_RANDOM_FORMULA, 0);
    Expression *mixed = VALUE32(rewriter, "$0 / 256 + $0", seed);
    mixed->type = TYPE_WORD;
    return rewriter_settle_as(rewriter, apply(rewriter, mixed, OPERATOR_DIVIDE, 2), "chance");
}

static Expression *adapt_random(Rewriter *rewriter, const Expression *reading) {
    int64_t bits = rewriter->translation->hardware.random_bits;
    int64_t scale = reading->input->scale, target_scale = ((int64_t)1 << bits) - 1;
    Expression *value = bits ? target_random(rewriter, bits) : computed_random(rewriter);
    if (bits && target_scale < scale) {
        rewriter_remark(rewriter, "random numbers only go up to %lld", (long long)target_scale);
        translation_allow(rewriter->translation, ADAPTATION_RANDOM_RANGE, target_scale);
    }
    if (scale < (bits ? target_scale : INT16_MAX))
        value = apply(rewriter, value, OPERATOR_AND, scale);
    return convert_to(rewriter, value, reading->type);
}

static Expression *adapt_key(Rewriter *rewriter, Expression *reading) {
    int64_t wanted = reading->input->scale, target_no_key = rewriter->translation->hardware.no_key;
    if (wanted == target_no_key)
        return reading;
    Variable *key = variable_new_temporary(rewriter->program, "key", TYPE_INT16);
    reading->input->scale = target_no_key;
    reading->type = target_no_key < 0 ? TYPE_INT16 : TYPE_BYTE;
    build_assign(rewriter->out, key, reading);
    EMIT32(rewriter, "if $0 == $1 { $0 = $2; }", key, target_no_key, wanted);
    if (!target_no_key) {
        rewriter_remark(rewriter, "a byte of 0 cannot be told from none");
        translation_allow(rewriter->translation, ADAPTATION_NO_ZERO_BYTE, 0);
    }
    return rewriter_read(rewriter, key);
}

static Expression *adapt_input(Rewriter *rewriter, Expression *reading) {
    return reading->input->kind == INPUT_RANDOM ? adapt_random(rewriter, reading)
                                                : adapt_key(rewriter, reading);
}

const HardwareStep input_step = {.inputs = 1 << INPUT_RANDOM | 1 << INPUT_KEY,
                                 .adapt_input = adapt_input};
