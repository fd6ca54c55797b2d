/*
 * What every pass may use. pipeline.c lists the passes, with what each removes and may add. After
 * "convert-for-loops", no loop with `until`, and no `for`, is ever continued.
 *
 * A condition is any number, true unless zero. Its top may be logical and, or and not.
 */
#pragma once

#include "translate/core/context.h"

/* Appends a start value and a STATEMENT_LOOP that do what a STATEMENT_FOR does. */
void for_to_loop(Builder out, Statement *statement);
