/* The rule files and schemas that the build puts into the binary, sorted by path. */
#pragma once

#include <stddef.h>

typedef struct {
    const char *path; /* from the project's root: "rules/devices/tinybasro.json" */
    const char *text; /* ends with a NUL */
    size_t length;
} EmbeddedFile;

extern const EmbeddedFile embedded_files[];
extern const size_t embedded_file_count;
