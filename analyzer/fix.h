/* Applies the findings' fixes to a file's saved bytes. */
#pragma once

#include "analyzer/inspect.h"

/*
 * Fixes and checks again until nothing is left to fix, and gives the last inspection, whose source
 * holds the new bytes. Included files and memory images are left alone.
 */
Inspection fix_all(Arena *arena, Inspection inspection, const ReadOptions *options,
                   const Policy *policy, size_t *fix_count);

/* Whether the finding has a fix that lies wholly in this source. */
bool fix_applies(const Diagnostic *finding, const Source *source);
