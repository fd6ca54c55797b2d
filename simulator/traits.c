#include "simulator/traits.h"

#include "program/text.h"
#include "rules/value.h"

/* For a device whose stack is not known. */
enum { DEFAULT_STACK_LIMIT = 1000 };

static Overflow overflow_of(const Device *device) {
    const char *word = value_string(device->facts, "stack_overflow");
    if (word && string_equals(word, "wraps"))
        return OVERFLOW_WRAPS;
    return word && string_equals(word, "ignored") ? OVERFLOW_IS_IGNORED : OVERFLOW_FAULTS;
}

Traits traits_of(Arena *arena, const Device *device) {
    int64_t depth = device_limit(device, "gosub_depth");
    return (Traits){
        .stack_limit = depth > 0 ? (size_t)depth : DEFAULT_STACK_LIMIT,
        .overflow = overflow_of(device),
        .handler_is_free = value_is_set(device->facts, "handler_is_free"),
        .nesting_limit = device_limit(device, "nesting_depth"),
        .floating_level = value_integer(device->facts, "floating_level", 0),
        .print_length = device_limit(device, "print_length"),
        .line_input_is_strict = value_is_set(device->facts, "line_input_is_strict"),
        .division_fault_waits = value_is_set(device->facts, "division_fault_waits"),
        .fault_resumes_at = value_string(device->facts, "fault_resumes_at"),
        .number_input_is_raw = value_is_set(device->facts, "number_input_is_raw"),
        .lowest_number_text = json_object_get(device->facts, "lowest_number_text"),
        .screen_rows = device_limit(device, "screen_rows"),
        .screen_columns = device_limit(device, "screen_columns"),
        .screen_words = value_strings(arena, json_object_get(device->facts, "screen_words")),
    };
}
