/* What the rule files say of devices, for people and for scripts. */
#pragma once

#include "program/text.h"
#include "rules/rules.h"

#include <jansson.h>

/* A line for each. */
void device_sheet_list(Text *text, const DeviceList *devices);

/* Its clocks, limits and pins, with a drawing of a package that has two rows of legs. */
void device_sheet(Text *text, const Device *device);

/* "leg 6; input, output or analog", for one line of an editor. */
const char *device_sheet_pin(Arena *arena, const Pin *pin);

/* A new reference. */
json_t *device_sheet_json(Arena *arena, const DeviceList *devices);
