#include "analyzer/analyzer.h"

#include "analyzer/budgets.h"
#include "analyzer/checker.h"

static const Check *const checks[] = {
#define ENTRY(name) &name##_check,
#include "checks.inc"
#undef ENTRY
};

static Checker *start(Program *program, Rules *rules, Diagnostics *diagnostics) {
    Analysis *analysis = arena_new(program->arena, Analysis);
    analysis->program = program;
    analysis->flow = flow_new(program);
    Checker *checker = checker_new(analysis, rules, diagnostics);
    budgets_count(checker);
    return checker;
}

static void run_check(Checker *checker, const Check *check) {
    const Program *program = checker->program;
    bool is_whole = !program->is_fragment && !program->has_gaps;
    if ((check->needs_whole_program && !is_whole) ||
        (check->needs_fresh_start && program->inherits_state))
        return;
    size_t first = checker->diagnostics->list.count;
    check->run(checker);
    if (!check->depends_on_part || !program->is_device_inferred)
        return;
    for (size_t index = first; index < checker->diagnostics->list.count; index++)
        array_push(checker->arena, &checker->analysis->part_dependent,
                   (PartDependentFinding){checker->diagnostics->list.items[index], check});
}

Analysis *analyzer_run(Program *program, Rules *rules, Diagnostics *diagnostics) {
    Checker *checker = start(program, rules, diagnostics);
    for (size_t index = 0; index < COUNT_OF(checks); index++)
        run_check(checker, checks[index]);
    return checker->analysis;
}

/* What a finding has in common with its like on another part. */
static const char *finding_key(Arena *arena, const Diagnostic *finding) {
    return arena_format(arena, "%s %u %u", finding->rule, span_line(finding->span),
                        span_line(span_outermost(finding->span)));
}

static Map findings_on_variant(const Analysis *analysis, Program *variant, Rules *rules) {
    Diagnostics found = {.arena = variant->arena};
    Checker *checker = start(variant, rules, &found);
    const Check *latest = NULL;
    array_each (dependent, &analysis->part_dependent) {
        if (dependent->check != latest)
            run_check(checker, dependent->check);
        latest = dependent->check;
    }
    Map keys = {0};
    array_each (finding, &found.list)
        map_put(variant->arena, &keys, finding_key(variant->arena, *finding), *finding);
    return keys;
}

void analyzer_confirm(Analysis *analysis, Program *variant, Rules *rules,
                      Diagnostics *diagnostics) {
    Map confirmed = findings_on_variant(analysis, variant, rules);
    Map withdrawn = {0};
    size_t kept = 0;
    array_each (dependent, &analysis->part_dependent) {
        if (map_get(&confirmed, finding_key(variant->arena, dependent->finding)))
            analysis->part_dependent.items[kept++] = *dependent;
        else
            map_put_pointer(variant->arena, &withdrawn, dependent->finding, dependent->finding);
    }
    analysis->part_dependent.count = kept;
    kept = 0;
    array_each (finding, &diagnostics->list)
        if (!map_get_pointer(&withdrawn, *finding))
            diagnostics->list.items[kept++] = *finding;
    diagnostics->list.count = kept;
}
