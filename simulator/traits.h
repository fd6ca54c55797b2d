/* The ways in which firmwares differ at run time, from the facts and limits of a device's file. */
#pragma once

#include "rules/device.h"

typedef enum { OVERFLOW_FAULTS, OVERFLOW_IS_IGNORED, OVERFLOW_WRAPS } Overflow;

/* docs/simulator.md lists the key and the meaning of each. */
typedef struct {
    size_t stack_limit;
    Overflow overflow;
    bool handler_is_free;
    int64_t nesting_limit;
    bool floating_level;
    int64_t print_length; /* after so many bytes of one statement, the line ends */
    bool line_input_is_strict;
    bool division_fault_waits;
    const char *fault_resumes_at; /* the sign between statements, or NULL; see fault.c */
    bool number_input_is_raw;
    const json_t *lowest_number_text;
    int64_t screen_rows, screen_columns;
    StringList screen_words;
} Traits;

Traits traits_of(Arena *arena, const Device *device);
