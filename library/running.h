/* What `run` and `compare` share: loading a program to run it, and the flags for its inputs. */
#pragma once

#include "library/session.h"
#include "simulator/stimulus.h"

#define STIMULUS_FLAGS                                                                         \
    {"--for", "TIME", "stop after this much virtual time, such as 2s", NULL},                  \
        {"--set", "NAME=VALUE@TIME", "change an input: C.3=1@600ms, or power=cycle@5s", NULL}, \
        {"--stimulus", "FILE", "take such inputs from a JSON file", NULL}, {                   \
        "--seed", "NUMBER", "start the random numbers here", NULL                              \
    }

/*
 * Reads a program and reports the errors in its text. Gives EXIT_DONE if it can run, which it can
 * unless a line could not be read.
 */
ExitStatus running_load(Session *session, BasportFile file, Program **program);

/* The same for a file that is loaded already. */
ExitStatus running_read(Session *session, const Source *source, const Settings *settings,
                        Program **program);

/* Both complain, and give false, if a flag is bad. Without --for, `*time` is left alone. */
bool running_stimulus(Session *session, const Program *program, Stimulus *stimulus);
bool running_time_limit(Session *session, Time *time);

/* "file:line:column: kind: message" to the messages, with the source line. */
void running_report(Session *session, Span span, Severity severity, const char *rule,
                    const char *message);
