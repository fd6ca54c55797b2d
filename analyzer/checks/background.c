/* background-stopped: sleeping or ending stops a servo, PWM or a timer's handler. */
#include "analyzer/checker.h"
#include "analyzer/flow/analyses.h"
#include "analyzer/flow/track.h"

static bool is_signal(const Statement *statement) {
    return statement->kind == STATEMENT_PWM || statement->kind == STATEMENT_SERVO;
}

static const Statement *running_signal(Checker *checker, const Statement *statement) {
    Block running = flow_running_at(checker->flow, statement);
    array_each (job, &running)
        if (is_signal(*job))
            return *job;
    return NULL;
}

static bool arms_timer(const Statement *statement) {
    return statement->kind == STATEMENT_ARM && statement->handler->trigger == TRIGGER_TIMER;
}

/* The one fact is that the latest signal or timer has had its time: the program waited or looped.
 */
static TrackEffect waiting_effect(void *context, const Statement *statement) {
    Checker *checker = context;
    if (flow_runners(checker->flow, statement) == FLOW_IN_HANDLER)
        return EFFECT_NONE;
    if (is_signal(statement) || arms_timer(statement))
        return (TrackEffect){0, 0};
    bool waits = (statement->time.count && statement->kind != STATEMENT_SET_TIMER) ||
                 statement->kind == STATEMENT_RECEIVE || statement->kind == STATEMENT_IF ||
                 statement_is_loop(statement);
    return waits ? (TrackEffect){1, 1} : EFFECT_NONE;
}

static const Statement *armed_timer(Checker *checker, const Statement *statement) {
    array_each (arm, &checker->of_kind[STATEMENT_ARM])
        if (arms_timer(*arm) && flow_may_be_armed(checker->flow, statement, (*arm)->handler))
            return *arm;
    return NULL;
}

static void check_end(Checker *checker, const Statement *end, const Track *has_waited) {
    if (track_at(has_waited, end) || flow_runners(checker->flow, end) != FLOW_IN_MAIN)
        return;
    const Statement *signal = running_signal(checker, end);
    const Statement *job = signal ? signal : armed_timer(checker, end);
    if (!job)
        return;
    Diagnostic *finding = checker_report(checker, "background-stopped", job->span,
                                         "the program ends just after this, which stops %s at "
                                         "once; finish with an endless loop to keep it going",
                                         signal ? statement_title(signal) : job->handler->name);
    checker_relate(checker, finding, end->span, "it ends here");
}

static void check_sleep(Checker *checker, const Statement *sleep, const Track *has_waited) {
    const Statement *signal = running_signal(checker, sleep);
    if (!signal)
        return;
    Diagnostic *finding = checker_report(
        checker, "background-stopped", sleep->span,
        "%s stops the timers, and with them the %s; wait with pause to keep it going",
        statement_title(sleep), statement_title(signal));
    checker_relate(checker, finding, signal->span, "started here");

    /* A loop that starts the signal, gives it time and then sleeps means it to stop. */
    const Graph *graph = checker->flow->graph;
    if (track_at(has_waited, sleep) &&
        flow_nodes_share_cycle(checker->flow, graph_node(graph, signal), graph_node(graph, sleep)))
        finding->severity = SEVERITY_NOTE;
}

static void check_background(Checker *checker) {
    if (!checker->of_kind[STATEMENT_PWM].count && !checker->of_kind[STATEMENT_SERVO].count &&
        !checker->of_kind[STATEMENT_SET_TIMER].count)
        return;
    const Track *has_waited = track_new(checker->flow, waiting_effect, checker, 0);
    array_each (sleep, &checker->of_kind[STATEMENT_SLEEP])
        check_sleep(checker, *sleep, has_waited);
    if (checker->program->tasks.count)
        return;
    array_each (node, &checker->flow->graph->order)
        if (node_has_kind(*node, STATEMENT_END))
            check_end(checker, (*node)->statement, has_waited);
}

const Check background_check = {check_background, .needs_whole_program = true};
