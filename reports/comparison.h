/* Comparisons and translations, as sentences. */
#pragma once

#include "translate/result.h"

/* "7 runs, 120 events and 3 min of virtual time". */
const char *comparison_extent(Arena *arena, const Comparison *comparison);

/* "18 of 20 statements (90%) and 4 of 4 branches (100%)". */
const char *coverage_text(Arena *arena, Coverage coverage);

/* "lines 4, 9-12 and 20"; NULL if every line was reached. */
const char *unreached_text(Arena *arena, const Coverage *coverage);

/* "the same in 7 runs ...", "behaves differently" or "not verified, as ...". */
const char *verification_text(Arena *arena, const Comparison *comparison);

/* All the reasons for a line's status, or NULL. */
const char *fate_reason(Arena *arena, const LineFate *fate);
