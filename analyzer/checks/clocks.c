/* clock-unsupported and delay-scaled. */
#include "analyzer/checker.h"

static const char *working_clocks(Checker *checker, const Command *command) {
    StringList clocks = {0};
    NumberList listed = command_clocks(command, checker->device);
    array_each (hertz, &listed)
        array_push(checker->arena, &clocks, units_frequency_text(checker->arena, (double)*hertz));
    return string_list_prose(checker->arena, &clocks, "or");
}

static void check_support(Checker *checker, const Statement *statement, NumberList clocks) {
    array_each (clock, &clocks) {
        if (command_works_at(statement->command, checker->device, (uint32_t)*clock))
            continue;
        Diagnostic *finding = checker_report(
            checker, "clock-unsupported", statement->span,
            "%s works only at %s on the %s, and the clock here %s %s; change it first",
            statement->command->name, working_clocks(checker, statement->command),
            checker->device->title, clocks.count > 1 ? "may be" : "is",
            units_frequency_text(checker->arena, (double)*clock));
        checker_relate_clock(checker, finding, *clock);
        return;
    }
}

static bool works_at_all(Checker *checker, const Statement *statement) {
    NumberList clocks = flow_clocks_at(checker->flow, statement);
    array_each (clock, &clocks)
        if (!command_works_at(statement->command, checker->device, (uint32_t)*clock))
            return false;
    return true;
}

/* Background work goes on through a change of clock. */
static void check_change(Checker *checker, const Statement *change) {
    uint32_t clock = (uint32_t)change->value->number;
    Block running = flow_running_at(checker->flow, change);
    array_each (job, &running) {
        const Command *command = (*job)->command;
        if (!command || command_works_at(command, checker->device, clock) ||
            !works_at_all(checker, *job))
            continue;
        Diagnostic *finding = checker_report(
            checker, "clock-unsupported", change->span,
            "%s is still running, and works only at %s on the %s, not at %s; stop it first",
            command->name, working_clocks(checker, command), checker->device->title,
            units_frequency_text(checker->arena, clock));
        checker_relate(checker, finding, (*job)->span, "started here");

        /* A change of clock that is soon undone distorts only a pulse or two. */
        const Statement *last = array_last(&checker->of_kind[STATEMENT_SET_CLOCK]);
        if (command_works_at(command, checker->device, (uint32_t)last->value->number))
            finding->severity = SEVERITY_NOTE;
        return;
    }
}

static void check_scale(Checker *checker, const Statement *delay, uint32_t clock, Map *noted) {
    Quantity time = delay->time;
    int64_t count;
    if (!time.clock_hz || time.clock_hz == clock || !expression_is_constant(time.count, &count) ||
        !count)
        return;
    const char *key = arena_format(checker->arena, "%s %u", delay->command->name, clock);
    if (map_get(noted, key))
        return;
    map_put(checker->arena, noted, key, delay);
    Diagnostic *finding =
        checker_report(checker, "delay-scaled", delay->span,
                       "%s %" PRId64 " lasts %s here, not %s: it counts for %s and the clock is %s",
                       delay->command->name, count,
                       units_time_text(checker->arena, quantity_time(time, count, clock)),
                       units_time_text(checker->arena, quantity_time(time, count, time.clock_hz)),
                       units_frequency_text(checker->arena, time.clock_hz),
                       units_frequency_text(checker->arena, clock));
    checker_relate_clock(checker, finding, clock);
}

static void check_clocks(Checker *checker) {
    Map noted = {0};
    if (!checker->of_kind[STATEMENT_SET_CLOCK].count &&
        checker->program->clock_hz == checker->device->clock_hz)
        return;
    array_each (each, &checker->statements) {
        const Statement *statement = *each;
        if (!statement->command || statement->is_continuation ||
            statement->kind == STATEMENT_PIN_STOP)
            continue;
        NumberList clocks = flow_clocks_at(checker->flow, statement);
        check_support(checker, statement, clocks);
        if (statement->kind == STATEMENT_SET_CLOCK)
            check_change(checker, statement);
        if (statement->kind == STATEMENT_DELAY && clocks.count == 1)
            check_scale(checker, statement, (uint32_t)clocks.items[0], &noted);
    }
}

const Check clocks_check = {check_clocks, .needs_whole_program = true, .needs_fresh_start = true,
                            .depends_on_part = true};
