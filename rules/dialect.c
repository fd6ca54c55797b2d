#include "rules/dialect.h"

Hardware device_hardware(Arena *arena, const Device *device) {
    Hardware hardware;
    record_read(arena, shape_of_Hardware(), device->dialect->hardware, &device->tags, &hardware);
    return hardware;
}
