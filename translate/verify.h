/* Holds a finished translation to account: reads it back, checks it and compares it. */
#pragma once

#include "translate/result.h"

/* Gives a part to suggest for a result that does not fit, or NULL. */
typedef const Device *PartFinder(const TranslationResult *port, const PortOptions *options);

/*
 * Fills in the port's `result` and `comparison`. What is wrong becomes a finding of the source,
 * and makes the port incomplete.
 */
void port_verify(Arena *arena, TranslationResult *port, const PortOptions *options,
                 PartFinder *find_larger_part);

/* Compares a port's source with a reading of its result, under the port's wiring and adaptations.
 */
Comparison port_compare(Arena *arena, const TranslationResult *port, const Program *result);
