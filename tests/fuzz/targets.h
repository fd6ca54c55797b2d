/* Each way in which bytes reach basport, as a function of those bytes. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* False for an unknown target. */
bool fuzz_run(const char *target, const char *bytes, size_t length);
