/* Works through many files on every core, and hands over the results in their order. */
#pragma once

#include "cli/paths.h"
#include "cli/plan.h"

typedef struct {
    const char *verb; /* for the progress line on a terminal: "checking" */
    void *context;

    /* Runs on any thread, with that thread's session and an arena for this input alone. */
    void *(*work)(void *context, Session *session, Arena *arena, const InputPath *input);

    /* Runs once for each result, never twice at once, and may use the arena of the session given to
     * batch_run. The input's arena is freed afterwards. */
    void (*deliver)(void *context, void *result);

    /* Learns what is read, unless it is NULL. The host of each session is then a read_log_host. */
    Plan *plan;
    bool is_serial; /* whatever --jobs says */
} Batch;

/* Leaves out what paths_is_skipped names. --jobs sets the number of threads. */
bool batch_run(const Batch *batch, Session *session, const InputPathList *inputs,
               const char **error);
