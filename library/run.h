/* Runs one program as the session's flags say, and writes its console to the session's output. */
#pragma once

#include "library/running.h"
#include "simulator/simulator.h"

typedef struct FileRun {
    Session *session;
    int (*read_key)(void *context, bool waits); /* these two as in RunOptions */
    void (*prompt)(void *context, const char *text);
    bool (*may_start)(struct FileRun *job); /* asked once all is read; may be NULL */
    bool ends_last_line;                    /* with a line end, if the program printed none */

    /* Set by run_file. */
    bool has_run, keeps_trace;
    bool is_in_line; /* the output so far does not end with a line end */
    Trace trace;     /* with --trace or --timeline */
    Time end;
} FileRun;

ExitStatus run_file(FileRun *job, BasportFile file);
