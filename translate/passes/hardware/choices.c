/* Pins that a variable chooses: a test of its number for each pin that it may stand for. */
#include "translate/passes/hardware/steps.h"

enum { SET_SIZE = 64 };

typedef struct {
    PinUse use;
    Expression *number; /* wrapped to the list of pins */
    NumberList indexes; /* that it may have, and that stand for a pin */
    bool is_sure;       /* it has just one */
} Choice;

/* Adds what is done with one pin. */
typedef void CaseWriter(Adapter *adapter, PinUse pin, const void *subject);

static bool may_choose(Range range, uint64_t values, int64_t index, int64_t count) {
    if (values == UINT64_MAX)
        return ((index - range.low) % count + count) % count <= range.high - range.low;
    for (; index < SET_SIZE; index += count)
        if (values >> index & 1 && range_has(range, index))
            return true;
    return false;
}

static Choice choice_of(Adapter *adapter, PinUse use) {
    int64_t count = (int64_t)use.choice_count, possible = 0;
    Range range = adapter_range(adapter, use.number);
    uint64_t values =
        use.number->kind == EXPRESSION_VARIABLE
            ? flow_small_values(adapter->flow, adapter->statement, use.number->variable)
            : UINT64_MAX;
    Choice choice = {.use = use, .number = use.number};
    for (int64_t index = 0; index < count; index++) {
        if (!may_choose(range, values, index, count))
            continue;
        possible++;
        if (use.choices[index])
            array_push(adapter->arena, &choice.indexes, index);
    }
    choice.is_sure = possible == 1;
    if (range.low < 0)
        choice.number = apply(adapter, apply(adapter, choice.number, OPERATOR_REMAINDER, count),
                              OPERATOR_ADD, count);
    if (range.low < 0 || (range.high >= count && (count >= SET_SIZE || values >> count)))
        choice.number = apply(adapter, choice.number, OPERATOR_REMAINDER, count);
    return choice;
}

/* A pin that is only one of many is marked as of a port, and so is the last to be given a wire. */
static void add_cases(Adapter *adapter, const Choice *choice, const Expression *selector,
                      CaseWriter *write, const void *subject) {
    adapter_open(adapter, adapter->output);
    array_each (index, &choice->indexes) {
        PinUse pin = {.fixed = choice->use.choices[*index],
                      .span = choice->use.span,
                      .is_of_port = !choice->is_sure};
        if (choice->is_sure) {
            write(adapter, pin, subject);
            continue;
        }
        Statement *test = adapter_open_if(
            adapter, apply(adapter, again(adapter, selector), OPERATOR_EQUAL, *index));
        write(adapter, pin, subject);
        adapter_close(adapter);
        adapter_else(adapter, test);
    }
    adapter_close(adapter);
}

static const char *key_of(Adapter *adapter, const Choice *choice) {
    Text key = text_start(adapter->arena);
    array_each (index, &choice->indexes)
        text_format(&key, "%lld %s ", (long long)*index, choice->use.choices[*index]->name);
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
    if (!name || choice.indexes.count <= 1) {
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

const HardwareStep choice_step = {wants, adapt, wants_input, .adapt_input = adapt_input};
