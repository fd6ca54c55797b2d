/* download-pin and debug-on-console: the program competes with the download cable. */
#include "analyzer/checker.h"
#include "analyzer/flow/track.h"

static TrackEffect disconnection_effect(void *context, const Statement *statement) {
    (void)context;
    if (statement_has_trait(statement, "disconnects"))
        return (TrackEffect){1, 1};
    return statement_has_trait(statement, "reconnects") ? (TrackEffect){0, 0} : EFFECT_NONE;
}

static void check_serial_in(Checker *checker) {
    PinAccessList accesses = flow_pin_accesses(checker->flow);
    const Track *disconnected = NULL;
    array_each (access, &accesses) {
        const PinUse *use = access->use;
        if (!(access->pin->capabilities & PIN_CONSOLE_IN) || !use || !use->fixed ||
            use->is_of_port || !(access->needs & PIN_INPUT) ||
            access->statement->kind == STATEMENT_PIN_DIRECTION ||
            !flow_may_run(checker->flow, access->statement))
            continue;
        if (!disconnected)
            disconnected = track_new(checker->flow, disconnection_effect, NULL, 0);
        if (track_at(disconnected, access->statement))
            continue;
        checker_report(checker, "download-pin",
                       use->span.source ? use->span : access->statement->span,
                       "%s is the serial-in pin, and the chip restarts for a download when it goes "
                       "high; run disconnect first",
                       access->pin->name);
        return;
    }
}

static const Statement *first_console_send(Checker *checker) {
    array_each (send, &checker->of_kind[STATEMENT_SEND])
        if ((*send)->transfer->channel == CHANNEL_CONSOLE && flow_may_run(checker->flow, *send))
            return *send;
    return NULL;
}

static void check_dumps(Checker *checker) {
    const Statement *send = first_console_send(checker);
    array_each (dump, &checker->of_kind[STATEMENT_NATIVE]) {
        if (!send || !statement_has_trait(*dump, "dumps-to-console") ||
            !flow_may_run(checker->flow, *dump))
            continue;
        Diagnostic *finding = checker_report(
            checker, "debug-on-console", (*dump)->span,
            "%s sends binary data on the pin that %s uses, so the terminal shows garbage; use one "
            "or the other",
            statement_title(*dump), statement_title(send));
        checker_relate(checker, finding, send->span, "text is sent here");
        return;
    }
}

static void check_cable(Checker *checker) {
    if (checker->device->facts.watches_for_downloads)
        check_serial_in(checker);
    check_dumps(checker);
}

const Check download_cable_check = {check_cable, .needs_whole_program = true,
                                    .needs_fresh_start = true, .depends_on_part = true};
