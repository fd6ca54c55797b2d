/* interrupt-not-rearmed, handler-overrun, and not-configured for a timer without a period. */
#include "analyzer/checker.h"
#include "analyzer/flow/analyses.h"
#include "analyzer/flow/timing.h"
#include "analyzer/flow/track.h"

/* Whether the statement runs once at most. */
static bool arms_once(Checker *checker, const Statement *arm) {
    const FlowNode *node = graph_node(checker->flow->graph, arm);
    while (!flow_node_repeats(checker->flow, node) && node->home->callers.count == 1 &&
           !node->home->predecessors.count && node->runners == FLOW_IN_MAIN)
        node = node->home->callers.items[0];
    return node->home == checker->flow->graph->entries.items[0] && node->runners == FLOW_IN_MAIN &&
           !flow_node_repeats(checker->flow, node) && !checker->of_kind[STATEMENT_RESTART].count;
}

/* The one fact is that the handler has begun, and has neither been armed nor switched off since. */
static TrackEffect firing_effect(void *label, const Statement *statement) {
    if (statement->kind == STATEMENT_ARM || statement->kind == STATEMENT_DISARM)
        return (TrackEffect){0, 0};
    return statement->kind == STATEMENT_LABEL && statement->label == label ? (TrackEffect){1, 1}
                                                                           : EFFECT_NONE;
}

/* Only a note: a handler may well choose to fire no more. */
static void check_each_return(Checker *checker, Label *label) {
    const Track *is_off = track_new(checker->flow, firing_effect, label, 0);
    const FlowNode *entry = graph_label_node(checker->flow->graph, label);
    array_each (each, &checker->of_kind[STATEMENT_RETURN]) {
        const FlowNode *node = graph_node(checker->flow->graph, *each);
        if (node->procedure == entry->procedure && node->runners == FLOW_IN_HANDLER &&
            track_at(is_off, *each))
            checker_report(checker, "interrupt-not-rearmed", (*each)->span,
                           "on some way to this return the interrupt is not switched on again, so "
                           "it fires no more; switch it on first if it should")
                ->severity = SEVERITY_NOTE;
    }
}

static void check_rearming(Checker *checker) {
    const Statement *first = NULL;
    bool is_rearmed = false;
    array_each (each, &checker->of_kind[STATEMENT_ARM]) {
        const Statement *arm = *each;
        if (!arm->label || !arm->handler->fires_once || !flow_is_reachable(checker->flow, arm))
            continue;
        if (flow_runners(checker->flow, arm) == FLOW_IN_HANDLER)
            is_rearmed = true;
        else if (!arms_once(checker, arm) ||
                 (first && flow_may_be_armed(checker->flow, arm, arm->handler)))
            return;
        else if (!first)
            first = arm;
    }
    if (!first || !flow_may_run(checker->flow, first) ||
        !flow_may_return(checker->flow, first->label))
        return;
    if (is_rearmed) {
        check_each_return(checker, first->label);
        return;
    }
    Diagnostic *finding = checker_report(
        checker, "interrupt-not-rearmed", first->label->span,
        "the interrupt switches itself off as it fires, and nothing switches it on again; repeat "
        "the %s before the return",
        statement_title(first));
    checker_relate(checker, finding, first->span, "switched on here");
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

/* As a timer does that is meant to fire once. */
static bool switches_itself_off(Checker *checker, const Handler *handler) {
    array_each (disarm, &checker->of_kind[STATEMENT_DISARM])
        if ((*disarm)->handler == handler && flow_runners(checker->flow, *disarm) & FLOW_IN_HANDLER)
            return true;
    return false;
}

static void check_timer(Checker *checker, const Statement *arm, Period period) {
    if (!period.setting) {
        checker_report(checker, "not-configured", arm->span,
                       "%s is never given a period, so it never fires; configure it first",
                       arm->handler->name);
        return;
    }
    const FlowNode *entry = graph_label_node(checker->flow->graph, arm->label);
    double shortest = measure_to_return(flow_times(checker->flow), entry).least;
    if (shortest <= period.microseconds || period.microseconds <= 0 ||
        switches_itself_off(checker, arm->handler))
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
    check_rearming(checker);
    array_each (each, &checker->of_kind[STATEMENT_ARM]) {
        const Statement *arm = *each;
        if (arm->label && arm->handler->trigger == TRIGGER_TIMER &&
            flow_may_run(checker->flow, arm))
            check_timer(checker, arm, periods[arm->handler->index]);
    }
}

const Check handlers_check = {check_handlers, .needs_whole_program = true};
