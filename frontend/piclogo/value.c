/* PIC Logo's prefix arithmetic, its random numbers and its clock. */
#include "frontend/piclogo/reader.h"

static Expression *low_byte_of(LogoReader *reader, Expression *value) {
    return logo_operate(reader, OPERATOR_AND, value, logo_number(reader, UINT8_MAX));
}

static Expression *lower_lowbyte(LogoReader *reader, Call *call) {
    return low_byte_of(reader, call->inputs[0]);
}

static Expression *lower_highbyte(LogoReader *reader, Call *call) {
    return low_byte_of(reader, logo_operate(reader, OPERATOR_SHIFT_RIGHT, call->inputs[0],
                                            logo_number(reader, 8)));
}

static Expression *lower_not(LogoReader *reader, Call *call) {
    return expression_test(reader->program, OPERATOR_LOGICAL_NOT, call->inputs[0], NULL);
}

static Expression *lower_lsh(LogoReader *reader, Call *call) {
    Program *program = reader->program;
    int64_t bits = 0;
    if (expression_is_constant(call->inputs[1], &bits))
        return logo_operate(reader, bits < 0 ? OPERATOR_SHIFT_RIGHT : OPERATOR_SHIFT_LEFT,
                            call->inputs[0],
                            bits < 0 ? expression_number(program, -bits) : call->inputs[1]);
    Expression *value = logo_reusable(reader, call->inputs[0]);
    Expression *distance = logo_reusable(reader, call->inputs[1]);
    Variable *shifted = logo_temporary(reader, "shifted", TYPE_INT16);
    Block *outer = reader->block;
    Statement *test = logo_add_test(reader, logo_operate(reader, OPERATOR_LESS,
                                                         expression_copy(program, distance),
                                                         logo_number(reader, 0)));
    reader->block = &test->body;
    logo_assign(reader, shifted,
                logo_operate(reader, OPERATOR_SHIFT_RIGHT, expression_copy(program, value),
                             logo_operate(reader, OPERATOR_NEGATE,
                                          expression_copy(program, distance), NULL)));
    reader->block = &test->otherwise;
    logo_assign(reader, shifted, logo_operate(reader, OPERATOR_SHIFT_LEFT, value, distance));
    reader->block = outer;
    return logo_read(reader, shifted);
}

static Expression *lower_random(LogoReader *reader, Call *call) {
    (void)call;
    return expression_input(reader->program, TYPE_INT16,
                            (Input){.kind = INPUT_RANDOM, .scale = INT16_MAX});
}

static Expression *lower_ignore(LogoReader *reader, Call *call) {
    Expression *value = call->inputs[0];
    Statement *last = reader->block->count ? array_last(reader->block) : NULL;
    if (last && last->kind == STATEMENT_CALL && last->target && value->variable &&
        last->target->variable == value->variable)
        last->target = NULL;
    else if (expression_reads_input(value))
        logo_reusable(reader, value);
    return NULL;
}

static Expression *milliseconds(LogoReader *reader) {
    Quantity unit = quantity_of(logo_number(reader, 1), 1000, 1);
    return expression_input(reader->program, TYPE_WORD, (Input){.kind = INPUT_TIME, .unit = unit});
}

static Variable *timer_start(LogoReader *reader) {
    return logo_hidden(reader, "timer_start", TYPE_WORD);
}

static Expression *lower_timer(LogoReader *reader, Call *call) {
    (void)call;
    Expression *since =
        expression_binary(reader->program, OPERATOR_SUBTRACT, TYPE_WORD, milliseconds(reader),
                          logo_read(reader, timer_start(reader)));
    return logo_operate(reader, OPERATOR_AND, since, logo_number(reader, INT16_MAX));
}

static Expression *lower_resett(LogoReader *reader, Call *call) {
    (void)call;
    if (reader->reads_timer)
        logo_assign(reader, timer_start(reader), milliseconds(reader));
    return NULL;
}

static Expression *lower_wait(LogoReader *reader, Call *call) {
    logo_add(reader, STATEMENT_DELAY)->time = quantity_of(call->inputs[0], 100000, 1);
    return NULL;
}

static Expression *lower_mwait(LogoReader *reader, Call *call) {
    Expression *length =
        reader->reads_timer ? logo_reusable(reader, call->inputs[0]) : call->inputs[0];
    lower_resett(reader, call);
    logo_add(reader, STATEMENT_DELAY)->time = quantity_of(length, 1000, 1);
    return NULL;
}

const Primitive logo_value_primitives[] = {
    {"lowbyte", lower_lowbyte},
    {"highbyte", lower_highbyte},
    {"not", lower_not},
    {"lsh", lower_lsh},
    {"random", lower_random},
    {"ignore", lower_ignore},
    {"timer", lower_timer},
    {"resett", lower_resett},
    {"wait", lower_wait},
    {"mwait", lower_mwait},
    {NULL, NULL},
};
