/* interrupt-not-rearmed, handler-overrun, and not-configured for a timer without a period. */
#include "analyzer/checker.h"
#include "analyzer/flow/analyses.h"
#include "analyzer/flow/timing.h"

/* Whether this is the only statement that arms its handler, and runs once at most. */
static bool arms_once(Checker *checker, const Statement *arm) {
    const Node *node = graph_node(checker->flow->graph, arm);
    array_each (other, &checker->of_kind[STATEMENT_ARM])
        if (*other != arm && flow_is_reachable(checker->flow, *other))
            return false;
    while (!flow_node_repeats(checker->flow, node) && node->home->callers.count == 1 &&
           !node->home->predecessors.count && node->runners == FLOW_IN_MAIN)
        node = node->home->callers.items[0];
    return node->home == checker->flow->graph->entries.items[0] && node->runners == FLOW_IN_MAIN &&
           !flow_node_repeats(checker->flow, node) && !checker->of_kind[STATEMENT_RESTART].count;
}

static void check_rearming(Checker *checker, const Statement *arm) {
    if (!flow_may_return(checker->flow, arm->label) || !arms_once(checker, arm))
        return;
    Diagnostic *finding = checker_report(
        checker, "interrupt-not-rearmed", arm->label->span,
        "the interrupt switches itself off as it fires, and nothing switches it on again; repeat "
        "the %s before the return",
        statement_title(arm));
    checker_relate(checker, finding, arm->span, "switched on only here");
}

typedef struct {
    const Statement *setting; /* the one that gives the longest period */
    double microseconds;
} Period;

static Period *longest_periods(Checker *checker) {
    Period *periods = arena_new_many(checker->arena, Period, checker->program->handlers.count);
    array_each (setting, &checker->of_kind[STATEMENT_SET_TIMER]) {
        Period *period = &periods[(*setting)->handler->index];
        double length = flow_time_of(checker->flow, *setting, (*setting)->time).most;
        if (!period->setting || length > period->microseconds)
            *period = (Period){*setting, length};
    }
    return periods;
}

static void check_timer(Checker *checker, const Statement *arm, Period period) {
    if (!period.setting) {
        checker_report(checker, "not-configured", arm->span,
                       "%s is never given a period, so it never fires; configure it first",
                       arm->handler->name);
        return;
    }
    const Node *entry = graph_label_node(checker->flow->graph, arm->label);
    double shortest = measure_to_return(flow_times(checker->flow), entry).least;
    if (shortest <= period.microseconds || period.microseconds <= 0)
        return;
    Diagnostic *finding = checker_report(
        checker, "handler-overrun", arm->span,
        "the handler takes at least %s, but %s fires every %s; lengthen the period, or let the "
        "handler only set a flag",
        units_time_text(checker->arena, shortest), arm->handler->name,
        units_time_text(checker->arena, period.microseconds));
    checker_relate(checker, finding, period.setting->span, "the period is set here");
}

static void check_handlers(Checker *checker) {
    const Period *periods = longest_periods(checker);
    bool is_first = true;
    array_each (each, &checker->of_kind[STATEMENT_ARM]) {
        const Statement *arm = *each;
        if (!arm->label || !flow_may_run(checker->flow, arm))
            continue;
        if (arm->handler->fires_once && is_first)
            check_rearming(checker, arm);
        if (arm->handler->trigger == TRIGGER_TIMER)
            check_timer(checker, arm, periods[arm->handler->index]);
        is_first = false;
    }
}

const Check handlers_check = {check_handlers, .needs_whole_program = true};
