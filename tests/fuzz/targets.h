/* Each way in which bytes reach basport, as a function of those bytes. */
#pragma once

#include "rules/rules.h"

/* False for an unknown target. The rules are the built-in ones, and stay so. */
bool fuzz_run(Rules *rules, const char *target, const char *bytes, size_t length);
