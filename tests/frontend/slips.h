/* Tables of slips: a wrong program, what is said of it, and the near miss that draws nothing. */
#pragma once

#include "tests/support/support.h"

typedef struct {
    const char *wrong, *rule;
    const char *words; /* part of that rule's message */
    const char *right;
} Slip;

void slips_check(const char *device, const Slip *slips, size_t count);
