#include "program/units.h"

#include "program/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *name;
    double size;
} Unit;

/* From the largest down, up to an entry without a name. */
static const Unit times[] = {{"h", 3.6e9}, {"min", 6e7}, {"s", 1e6}, {"ms", 1e3}, {"us", 1}, {0}};
static const Unit frequencies[] = {{"MHz", 1e6}, {"kHz", 1e3}, {"Hz", 1}, {0}};

/* Negative for text that is not a plain number and one of the units. */
static double parse(const char *text, const Unit *units) {
    size_t digits = strspn(text, "0123456789.");
    char *end = NULL;
    double number = strtod(text, &end);
    if (digits == 0 || end != text + digits)
        return -1;
    for (const Unit *unit = units; unit->name; unit++)
        if (string_equals_any_case(end + strspn(end, " "), unit->name))
            return round(number * unit->size);
    return -1;
}

bool units_parse_time(const char *text, int64_t *microseconds) {
    double value = parse(text, times);
    if (value < 0 || value > 1e15)
        return false;
    *microseconds = (int64_t)value;
    return true;
}

bool units_parse_frequency(const char *text, uint32_t *hertz) {
    double value = parse(text, frequencies);
    if (value < 1 || value > UINT32_MAX)
        return false;
    *hertz = (uint32_t)value;
    return true;
}

static char *describe(Arena *arena, double value, const Unit *unit) {
    while (unit[1].name && value < unit->size * (unit->size > 1e6 ? 2 : 1))
        unit++;
    double count = value / unit->size;
    return arena_format(arena, count >= 1e4 ? "%.0f %s" : "%.4g %s", count, unit->name);
}

char *units_time_text(Arena *arena, double microseconds) {
    return describe(arena, microseconds, times);
}

char *units_frequency_text(Arena *arena, double hertz) {
    return describe(arena, hertz, frequencies);
}
