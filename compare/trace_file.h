/* Compares a program with a trace file, or two trace files. reports/schemas/trace.json has the
 * format. */
#pragma once

#include "compare/comparison.h"

typedef struct {
    const char *path;
    Device *board; /* has only the pins that the trace names */
    Trace events;  /* in order of time; without those of the inputs */
    Stimulus inputs;
} TraceFile;

/* NULL, with a message that names the line, if the text is no trace. */
TraceFile *trace_file_parse(Arena *arena, const char *path, const Text *text, const char **error);

/* A pin of the trace by its name, in any letter case. It is added if the trace never names it. */
const Pin *trace_file_pin(TraceFile *file, const char *name);

/* One side of a comparison: either member. */
typedef struct {
    const Program *program;
    TraceFile *trace;
} Subject;

/*
 * At least one subject is a trace. A program runs once, at the speed of its device, on the inputs
 * of the trace and of `options->stimulus`, and is compared up to the trace's last event, or else up
 * to `options->time_limit`.
 */
Comparison compare_with_trace(Arena *arena, const Subject subjects[2],
                              const CompareOptions *options);
