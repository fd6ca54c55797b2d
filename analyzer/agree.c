/*
 * Most findings are the same on any part. While there are others, the program is checked on one
 * candidate after another, and those that a candidate does not draw are dropped.
 */
#include "analyzer/agree.h"

#include "analyzer/analyzer.h"
#include "program/map.h"

/* That a pin is missing stays: with it, the program fits no part at all. */
static bool depends_on_part(Rules *rules, const Diagnostic *finding) {
    static const char *const families[] = {"resources", "timing", "pins"};
    const Rule *rule = rules_rule(rules, finding->rule);
    for (size_t index = 0; rule && index < COUNT_OF(families); index++)
        if (string_equals(rule->family, families[index]))
            return !string_equals(rule->name, "no-such-pin");
    return string_equals(finding->rule, "gosub-depth");
}

static const char *key_of(Arena *arena, const Diagnostic *finding) {
    return arena_format(arena, "%s %u", finding->rule, span_line(span_outermost(finding->span)));
}

/* Gives whether any finding that depends on the part is left. */
static bool drop_unshared(const Program *program, ReadOptions options, const Device *device,
                          Diagnostics *diagnostics) {
    Arena *arena = arena_create();
    Diagnostics others = {.arena = arena};
    options.device = device;
    options.is_fragment = program->is_fragment;
    Program *other = frontend_read(arena, program->source, &options, &others);
    if (other)
        analyzer_run(other, options.rules, &others);
    Map drawn = {0};
    array_each (finding, &others.list)
        map_put(arena, &drawn, key_of(arena, *finding), *finding);
    size_t kept = 0;
    bool any_depends = false;
    array_each (finding, &diagnostics->list) {
        bool depends = depends_on_part(options.rules, *finding);
        if (depends && other && !map_get(&drawn, key_of(arena, *finding)))
            continue;
        any_depends |= depends;
        diagnostics->list.items[kept++] = *finding;
    }
    diagnostics->list.count = kept;
    arena_destroy(arena);
    return any_depends;
}

void agree_on_findings(const Program *program, const ReadOptions *options,
                       Diagnostics *diagnostics) {
    if (program->candidates.count < 2 || diagnostics->refusal)
        return;
    bool any_depends = false;
    array_each (finding, &diagnostics->list)
        any_depends |= depends_on_part(options->rules, *finding);
    /* The last candidates are the least like the first, and so settle the matter soonest. */
    for (size_t index = program->candidates.count - 1; index > 0 && any_depends; index--)
        any_depends =
            drop_unshared(program, *options, program->candidates.items[index], diagnostics);
}
