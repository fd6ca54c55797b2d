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

const char *unreached_text(Arena *arena, const Coverage *coverage) {
    enum { MOST_RANGES_TOLD = 40 };
    const NumberList *lines = &coverage->unreached_lines;
    StringList ranges = {0};
    size_t next = 0;
    while (next < lines->count && ranges.count < MOST_RANGES_TOLD) {
        long long first = lines->items[next], last = first;
        while (++next < lines->count && lines->items[next] == last + 1)
            last++;
        array_push(arena, &ranges,
                   arena_format(arena, last > first ? "%lld-%lld" : "%lld", first, last));
    }
    if (next < lines->count)
        array_push(arena, &ranges,
                   arena_format(arena, "%zu more, which the JSON lists", lines->count - next));
    return lines->count ? arena_format(arena, "line%s %s", plural(lines->count),
                                       string_list_prose(arena, &ranges, "and"))
                        : NULL;
}

const char *verification_text(Arena *arena, const Comparison *comparison) {
    const char *unreached = unreached_text(arena, &comparison->coverage[0]);
    if (comparison->verdict.result == VERDICT_DIFFERENT)
        return "behaves differently";
    const char *verdict =
        comparison->verdict.result == VERDICT_NOT_RUN
            ? arena_format(arena, "not verified, as %s", verdict_reason(arena, comparison->verdict))
            : arena_format(arena, "the same in %s, reaching %s",
                           comparison_extent(arena, comparison),
                           coverage_text(arena, comparison->coverage[0]));
    return unreached ? arena_format(arena, "%s; no run reached %s", verdict, unreached) : verdict;
}

const char *fate_reason(Arena *arena, const LineFate *fate) {
    Text text = text_start(arena);
    array_each (reason, &fate->reasons)
        text_format(&text, "%s%s", text.length ? "; " : "", *reason);
    return text.length ? text.bytes : NULL;
}
