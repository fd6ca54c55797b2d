#include "reports/comparison.h"

const char *coverage_text(Arena *arena, Coverage coverage) {
    Text text = text_start(arena);
    text_format(&text, "%zu of %zu statement%s", coverage.statements_reached, coverage.statements,
                plural(coverage.statements));
    if (coverage.statements)
        text_format(&text, " (%zu%%)", coverage.statements_reached * 100 / coverage.statements);
    if (coverage.branches)
        text_format(&text, " and %zu of %zu branches (%zu%%)", coverage.branches_reached,
                    coverage.branches, coverage.branches_reached * 100 / coverage.branches);
    return text.bytes;
}

const char *comparison_extent(Arena *arena, const Comparison *comparison) {
    return arena_format(arena, "%zu run%s, %zu event%s and %s of virtual time", comparison->runs,
                        plural(comparison->runs), comparison->events, plural(comparison->events),
                        time_text(arena, comparison->time));
}

const char *verification_text(Arena *arena, const Comparison *comparison) {
    if (comparison->verdict == VERDICT_DIFFERENT)
        return "behaves differently";
    if (comparison->verdict == VERDICT_NOT_RUN)
        return arena_format(arena, "not verified, as %s", comparison->doubt);
    return arena_format(arena, "the same in %s, reaching %s", comparison_extent(arena, comparison),
                        coverage_text(arena, comparison->coverage[0]));
}

const char *fate_reason(Arena *arena, const LineFate *fate) {
    Text text = text_start(arena);
    array_each (reason, &fate->reasons)
        text_format(&text, "%s%s", text.length ? "; " : "", *reason);
    return text.length ? text.bytes : NULL;
}
