/* background-stopped: sleeping or ending kills a servo or PWM. */
#include "analyzer/checker.h"
#include "analyzer/flow/analyses.h"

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

/* The one fact is that the latest signal has had its time: the program has waited or looped. */
static Effect waiting_effect(void *context, const Statement *statement) {
    (void)context;
    if (is_signal(statement))
        return (Effect){0, 0};
    bool waits = statement->time.count || statement->kind == STATEMENT_RECEIVE ||
                 statement->kind == STATEMENT_IF || statement_is_loop(statement);
    return waits ? (Effect){1, 1} : EFFECT_NONE;
}

static void check_end(Checker *checker, const Statement *end, const Track *has_waited) {
    const Statement *signal = running_signal(checker, end);
    if (!signal || track_at(has_waited, end))
        return;
    Diagnostic *finding = checker_report(
        checker, "background-stopped", signal->span,
        "the program ends just after this, which stops the %s at once; finish with stop or a loop "
        "to keep it going",
        statement_title(signal));
    checker_relate(checker, finding, end->span, "it ends here");
}

static void check_sleep(Checker *checker, const Statement *sleep) {
    const Statement *signal = running_signal(checker, sleep);
    if (!signal)
        return;
    Diagnostic *finding = checker_report(
        checker, "background-stopped", sleep->span,
        "%s stops the timers, and with them the %s; wait with pause to keep it going",
        statement_title(sleep), statement_title(signal));
    checker_relate(checker, finding, signal->span, "started here");
}

static void check_background(Checker *checker) {
    if (!checker->of_kind[STATEMENT_PWM].count && !checker->of_kind[STATEMENT_SERVO].count)
        return;
    array_each (sleep, &checker->of_kind[STATEMENT_SLEEP])
        check_sleep(checker, *sleep);
    if (checker->program->tasks.count)
        return;
    const Track *has_waited = NULL;
    array_each (node, &checker->flow->graph->order) {
        if (!node_has_kind(*node, STATEMENT_END))
            continue;
        has_waited = has_waited ? has_waited : track_new(checker->flow, waiting_effect, NULL, 0);
        check_end(checker, (*node)->statement, has_waited);
    }
}

const Check background_check = {check_background, .needs_whole_program = true};
