/* Pins that a variable chooses: a test of its number for each pin that it may stand for. */
#include "translate/passes/hardware/steps.h"

/* The numbers that a use may have, once they are wrapped to its list of pins. */
typedef struct {
    PinUse use;
    Expression *number;
    Range range;
} Choice;

/* Adds what is done with one pin. */
typedef void CaseWriter(Adapter *adapter, PinUse pin, const void *subject);

static Choice choice_of(Adapter *adapter, PinUse use) {
    int64_t count = (int64_t)use.choice_count;
    Choice choice = {use, use.number, adapter_range(adapter, use.number)};
    if (range_contains(range_of(0, count - 1), choice.range))
        return choice;
    if (choice.range.low < 0)
        choice.number = apply(adapter, apply(adapter, choice.number, OPERATOR_REMAINDER, count),
                              OPERATOR_ADD, count);
    choice.number = apply(adapter, choice.number, OPERATOR_REMAINDER, count);
    bool is_one_lap = choice.range.low >= 0 && choice.range.low / count == choice.range.high / count;
    choice.range = is_one_lap ? range_of(choice.range.low % count, choice.range.high % count)
                              : range_of(0, count - 1);
    return choice;
}

/* A pin that is only one of many is marked as of a port, and so is the last to be given a wire. */
static void add_cases(Adapter *adapter, const Choice *choice, const Expression *selector,
                      CaseWriter *write, const void *subject) {
    bool is_single = range_is_single(choice->range);
    adapter_open(adapter, adapter->output);
    for (int64_t index = choice->range.low; index <= choice->range.high; index++) {
        PinUse pin = {.fixed = choice->use.choices[index],
                      .span = choice->use.span,
                      .is_of_port = !is_single};
        if (pin.fixed && is_single) {
            write(adapter, pin, subject);
        } else if (pin.fixed) {
            Statement *test = adapter_open_if(
                adapter, apply(adapter, again(adapter, selector), OPERATOR_EQUAL, index));
            write(adapter, pin, subject);
            adapter_close(adapter);
            adapter_else(adapter, test);
        }
    }
    adapter_close(adapter);
}

static const char *key_of(Adapter *adapter, const Choice *choice) {
    Text key = text_start(adapter->arena);
    text_format(&key, "%lld", (long long)choice->range.low);
    for (int64_t index = choice->range.low; index <= choice->range.high; index++) {
        const Pin *pin = choice->use.choices[index];
        text_format(&key, " %s", pin ? pin->name : "");
    }
    return key.bytes;
}

static void repeat_statement(Adapter *adapter, PinUse pin, const void *subject) {
    Statement *copy = adapter_keep(adapter, statement_copy(adapter->program, subject));
    copy->pin = pin;
    copy->comments_before = (StringList){0};
    copy->comment = NULL;
    copy->is_continuation = true;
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

static void adapt(Adapter *adapter, Statement *statement) {
    Choice choice = choice_of(adapter, statement->pin);
    const char *name = helper_name(statement->kind);
    if (!name || range_is_single(choice.range)) {
        add_cases(adapter, &choice, adapter_settle(adapter, choice.number, "pin_number"),
                  repeat_statement, statement);
        return;
    }
    Label *helper = NULL;
    if (adapter_open_helper(adapter, &helper, name, key_of(adapter, &choice),
                            "Finds a pin by the number that it had")) {
        Variable *which = adapter_parameter(adapter, helper, "which", TYPE_BYTE);
        Statement *model = statement_derive(adapter->program, statement->kind, statement);
        if (statement->value)
            model->value =
                value_of(adapter, adapter_parameter(adapter, helper, "level", TYPE_INT32));
        add_cases(adapter, &choice, value_of(adapter, which), repeat_statement, model);
        adapter_close(adapter);
    }
    adapter_call(adapter, helper, choice.number, statement->value);
}

static bool wants_input(const Translation *translation, const Input *input) {
    (void)translation;
    return !input->pin.fixed && input->pin.number;
}

typedef struct {
    const Expression *reading;
    Variable *result;
} Reading;

static void repeat_reading(Adapter *adapter, PinUse pin, const void *subject) {
    const Reading *model = subject;
    Expression *reading = again(adapter, model->reading);
    reading->input->pin = pin;
    adapter_assign(adapter, model->result, reading);
}

static Expression *adapt_input(Adapter *adapter, Expression *reading) {
    Choice choice = choice_of(adapter, reading->input->pin);
    Reading model = {reading, variable_new_temporary(adapter->program, "reading", reading->type)};
    adapter_assign(adapter, model.result, number(adapter, 0));
    add_cases(adapter, &choice, adapter_settle(adapter, choice.number, "pin_number"),
              repeat_reading, &model);
    return value_of(adapter, model.result);
}

const HardwareStep choice_step = {wants, adapt, wants_input, adapt_input, NULL, 0};
