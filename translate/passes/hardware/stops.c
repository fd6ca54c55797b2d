/* Sleep and the end of the program, which both stop PWM, servo pulses and tones. */
#include "translate/passes/hardware/steps.h"

static bool wants(const Translation *translation, const Statement *statement) {
    if (statement->kind == STATEMENT_SLEEP)
        return !target_has_statement(translation, STATEMENT_SLEEP);
    return statement->kind == STATEMENT_END &&
           hardware_has_trait(translation, TRAIT_WAVES_OUTLAST_END);
}

static void stop_waves(Adapter *adapter, const Statement *statement) {
    Block running = flow_running_at(adapter->flow, statement);
    Map stopped = {0};
    array_each (item, &running) {
        const Pin *pin = (*item)->pin.fixed;
        if (!pin || map_get_pointer(&stopped, pin))
            continue;
        map_put_pointer(adapter->arena, &stopped, pin, pin);
        adapter_on_pin(adapter, STATEMENT_PIN_STOP, (*item)->pin, NULL);
    }
}

static void adapt(Adapter *adapter, Statement *statement) {
    stop_waves(adapter, statement);
    if (statement->kind == STATEMENT_SLEEP) {
        statement->kind = STATEMENT_DELAY;
        adapter_remark(adapter, "%s waits as long, but does not save power",
                       adapter->target->title);
    }
    adapter_keep(adapter, statement);
}

const HardwareStep stop_step = {.wants = wants, .adapt = adapt, .analyses = FLOW_PINS};
