/* The files on disk, for the commands. On failure `*error` names the path and the cause. */
#pragma once

#include "program/file.h"

/* path_absolute on the system's host. */
char *absolute_path(Arena *arena, const char *path);

/* Replaces the file in one step, keeping its permissions: a failure leaves the old one whole. */
bool file_write(Arena *arena, const char *path, const char *bytes, size_t length,
                const char **error);

/* Likewise with the content of a regular file, of any size. */
bool file_copy(Arena *arena, const char *from, const char *to, const char **error);

/* Makes a folder and those above it. */
bool folder_make(Arena *arena, const char *path, const char **error);
