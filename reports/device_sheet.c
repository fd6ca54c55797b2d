#include "reports/device_sheet.h"

#include "program/units.h"
#include "reports/json.h"
#include "rules/value.h"

#include <string.h>

enum { MOST_DRAWN_LEGS = 64 };

static int wider(int width, const char *string) {
    return (int)strlen(string) > width ? (int)strlen(string) : width;
}

static void end_line(Text *text) {
    while (text->length > 0 && text->bytes[text->length - 1] == ' ')
        text_truncate(text, text->length - 1);
    text_add(text, "\n");
}

void device_sheet_list(Text *text, const DeviceList *devices) {
    int width = 0;
    array_each (device, devices)
        width = wider(width, (*device)->name);
    text_format(text, "%-*s  %-9s  %8s  %7s\n", width, "device", "dialect", "clock", "program");
    array_each (slot, devices) {
        const Device *device = *slot;
        long long bytes = device->limits.program_bytes;
        text_format(text, "%-*s  %-9s  %8s  %7s  %s", width, device->name, device->dialect->name,
                    units_frequency_text(text->arena, device->clock_hz),
                    bytes ? arena_format(text->arena, "%lld B", bytes) : "-",
                    device->summary ? device->summary : device->title);
        end_line(text);
    }
}

static void add_clocks(Text *text, const Device *device) {
    text_format(text, "\nClock: %s at the start\n",
                units_frequency_text(text->arena, device->clock_hz));
    array_each (clock, &device->clocks)
        if (clock->name)
            text_format(text, "  %-6s %9s%s\n", clock->name,
                        units_frequency_text(text->arena, clock->hertz),
                        clock->is_external ? ", external" : "");
}

static void add_limits(Text *text, const Device *device) {
    text_add(text, "\nLimits\n");
    const char *name;
    json_t *limit;
    value_each_member(device->stated_limits, name, limit) {
        text_format(text, "  %-22s %lld\n", name, (long long)json_integer_value(limit));
    }
}

/* The names on a leg; or what the facts call one that programs cannot use. */
static const char *leg_label(Arena *arena, const Device *device, int leg) {
    Text label = text_start(arena);
    array_each (pin, &device->pins)
        if (pin->leg == leg)
            text_format(&label, "%s%s", label.length ? " " : "", pin->name);
    const char *other = names_find(&device->facts.other_legs, arena_format(arena, "%d", leg));
    return label.length || !other ? label.bytes : other;
}

static void add_drawing(Text *text, const Device *device) {
    int legs = (int)device->limits.pin_count, width = 0;
    if (!device->facts.other_legs.count || legs > MOST_DRAWN_LEGS)
        return;
    for (int leg = 1; leg <= legs / 2; leg++)
        width = wider(width, leg_label(text->arena, device, leg));
    text_format(text, "\n  %*s +---U---+\n", width, "");
    for (int leg = 1; leg <= legs / 2; leg++) {
        text_format(text, "  %*s |%-2d   %2d| %s", width, leg_label(text->arena, device, leg), leg,
                    legs + 1 - leg, leg_label(text->arena, device, legs + 1 - leg));
        end_line(text);
    }
    text_format(text, "  %*s +-------+\n", width, "");
}

static void add_pins(Text *text, const Device *device) {
    int width = wider(0, "pin");
    array_each (pin, &device->pins)
        width = wider(width, pin->name);
    text_format(text, "\n  %-*s  leg  ADC  can be\n", width, "pin");
    array_each (pin, &device->pins) {
        Arena *arena = text->arena;
        text_format(text, "  %-*s  %3s  %3s ", width, pin->name,
                    pin->leg ? arena_format(arena, "%d", pin->leg) : "",
                    pin->analog_channel >= 0 ? arena_format(arena, "%d", pin->analog_channel) : "");
        StringList jobs = pin_capability_names(arena, pin->capabilities);
        array_each (job, &jobs)
            text_format(text, " %s", *job);
        if (pin->reserved)
            text_format(text, " (reserved: %s)", pin->reserved);
        end_line(text);
    }
}

const char *device_sheet_pin(Arena *arena, const Pin *pin) {
    Text text = text_start(arena);
    StringList jobs = pin_capability_names(arena, pin->capabilities);
    if (pin->leg)
        text_format(&text, "leg %d; ", pin->leg);
    text_add(&text, string_list_prose(arena, &jobs, "or"));
    if (pin->reserved)
        text_format(&text, "; reserved: %s", pin->reserved);
    return text.bytes;
}

void device_sheet(Text *text, const Device *device) {
    text_format(text, "%s (%s), programmed in %s\n", device->title, device->name,
                device->dialect->title);
    if (device->summary)
        text_format(text, "%s\n", device->summary);
    add_clocks(text, device);
    add_limits(text, device);
    add_drawing(text, device);
    add_pins(text, device);
}

static json_t *pin_json(Arena *arena, const Pin *pin) {
    StringList jobs = pin_capability_names(arena, pin->capabilities);
    return json_pack("{ss so so so ss?}", "name", pin->name, "leg",
                     report_json_number_or_null(pin->leg, pin->leg > 0), "channel",
                     report_json_number_or_null(pin->analog_channel, pin->analog_channel >= 0),
                     "can", report_json_strings(&jobs), "reserved", pin->reserved);
}

static json_t *device_json(Arena *arena, const Device *device) {
    json_t *clocks = json_array(), *pins = json_array();
    array_each (clock, &device->clocks)
        json_array_append_new(clocks,
                              json_pack("{ss? sI sb}", "name", clock->name, "hertz",
                                        (json_int_t)clock->hertz, "external", clock->is_external));
    array_each (pin, &device->pins)
        json_array_append_new(pins, pin_json(arena, pin));
    return json_pack("{ss ss ss sI so so so}", "name", device->name, "title", device->title,
                     "dialect", device->dialect->name, "clock_hertz", (json_int_t)device->clock_hz,
                     "clocks", clocks, "limits",
                     device->stated_limits ? json_deep_copy(device->stated_limits) : json_object(),
                     "pins", pins);
}

json_t *device_sheet_json(Arena *arena, const DeviceList *devices) {
    json_t *list = json_array();
    array_each (device, devices)
        json_array_append_new(list, device_json(arena, *device));
    return json_pack("{si so}", "schema", REPORT_SCHEMA_VERSION, "devices", list);
}
