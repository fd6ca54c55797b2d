/* Where `translate` writes. It overwrites an input only with --in-place. */
#pragma once

#include "cli/paths.h"
#include "translate/result.h"

typedef struct {
    const char *output;        /* of -o, or NULL */
    const char *source_folder; /* if a folder is translated to another; otherwise NULL */
    bool is_folder;            /* each input gets a file of its own name there */
    bool is_in_place;
    Map inputs; /* their absolute paths */
} Destination;

/*
 * Reads the flags, and drops from `inputs` what an earlier call left in the output folder.
 * `*error` says what is wrong with the call.
 */
bool destination_start(Destination *destination, Session *session, InputPathList *inputs,
                       const char **error);

/* The file for an input's translation; NULL for standard output. */
const char *destination_path(const Destination *destination, Arena *arena, const InputPath *input,
                             const Device *target);

bool destination_is_input(const Destination *destination, Arena *arena, const char *path);

bool destination_write(const Destination *destination, Arena *arena, const char *path,
                       const TranslationResult *port, const char **error);
