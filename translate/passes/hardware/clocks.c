/*
 * Frees times and rates from the clock. Where a statement always runs at one clock, its unit is
 * scaled. Where it may run at several, a variable says how much slower than the fastest it now is.
 */
#include "translate/passes/hardware/hardware.h"
#include "translate/passes/hardware/steps.h"

typedef struct {
    int64_t base_hz; /* a multiple of every clock that the program uses */
    Variable *slowdown;
    uint32_t port_clock_hz; /* of all transfers through a hardware serial port; 0 if they differ */
} Clocks;

static bool follows_clock(Quantity quantity) {
    return quantity.count && quantity.clock_hz;
}

static bool has_console_rate(const Statement *statement) {
    return statement->rate.count && statement_uses_channel(statement, CHANNEL_CONSOLE);
}

static bool is_clocked(const Statement *statement) {
    return follows_clock(statement->time) || follows_clock(statement->width) ||
           (follows_clock(statement->rate) && !has_console_rate(statement));
}

static bool wants(const Translation *translation, const Statement *statement) {
    (void)translation;
    return statement->kind == STATEMENT_SET_CLOCK || is_clocked(statement) ||
           has_console_rate(statement);
}

static bool is_port_transfer(const Statement *statement) {
    return statement_uses_channel(statement, CHANNEL_SERIAL) &&
           statement->kind != STATEMENT_SET_UP && !statement->rate.count;
}

/* A port's divider stays as it was set, so its rate is that at the clock of its transfers. */
static uint32_t clock_of(const Adapter *adapter, const Statement *statement) {
    const Clocks *clocks = adapter->state;
    if (statement->kind == STATEMENT_SET_UP && clocks->port_clock_hz &&
        statement_uses_channel(statement, CHANNEL_SERIAL))
        return clocks->port_clock_hz;
    return flow_clock_at(adapter->flow, statement);
}

static void prepare(Adapter *adapter) {
    Clocks *clocks = adapter->state = arena_new(adapter->arena, Clocks);
    clocks->base_hz = adapter->program->clock_hz;
    bool is_first = true;
    array_each (statement, &adapter->all) {
        int64_t hertz = 0;
        if ((*statement)->kind == STATEMENT_SET_CLOCK &&
            expression_is_constant((*statement)->value, &hertz))
            clocks->base_hz *= hertz / greatest_common_divisor(clocks->base_hz, hertz);
        if (is_port_transfer(*statement) && flow_is_reachable(adapter->flow, *statement)) {
            uint32_t own = flow_clock_at(adapter->flow, *statement);
            clocks->port_clock_hz = is_first || own == clocks->port_clock_hz ? own : 0;
            is_first = false;
        }
    }
    array_each (statement, &adapter->all) {
        if (!clocks->slowdown && is_clocked(*statement) && !clock_of(adapter, *statement)) {
            clocks->slowdown = adapter_variable(adapter, "slowdown", TYPE_WORD);
            adapter_assign(adapter, clocks->slowdown,
                           number(adapter, clocks->base_hz / adapter->program->clock_hz));
        }
    }
}

static void set_unit(Quantity *quantity, Unit speedup, bool is_rate) {
    Unit divisor = is_rate ? (Unit){speedup.denominator, speedup.numerator} : speedup;
    *quantity = quantity_in(quantity->count, unit_ratio(unit_of(*quantity), divisor));
}

static void resolve(Adapter *adapter, Quantity *quantity, bool is_rate) {
    const Clocks *clocks = adapter->state;
    if (!follows_clock(*quantity))
        return;
    uint32_t hertz = clock_of(adapter, adapter->statement);
    set_unit(quantity, (Unit){hertz ? hertz : clocks->base_hz, quantity->clock_hz}, is_rate);
    if (hertz)
        return;
    if (is_rate)
        *quantity = quantity_of(adapter_count_in(adapter, *quantity, WHOLE(1)), 1, 1);
    quantity->count =
        adapter_combine(adapter, quantity->count, is_rate ? OPERATOR_DIVIDE : OPERATOR_MULTIPLY,
                        value_of(adapter, clocks->slowdown));
}

static void change_clock(Adapter *adapter, const Statement *statement) {
    const Clocks *clocks = adapter->state;
    int64_t hertz = 0;
    expression_is_constant(statement->value, &hertz);
    if (clocks->slowdown && hertz)
        adapter_assign(adapter, clocks->slowdown, number(adapter, clocks->base_hz / hertz));
    if (flow_clock_at(adapter->flow, statement) != hertz &&
        flow_running_at(adapter->flow, statement).count)
        adapter_remark(adapter,
                       "what runs in the background keeps its speed; on the %s it "
                       "changes with the clock",
                       adapter->translation->source_device->title);
}

static void adapt(Adapter *adapter, Statement *statement) {
    if (statement->kind == STATEMENT_SET_CLOCK) {
        change_clock(adapter, statement);
        return;
    }
    if (has_console_rate(statement))
        statement->rate = (Quantity){0};
    resolve(adapter, &statement->time, false);
    resolve(adapter, &statement->width, false);
    resolve(adapter, &statement->rate, true);
    adapter_keep(adapter, statement);
}

static bool wants_input(const Translation *translation, const Input *input) {
    (void)translation;
    return input->kind == INPUT_TIME && input->unit.clock_hz;
}

static Expression *adapt_input(Adapter *adapter, Expression *reading) {
    NumberList all = flow_clocks_at(adapter->flow, adapter->statement);
    Quantity *unit = &reading->input->unit;
    int64_t hertz = all.count ? array_last(&all) : adapter->program->clock_hz;
    if (all.count > 1)
        adapter_remark(adapter, "the timer always counts as it did at the fastest clock");
    set_unit(unit, (Unit){hertz, unit->clock_hz}, false);
    return reading;
}

void resolve_clocks(Translation *translation) {
    static const HardwareStep step = {wants,       adapt,   wants_input,
                                      adapt_input, prepare, .analyses = FLOW_CLOCKS | FLOW_PINS};
    adapter_run(translation, &step);
}
