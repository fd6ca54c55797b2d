#include "translate/passes/hardware/hardware.h"

void resolve_clocks(Translation *translation) {
    (void)translation;
}

void lower_hardware(Translation *translation) {
    (void)translation;
}
