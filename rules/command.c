#include "rules/command.h"

const void *command_record(const Command *command, const RecordShape *shape, const Device *device) {
    return record_cached(command->cache, shape, device ? &device->tags : NULL);
}

bool command_is_on(const Command *command, const Device *device) {
    return device_is_among(device, &command->parts);
}

NumberList command_clocks(const Command *command, const Device *device) {
    return ((const CommandClocks *)command_record(command, shape_of_CommandClocks(), device))
        ->clocks;
}

bool command_works_at(const Command *command, const Device *device, uint32_t clock_hz) {
    NumberList clocks = command_clocks(command, device);
    array_each (clock, &clocks)
        if (*clock == clock_hz)
            return true;
    return !clocks.count;
}

bool command_has_trait(const Command *command, const char *trait) {
    return string_list_has(&command->traits, trait);
}
