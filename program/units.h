/* Times and frequencies as people write them. */
#pragma once

#include "program/arena.h"

#include <stdbool.h>
#include <stdint.h>

/* "600ms", "1.5s", "2min"; also "us" and "h". */
bool units_parse_time(const char *text, int64_t *microseconds);

/* "16MHz", "31.25kHz", "500000Hz", in any letter case. */
bool units_parse_frequency(const char *text, uint32_t *hertz);

/* "1.5 s", "16 MHz". */
char *units_time_text(Arena *arena, double microseconds);
char *units_frequency_text(Arena *arena, double hertz);
