#include "translate/passes/hardware/hardware.h"

#include "translate/passes/hardware/steps.h"

/*
 * Each step says what it cannot keep in plainer terms, which later steps adapt in their turn: a
 * pulse becomes two writes and a delay, long before it is known which pin will send it.
 */
static const HardwareStep *const steps[] = {
    &led_step,     &foreign_step, &choice_step, &port_step,      &i2c_step,  &terminal_step,
    &receive_step, &stop_step,    &pulse_step,  &held_tone_step, &tone_step, &wave_step,
    &time_step,    &input_step,   &delay_step,  &pin_step,
};

void lower_hardware(Translation *translation) {
    for (size_t index = 0; index < COUNT_OF(steps); index++)
        adapter_run(translation, steps[index]);
    translation->program->device = translation->options.target;
    translation->program->clock_hz = translation->options.target->clock_hz;
}
