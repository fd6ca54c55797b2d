/* What the two halves of polling share: polling.c finds where to poll, and poller.c says how. */
#pragma once

#include "translate/passes/events/ticks.h"

/* A handler, in variables. Those that it does not need are NULL. */
typedef struct {
    const Handler *handler;
    Block arms;      /* what its distinct STATEMENT_ARMs said */
    Variable *armed; /* the number of the one in force, from 1 */
    Variable *masked, *pending, *was_true;
    Variable *period, *ticks_left;
    bool is_set_while_armed; /* its timer */
} Watch;

typedef struct {
    Translation *translation;
    Program *program;
    ARRAY(Watch) watches; /* by Handler.index */
    Ticks ticks;
    bool has_timers, watches_inputs;
    bool has_shared_code;  /* that polls, and runs both in a handler and outside */
    bool uses_watchpoints; /* of the target, and never polls */
    Variable *busy;        /* set while a handler runs, where that must be known */
    Variable *wait_left;
} Poller;

/* Each gives the label of a helper routine, which it adds the first time. */
Label *poller_poll(Poller *poller);

/* Appends the statements that arm the watchpoints, and adds the routines that they start. */
void poller_add_watchpoints(Poller *poller, Block *block);

/* These two wait for so many ticks; the second, for use in a handler, starts no other. */
Label *poller_wait(Poller *poller);
Label *poller_hold(Poller *poller);
