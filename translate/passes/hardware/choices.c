/* Replaces a pin that is chosen at run time with a test of its number for each possible pin. */
#include "translate/passes/hardware/steps.h"

enum { SET_SIZE = 64 };

typedef struct {
    PinUse use;
    Expression *number; /* modulo the number of choices */
    NumberList indexes; /* the possible values of `number` that name a pin */
    bool is_single;     /* `number` has only one possible value */
} PinChoice;

/* Appends the statements for one possible pin. */
typedef void CaseWriter(Rewriter *rewriter, PinUse pin, const void *original);

static bool may_choose(Range range, uint64_t values, int64_t index, int64_t count) {
    if (values == UINT64_MAX)
        return ((index - range.low) % count + count) % count <= range.high - range.low;
    for (; index < SET_SIZE; index += count)
        if (values >> index & 1 && range_has(range, index))
            return true;
    return false;
}

static PinChoice choice_of(Rewriter *rewriter, PinUse use) {
    int64_t count = (int64_t)use.choice_count, possible = 0;
    Range range = range_or_type(rewriter, use.number);
    uint64_t values =
        use.number->kind == EXPRESSION_VARIABLE
            ? flow_small_values(rewriter->flow, rewriter->statement, use.number->variable)
            : UINT64_MAX;
    PinChoice choice = {.use = use, .number = use.number};
    for (int64_t index = 0; index < count; index++) {
        if (!may_choose(range, values, index, count))
            continue;
        possible++;
        if (use.choices[index])
            array_push(rewriter->arena, &choice.indexes, index);
    }
    choice.is_single = possible == 1;
    if (range.low < 0)
        choice.number = apply(rewriter, apply(rewriter, choice.number, OPERATOR_REMAINDER, count),
                              OPERATOR_ADD, count);
    if (range.low < 0 || (range.high >= count && (count >= SET_SIZE || values >> count)))
        choice.number = apply(rewriter, choice.number, OPERATOR_REMAINDER, count);
    return choice;
}

/* A pin that is one of several is marked `is_of_port`, so that match.c assigns it last. */
static void add_cases(Rewriter *rewriter, const PinChoice *choice, const Expression *selector,
                      CaseWriter *write, const void *original) {
    Builder rest = rewriter->out;
    array_each (index, &choice->indexes) {
        PinUse pin = {.fixed = choice->use.choices[*index],
                      .span = choice->use.span,
                      .is_of_port = !choice->is_single};
        Builder then = choice->is_single
                           ? rest
                           : build_case(&rest, apply(rewriter, rewriter_copy(rewriter, selector),
                                                     OPERATOR_EQUAL, *index));
        rewriter_open(rewriter, then.output);
        write(rewriter, pin, original);
        rewriter_close(rewriter);
    }
}

static const char *key_of(Rewriter *rewriter, const PinChoice *choice) {
    Text key = text_start(rewriter->arena);
    array_each (index, &choice->indexes)
        text_format(&key, "%lld %s ", (long long)*index, choice->use.choices[*index]->name);
    return key.bytes;
}

static void repeat_statement(Rewriter *rewriter, PinUse pin, const void *original) {
    build_copy(rewriter->out, original)->pin = pin;
}

static const char *helper_name(StatementKind kind) {
    switch (kind) {
    case STATEMENT_PIN_WRITE:
        return "set_pin";
    case STATEMENT_PIN_TOGGLE:
        return "toggle_pin";
    case STATEMENT_PIN_LATCH:
        return "latch_pin";
    default:
        return NULL;
    }
}

static bool wants(const Translation *translation, const Statement *statement) {
    (void)translation;
    return !statement->pin.fixed && statement->pin.number;
}

static void adapt(Rewriter *rewriter, Statement *statement) {
    PinChoice choice = choice_of(rewriter, statement->pin);
    const char *name = helper_name(statement->kind);
    if (!name || choice.indexes.count <= 1) {
        add_cases(rewriter, &choice, rewriter_settle_as(rewriter, choice.number, "pin_number"),
                  repeat_statement, statement);
        return;
    }
    Label *helper = NULL;
    if (rewriter_open_helper(rewriter, &helper, name, key_of(rewriter, &choice),
                             "Finds a pin by the number that it had")) {
        Variable *which = rewriter_parameter(rewriter, helper, "which", TYPE_BYTE);
        Statement *model = statement_derive(rewriter->program, statement->kind, statement);
        if (statement->value)
            model->value =
                rewriter_read(rewriter, rewriter_parameter(rewriter, helper, "level", TYPE_INT32));
        add_cases(rewriter, &choice, rewriter_read(rewriter, which), repeat_statement, model);
        rewriter_close(rewriter);
    }
    build_call_with_two(rewriter->out, helper, choice.number, statement->value);
}

static bool wants_input(const Translation *translation, const Input *input) {
    (void)translation;
    return !input->pin.fixed && input->pin.number;
}

typedef struct {
    const Expression *reading;
    Variable *result;
} ReadingCase;

static void repeat_reading(Rewriter *rewriter, PinUse pin, const void *original) {
    const ReadingCase *model = original;
    Expression *reading = rewriter_copy(rewriter, model->reading);
    reading->input->pin = pin;
    build_assign(rewriter->out, model->result, reading);
}

static Expression *adapt_input(Rewriter *rewriter, Expression *reading) {
    PinChoice choice = choice_of(rewriter, reading->input->pin);
    ReadingCase model = {reading,
                         variable_new_temporary(rewriter->program, "reading", reading->type)};
    build_set(rewriter->out, model.result, 0);
    add_cases(rewriter, &choice, rewriter_settle_as(rewriter, choice.number, "pin_number"),
              repeat_reading, &model);
    return rewriter_read(rewriter, model.result);
}

const HardwareStep choice_step = {wants, adapt, wants_input, .adapt_input = adapt_input};
