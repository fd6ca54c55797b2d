/* Everything that checking a file means: read it, analyse it, and settle the findings. */
#pragma once

#include "analyzer/analyzer.h"
#include "analyzer/policy.h"
#include "frontend/frontend.h"

typedef struct {
    const char *path;
    const Source *source;    /* NULL if the file could not be read */
    Program *program;        /* NULL if it was refused, and for a Markdown lesson */
    Analysis *analysis;      /* likewise */
    Diagnostics diagnostics; /* settled and sorted, each with a place; or the refusal */
} Inspection;

/* Takes a program, a memory image or, by its path, a Markdown lesson. */
Inspection inspect(Arena *arena, const Source *source, const ReadOptions *options,
                   const Policy *policy);

/* The same for text that is a program whatever its path says, such as a block of a lesson. */
Inspection inspect_program(Arena *arena, const Source *source, const ReadOptions *options,
                           const Policy *policy);
