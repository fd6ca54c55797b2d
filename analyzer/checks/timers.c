/* timer-conflict: two kinds of background work need one timer. */
#include "analyzer/checker.h"

/* PWM with neither a period nor a width of its own is made in software, or by a timer apart. */
static StringList timers_of(Checker *checker, const Statement *job) {
    if (job->kind == STATEMENT_PWM && !job->width.count)
        return (StringList){0};
    return flow_timers_of(checker->flow, job);
}

static const char *shared_timer(Checker *checker, const StringList *timers, const Statement *job) {
    StringList others = timers_of(checker, job);
    array_each (timer, timers)
        if (string_list_has(&others, *timer))
            return *timer;
    return NULL;
}

static const char *advice_for(Checker *checker, const Statement *first, const Statement *second) {
    const Statement *other = first->kind == STATEMENT_PWM ? second : first;
    StringList taken = timers_of(checker, other), pins = {0};
    array_each (pin, &checker->device->pins)
        if (pin->pwm_timer && !string_list_has(&taken, pin->pwm_timer))
            array_push(checker->arena, &pins, pin->name);
    if (!pins.count || (first->kind != STATEMENT_PWM && second->kind != STATEMENT_PWM))
        return "stop one before starting the other";
    return arena_format(checker->arena, "PWM on %s has a timer of its own",
                        string_list_prose(checker->arena, &pins, "or"));
}

/* Gives whether it reported. */
static bool check_start(Checker *checker, const Statement *start, const StringList *timers) {
    Block running = flow_running_at(checker->flow, start);
    array_each (job, &running) {
        bool is_alike = (*job)->command == start->command ||
                        ((*job)->kind == start->kind && pin_use_is_set(&start->pin));
        const char *timer = is_alike ? NULL : shared_timer(checker, timers, *job);
        if (!timer)
            continue;
        Diagnostic *finding = checker_report(
            checker, "timer-conflict", start->span,
            "%s takes %s, which %s is still using, so they disturb each other; %s",
            statement_title(start), timer, statement_title(*job), advice_for(checker, start, *job));
        checker_relate(checker, finding, (*job)->span, "started here");
        return true;
    }
    return false;
}

static void check_timers(Checker *checker) {
    array_each (statement, &checker->statements) {
        StringList timers = timers_of(checker, *statement);
        if (timers.count && check_start(checker, *statement, &timers))
            return;
    }
}

const Check timers_check = {check_timers, .needs_whole_program = true, .depends_on_part = true};
