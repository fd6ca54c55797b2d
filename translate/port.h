/* Everything that translating a file means: check it, translate it, and verify the result. */
#pragma once

#include "analyzer/inspect.h"
#include "translate/translate.h"

typedef struct {
    ReadOptions read;
    const Policy *policy;
    TranslateOptions translate;
    const char *output_path; /* the name under which the result is read back */
    bool is_strict;          /* an adapted line is a warning, not a note */
    bool verifies;
} PortOptions;

/* What became of one line of the source. */
typedef struct {
    Status status;
    StringList reasons;
    NumberList output; /* its lines in the result */
} LineFate;

typedef struct {
    Inspection source; /* its findings include what the translation has to say */
    const Device *target;
    Status status;

    const Source *output; /* NULL if the source could not be read; `saved` is the file to write */
    ARRAY(Wire) wires;
    LineFate *lines; /* by line number, from 1 */
    ResourceList resources;
    bool uses_state_variable;
} Port;

Port port_program(Arena *arena, const Source *source, const PortOptions *options);

/* "exact", "adapted" or "incomplete". */
const char *status_name(Status status);
